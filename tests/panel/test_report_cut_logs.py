"""A log that was cut short is reported as far as it goes, and a whole one is not doubted."""

import csv
import io
import json
import re
from itertools import groupby, pairwise

import pytest

from any_line import scenario_for
from support import ROOT, scenario
from trolleywire.files.log import TornLine, read_log
from trolleywire.panel.report.ending import more_was_due
from trolleywire.panel.report.history import History
from trolleywire.panel.report.train_graph import train_graphs
from trolleywire.schemas.errors import InputError
from trolleywire.simulation import load, run

from .made_up import sent
from .test_report import words

LONG_RUN = """
duration: 4 h
network:
  sections: [{id: s1, from: a, to: Łódź, length: 600 m}]
trams:
  - {id: 1, route: [a, Łódź], depart: "08:30"}
  - {id: 2, route: [Łódź, a], depart: "08:30:30"}
  - {id: 3, route: [a, Łódź], depart: "11:00"}
events: [%s]
"""
OLD_LOGS = ROOT / "tests/compatibility/release_0_1_0/written"


@pytest.fixture(scope="module")
def lines(tmp_path_factory):
    log = tmp_path_factory.mktemp("log") / "run.jsonl"
    run(scenario(LONG_RUN % ""), log=log)
    return log.read_bytes().splitlines(keepends=True)


@pytest.fixture
def reported(command, tmp_path):
    def reported(log):
        path, table = tmp_path / "cut.jsonl", tmp_path / "cut.csv"
        path.write_bytes(log)
        done = command("report", path, "--out", tmp_path / "cut.html", "--csv", table)
        page = (tmp_path / "cut.html").read_text(encoding="utf-8")
        assert ("cut short" in done.stderr) == ("This log was cut short" in page)
        return page, list(csv.DictReader(io.StringIO(table.read_text(encoding="utf-8-sig"))))

    return reported


def through(lines, text):
    return next(number for number, line in enumerate(lines) if number and text in line) + 1


@pytest.mark.parametrize("torn", [b"", b"{", b'{"t":19', b'{"t":1900.0,"topic":"\xc5', b"\0\0"])
def test_report_of_a_cut_log_ends_at_its_last_message(lines, reported, torn):
    kept = lines[: through(lines, b"waiting_red")]
    end = json.loads(kept[-1])["t"]
    entered = json.loads(lines[through(lines, b'"entered"') - 1])["t"]
    page, rows = reported(b"".join(kept) + torn)
    assert "It ends at 08:30:3" in words(page) and "was to last until 12:00:00" in words(page)
    assert f"<td>{end - entered:.0f} s, and not over</td>" in page
    assert "Spent waiting 0 s" in words(page)
    assert set(re.findall(r'viewBox="0 0 (\S+)', page)) == {f"{end:.3f}"}
    assert [(row["waited_s"], row["completed"], row["outcome"]) for row in rows] == [
        ("0.0", "", "log cut short"),
        ("0.0", "", "log cut short"),
        ("", "", "log cut short"),
    ]


def test_nothing_in_a_cut_history_outlasts_it(lines, write):
    header, envelopes = read_log(
        write(b"".join(lines[: through(lines, b"waiting_red")]), "x.jsonl")
    )
    history = History(header.layout)
    history(envelopes)
    history.cut_short()
    for record in (history.lamps, history.parts, history.passages, history.stoppages):
        assert max(spell.end for spells in record.values() for spell in spells) == history.last
    [graph] = train_graphs(history)
    assert graph.lines
    for line in graph.lines + graph.booked:
        times = re.split("[l ]", line.path[1:])[::2]
        assert sum(map(float, times)) <= history.last + 0.1


def test_log_cut_between_trips_or_before_any_message_says_so(lines, reported):
    for kept in (1, 2, through(lines, b'"trip":"3"') - 1):
        assert "This log was cut short" in reported(b"".join(lines[:kept]))[0]


