"""The report and the CSV."""

import asyncio
import csv
import io
import json
import re
from html import unescape
from itertools import pairwise

import pytest

from parsed_html import Html
from support import scenario, trolleywire
from trolleywire.panel.report import delay_summary
from trolleywire.panel.report.delays import delays
from trolleywire.panel.report.history import History
from trolleywire.panel.report.page import Report
from trolleywire.panel.report.routes import routes
from trolleywire.simulation import load
from trolleywire.simulation.plan.build import make_plan
from trolleywire.simulation.runtime.run import play

# A is held in s1, so B waits for it at the middle loop, and C then waits for B.
KNOCK_ON = """
    duration: 30 min
    network:
      sections:
        - {id: s1, from: a, to: b, length: 600 m}
        - {id: s2, from: b, to: c, length: 600 m}
    trams:
      - {id: A, route: [a, b], depart: "08:00:00"}
      - {id: B, route: [c, b, a], depart: "08:00:00"}
      - {id: C, route: [a, b], depart: "08:06:00"}
    events:
      - {at: 60 s, do: hold, target: A, for: 4 min}
"""


def watched(loaded, kind=Report):
    plan = make_plan(loaded)
    watcher = kind(plan.layout)
    return watcher, asyncio.run(play(plan, watchers=[watcher]))


def words(page):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", page)).split())


@pytest.fixture(scope="module")
def outage():
    return watched(load("outage"))


def test_an_outage_is_shaded_and_its_incident_marked_and_explained(outage):
    report, summary = outage
    page = report.html()
    assert "Power from main off, 08:01:00 to 08:02:30" in page
    assert 'href="#incident-1"' in page and 'id="incident-1"' in page
    causes = summary["incidents"][0]["why"]
    assert causes
    for cause in causes:
        assert cause["text"] in words(page)


def test_a_trams_line_is_where_the_tram_was():
    history, _ = watched(load("outage"), History)
    points = next(trace for trace in history.traces() if trace.tram == "27").points
    assert all(t1 > t0 - 1e-6 and x1 > x0 - 1e-3 for (t0, x0), (t1, x1) in pairwise(points))
    without_power = {round(x, 2) for t, x in points if 71 < t <= 150.002}
    assert without_power == {round(max(x for t, x in points if t < 150), 2)}
    entered = history.passages["s1"][0].start
    assert (
        max(x for t, x in points if t <= entered) <= 80 <= min(x for t, x in points if t >= entered)
    )


def test_lamp_and_relay_spells_follow_the_circuit():
    history, _ = watched(load("outage"), History)
    [green], [relay] = history.lamps["s1.city", "green"], history.parts["s1.city", "C"]
    assert relay.start - green.start == pytest.approx(0.030)
    assert relay.end - green.end == pytest.approx(0.050)
    assert green.end == pytest.approx(60, abs=0.01)


def test_a_delay_is_traced_through_the_trams_that_it_was_passed_on_to():
    history, _ = watched(scenario(KNOCK_ON), History)
    [root] = [each for each in delays(history) if each.passed_on and not each.inherited]
    second = root.passed_on[0]
    third = second.passed_on[0]
    assert [(each.wait.tram, each.blocker) for each in (root, second, third)] == [
        ("A", None),
        ("B", "A"),
        ("C", "B"),
    ]
    assert root.wait.length == pytest.approx(240, abs=0.1)
    assert second.knock_on == pytest.approx(min(240, second.wait.length), abs=0.1)
    [chain] = delay_summary.delay_summary(history).chains
    assert chain.total == pytest.approx(240 + second.knock_on + third.wait.length, abs=0.1)
    assert "tram C waits at the red at s1.a, for tram B" in words(
        watched(scenario(KNOCK_ON))[0].html()
    )


def test_a_route_is_drawn_once_for_both_ways_and_its_short_workings():
    layout = make_plan(scenario(KNOCK_ON)).layout
    assert [(route.name, route.trips) for route in routes(layout)] == [("c – a", 3)]


def test_the_csv_agrees_with_the_summary(outage):
    report, summary = outage
    rows = list(csv.DictReader(io.StringIO(report.csv())))
    assert {row["trip"]: float(row["delay_s"]) for row in rows} == {
        trip["trip"]: trip["delay_s"] for trip in summary["trips"]
    }
    assert (rows[0]["from"], rows[0]["started"]) == ("city", "08:00:10")


def test_names_stay_text_in_the_report_and_the_csv():
    report, _ = watched(
        scenario("""
            name: "</title><script>alert(1)</script> $name"
            note: "<img src=x>"
            duration: 1 min
            network: {sections: [{id: '"><img>', from: "@a", to: "<img>,b", length: 600 m}]}
            trams: [{id: "=SUM(A1)", route: ["@a", "<img>,b"]}]
        """)
    )
    page = report.html()
    assert page.count("<script") == 1 and "<img" not in page
    assert "</title><script>alert(1)</script> $name" in words(page)
    [row] = csv.DictReader(io.StringIO(report.csv()))
    assert (row["tram"], row["from"], row["to"], row["completed"]) == (
        "'=SUM(A1)",
        "'@a",
        "<img>,b",
        "",
    )


def test_a_bench_without_trams_has_no_empty_chapters():
    report, _ = watched(
        scenario("""
            duration: 10 s
            network: {sections: [{id: s1, from: a, to: b, length: 600 m}]}
            events: [{at: 1 s, do: touch, target: s1.a.setting}]
        """)
    )
    assert re.findall("<h2>(.*?)</h2>", report.html()) == [
        "Incidents",
        "Lamps and relays",
        "Faults",
    ]


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "outage.jsonl"
    asyncio.run(play(make_plan(load("outage")), log=path))
    return path


def test_a_saved_log_gives_the_same_report_as_the_run(log, outage, tmp_path):
    done = trolleywire("report", log, "--out", tmp_path / "r.html", "--csv", tmp_path / "r.csv")
    assert done.returncode == 0
    assert (tmp_path / "r.html").read_text(encoding="utf-8") == outage[0].html()
    assert (tmp_path / "r.csv").read_text(encoding="utf-8") == outage[0].csv()


@pytest.mark.slow
@pytest.mark.parametrize(
    "damage",
    [
        '{"t": 1',
        '{"t":1.0,"topic":"tram/9/trip","payload":{"t":1.0,"sender":"x","seq":1,"trip":"9","state":"started","place":"a","due":1}}',
    ],
)
def test_a_damaged_log_is_refused_and_the_old_report_kept(log, tmp_path, damage):
    damaged, old = tmp_path / "x.jsonl", tmp_path / "x.html"
    damaged.write_text(log.read_text(encoding="utf-8") + damage, encoding="utf-8")
    old.write_text("old")
    done = trolleywire("report", damaged)
    assert (done.returncode, old.read_text()) == (2, "old")
    assert "x.jsonl" in done.stderr and "Traceback" not in done.stderr


def test_the_log_is_never_written_over(log):
    before = log.read_bytes()
    assert trolleywire("report", log, "--out", log).returncode == 2
    assert log.read_bytes() == before


@pytest.mark.slow
def test_a_day_of_ballarat_makes_a_file_that_can_be_sent_by_mail():
    page = watched(load("ballarat-1937"))[0].html()
    assert len(page.encode()) < 1_500_000
    assert "A reconstruction" in page and "Knock-on delays" in page


HOSTILE = "\"'><img src=x>&amp;{{ 7*7 }}"


def test_every_chapter_keeps_names_as_text():
    a, b, section, tram, trip, feed = (f"{each}{HOSTILE}" for each in "abcdef")
    line = {
        "name": f"</title>{HOSTILE}",
        "note": HOSTILE,
        "duration": "10 min",
        "network": {
            "sections": [{"id": section, "from": a, "to": b, "length": "600 m", "feed": feed}],
            "substations": [{"id": feed}],
        },
        "trams": [
            {"id": trip, "car": tram, "route": [a, b]},
            {"id": "other", "route": [b, a], "depart": "20 s"},
        ],
        "events": [{"at": "60 s", "do": "power_off", "target": feed, "for": "90 s"}],
    }
    page = Html(watched(scenario(json.dumps(line)))[0].html())
    assert page.tags.count("section") == 7
    assert "img" not in page.tags and page.tags.count("script") == 1
    assert {
        f"</title>{HOSTILE} · Trolleywire report",
        HOSTILE,
        f"Tram {tram}, trip {trip}",
        f"Power from {feed} off, 08:01:00 to 08:02:30",
        f"{a} – {b}",
        section,
        tram,
        trip,
    } <= set(page.texts)
    assert {a, b, f"Time and distance: {a} – {b}"} <= set(page.attribute_values)


def test_a_chain_too_deep_to_list_gives_the_time_that_it_leaves_out(monkeypatch):
    report, _ = watched(scenario(KNOCK_ON))
    assert "tram C waits at the red at s1.a, for tram B" in words(report.html())
    monkeypatch.setattr(delay_summary, "DEEPEST_CHAIN", 1)
    text = words(report.html())
    assert "tram C waits at the red at s1.a, for tram B" not in text
    assert re.search(r"for tram A ?: \d+ min \d+ s and [\d min]+ s more", text)