@pytest.mark.parametrize("name", ["tramway", "railway"])
def test_first_release_s_log_is_known_whole_or_cut(name, reported):
    lines = (OLD_LOGS / f"{name}.jsonl").read_bytes().splitlines(keepends=True)
    assert "cut short" not in reported(b"".join(lines))[0]
    assert "This log was cut short" in reported(b"".join(lines[: len(lines) // 2]))[0]


def test_endless_wait_is_no_sign_of_a_cut_in_a_release_that_had_no_traffic_office(lines, write):
    header, _ = read_log(write(lines[0], "x.jsonl"))
    history = History(header.layout.model_copy(update={"trams": {"1": header.layout.trams["1"]}}))
    history(
        [
            sent("tram/1/trip", 1800, trip="1", state="started", place="a", due=1800),
            sent("tram/1/status", 1801, doing="waiting_red", box="s1.a"),
        ]
    )
    assert more_was_due(history, header, history.end)
    assert not more_was_due(history, header.model_copy(update={"version": None}), history.end)


def test_tram_that_fails_for_good_does_stand_to_the_end(reported, tmp_path):
    event = '{at: "11:00:40", do: fail, target: 3}'
    run(scenario(LONG_RUN % event), log=tmp_path / "whole.jsonl")
    page, rows = reported((tmp_path / "whole.jsonl").read_bytes())
    assert "cut short" not in page and re.search(r"59 min \d+ s, and not over", page)
    assert "is shown standing to the end" in page
    assert (rows[2]["waited_s"], rows[2]["outcome"]) == ("3560.0", "unfinished")


def test_broken_line_that_is_not_the_last_is_refused(lines, write):
    log = write(b"".join([*lines[:9], lines[9][:30] + b"\n", *lines[10:]]), "x.jsonl")
    with pytest.raises(InputError, match=r"x\.jsonl:10: this is not JSON") as raised:
        list(read_log(log)[1])
    assert not isinstance(raised.value, TornLine)


@pytest.mark.parametrize(
    "name", ["outage", "chaos-broken-wire", "chaos-failed-tram", "race", "queenscliff", 0, 9]
)
def test_no_silence_of_a_run_is_taken_for_a_cut_and_nearly_every_cut_is_found(name, tmp_path):
    loaded = load(name) if isinstance(name, str) else scenario(json.dumps(scenario_for(name, True)))
    run(loaded, log=tmp_path / "run.jsonl", keep_events=False)
    header, envelopes = read_log(tmp_path / "run.jsonl")
    instants = [list(group) for _, group in groupby(envelopes, key=lambda each: each.t)]
    history, missed = History(header.layout), 0
    for instant, following in pairwise(instants):
        history(instant)
        assert not more_was_due(history, header, following[0].t / 1000 - 0.001)
        missed += not more_was_due(history, header, history.end)
    history(instants[-1])
    assert not more_was_due(history, header, history.end)
    assert missed < 0.03 * len(instants)


def whole_report(text, reported, tmp_path):
    run(scenario(text), log=tmp_path / "whole.jsonl", keep_events=False)
    return reported((tmp_path / "whole.jsonl").read_bytes())[0]


def test_random_holds_that_find_no_tram_running_are_no_sign_of_a_cut(reported, tmp_path):
    text = """
        duration: 1 h
        network: {sections: [{id: s1, from: a, to: b, length: 300 m}]}
        trams: [{id: 1, route: [a, b]}]
        random_faults: [{do: hold, every: 1 min, for: 5 s}]
    """
    assert "cut short" not in whole_report(text, reported, tmp_path)


def test_run_that_ends_while_a_train_is_shunting_is_whole(reported, tmp_path):
    text = """
        duration: 10 min
        network:
          signalling: staff-and-ticket-siding
          values: {shunting: 20 min}
          sections: [{id: s1, from: a, to: b, length: 300 m, stops: [{id: siding, at: 100 m}]}]
        trams: [{id: 1, route: [a, b]}]
    """
    assert "cut short" not in whole_report(text, reported, tmp_path)
