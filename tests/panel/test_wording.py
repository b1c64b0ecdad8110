"""Trains are called trains, and the traffic office's and linemen's doings are told."""

import json
from pathlib import Path

import pytest

from support import ROOT, play, scenario
from trolleywire.broker.tools.tap import Heard
from trolleywire.cli.tap_output import Printer
from trolleywire.files.log import Header, read_log
from trolleywire.panel.report.delays import delays
from trolleywire.panel.report.history import History
from trolleywire.panel.report.page import Report
from trolleywire.panel.report.train_graph import train_graphs
from trolleywire.panel.story import Story
from trolleywire.simulation.plan.build import make_plan

from .made_up import MIXED, mixed_layout, path_by, sent

ONE_TRIP = """
duration: 10 min
network:
  signalling: %s
  sections: [{id: s1, from: a, to: b, length: 600 m, %s}]
trams: [{id: x, route: [a, b], %s}]
netlists: {mine: {name: mine, include: winters-block}}
"""
KINDS = [
    ("ballarat", "name: n", "dwell: 0 s", "tram"),
    ("ballarat", "name: n", "traction: Diesel", "train"),
    ("ballarat", "signalling: electric-staff", "dwell: 0 s", "train"),
    ("ballarat", "track: double", "dwell: 0 s", "tram"),
    ("none", "name: n", "dwell: 0 s", "tram"),
    ("electric-staff", "track: double", "dwell: 0 s", "train"),
    ("mine", "signalling: none", "dwell: 0 s", "train"),
    ("electric-staff", "signalling: k2", "dwell: 0 s", "tram"),
]


@pytest.fixture(scope="module")
def layout():
    return mixed_layout()


def told(layout, envelope):
    story = Story(layout)
    return [line.text for line in (*story.feed([envelope]), *story.flush())]


@pytest.mark.parametrize(("line", "section", "trip", "kind"), KINDS)
def test_vehicle_is_a_train_by_its_signals_or_traction(line, section, trip, kind):
    assert make_plan(scenario(ONE_TRIP % (line, section, trip))).layout.trams["x"].kind == kind


@pytest.mark.parametrize(("line", "section", "trip", "kind"), KINDS)
def test_log_without_kinds_gets_the_same_ones(write, line, section, trip, kind):
    loaded = scenario(ONE_TRIP % (line, section, trip))
    first = json.loads(Header(seed=1, scenario=loaded, layout=make_plan(loaded).layout).line())
    del first["layout"]["trams"]["x"]["kind"]
    header, _ = read_log(write(json.dumps(first), "old.jsonl"))
    assert header.layout.trams["x"].kind == kind


def test_first_release_s_railway_log_is_reported_with_trains(command, tmp_path):
    log = ROOT / "tests/compatibility/release_0_1_0/written/railway.jsonl"
    command("report", log, "--out", tmp_path / "report.html")
    page = Path(tmp_path, "report.html").read_text(encoding="utf-8")
    assert "train down is told to wait" in page and "<title>Train down" in page
    assert (
        "tram" not in page.split("<body")[1].split("<script")[0].split("data:text/csv")[0].lower()
    )


def status(tram, doing, **fields):
    return sent(f"tram/{tram}/status", doing=doing, **fields)


def instruction(says, why=None, **fields):
    return sent("office/instruction/3", says=says, why=why, request=1, place="s2", **fields)


def errand(circuit, job, state, **fields):
    return sent(f"circuit/{circuit}/errand", job=job, state=state, **fields)


def train(state, **fields):
    return sent("signalman/s2.b/train", tram="goods", trip="goods", state=state, **fields)


HOLDS = "the traffic office holds tram 3 short of s2"
TOLD = [
    (status("3", "caution"), "tram 3 goes at caution, sounding the gong"),
    (status("goods", "caution"), "train goods goes at caution"),
    (status("goods", "piloted", section="s2"), "train goods follows the pilotman into s2"),
    (status("3", "waiting_behind", other="goods"), "tram 3 waits behind train goods"),
    (
        status("goods", "on_order", box="s2.b"),
        "train goods passes the signal at s2.b at caution, on a written order",
    ),
    (status("3", "lifted"), "tram 3 is taken off the line"),
    (sent("section/s2/pilot", tram="goods"), "the traffic office keeps s2 clear for train goods"),
    (
        sent("incident", kind="collision", section="b", trams=["3", "goods"]),
        "collision: tram 3 and train goods collide in b",
    ),
    (instruction("wait", "jam"), f"{HOLDS}, as going on would jam the line"),
    (instruction("wait", "turn", other="5"), f"{HOLDS} to give tram 5 its turn"),
    (instruction("wait", "turning", other="mail"), f"{HOLDS} while train mail turns back"),
    (instruction("wait", "unsignalled"), f"{HOLDS} while another tram is on track with no signals"),
    (instruction("go_on", "jam"), "the traffic office lets tram 3 go on towards s2"),
    (
        instruction("leave_line"),
        "the traffic office orders tram 3 off the line, to free a jam that a fault has left",
    ),
    (
        sent("tram/goods/word", speaker="office", says="pass_signal"),
        "train goods is given a written order to pass the signal at caution",
    ),
    (errand("s1", "reset", "called"), "a lineman is called to reset s1"),
    (errand("s1", "reset", "done", boxes=["s1.a"]), "the lineman resets s1.a"),
    (errand("s1", "put_back", "done"), "the signal of s1 is put back by hand after a turn-back"),
    (errand("s3", "restore", "done"), "s3 is restored to normal working"),
    (errand("s2", "carry", "called"), "the staff of s2 is at the wrong end, and is sent for"),
    (errand("s2", "carry", "dropped"), "the staff of s2 need no longer be fetched"),
    (
        errand("s2", "carry", "done", tokens={"s2.b.staff": 0, "s2.c.staff": 1}),
        "the staff of s2 is brought to s2.c",
    ),
    (
        errand("s3", "carry", "called"),
        "a lineman is called to carry tokens between the magazines of s3",
    ),
    (
        errand("s3", "carry", "done", tokens={"s3.c.tokens": 19, "s3.d.tokens": 21}),
        "the lineman carries tokens between the magazines of s3, leaving 19 at s3.c and 21 at s3.d",
    ),
    (
        train("returned", token="staff"),
        "train goods comes back out at s2.b, and gives up the staff",
    ),
    (train("withdrawn"), "train goods is no longer waiting at s2.b"),
]
UNTOLD = [
    status("3", "held_back", section="s2"),
    instruction("wait", "order"),
    instruction("wait", "room"),
    instruction("go_on", "room"),
    instruction("go_on", road=1),
    errand("s2", "carry", "done", t=0, tokens={"s2.b.staff": 0, "s2.c.staff": 1}),
    sent("tram/3/request", number=1, trip="3", leg=0, step=1, state="ready"),
    sent("points/j/3", between=["s1", "s2"]),
    sent("office/report", tram="3", sections=["s1"], state="standing"),
]


@pytest.mark.parametrize(("envelope", "text"), TOLD, ids=[text for _, text in TOLD])
def test_story_tells(layout, envelope, text):
    assert told(layout, envelope) == [text]


@pytest.mark.parametrize("envelope", UNTOLD)
def test_story_leaves_out(layout, envelope):
    assert told(layout, envelope) == []


def test_deadlock_of_trains_is_explained_with_trains():
    run = play("""
        duration: 10 min
        network: {signalling: electric-staff, sections: [{id: s1, from: a, to: b, length: 2 km}]}
        trams: [{id: x, route: [a, b]}, {id: y, route: [b, a], depart: 1 min}]
        events: [{at: 90 s, do: fail, target: x}]
    """)
    (jam,) = run.summary["incidents"]
    assert jam["waits"] == {"x": "a repair", "y": "train x"}
    assert "train x breaks down" in [cause["text"] for cause in jam["why"]]


def test_check_counts_trams_and_trains(command, write):
    assert "3 sections, 2 trams, 2 trains, 4 trips" in command("check", write(MIXED % 2)).stdout


@pytest.mark.parametrize(("line", "kind"), [("ballarat", "tram"), ("electric-staff", "train")])
def test_errors_name_the_kind_of_vehicle(refusal, line, kind):
    error = refusal(ONE_TRIP % (line, "name: n", "length: 100 m"))
    assert error.cause.startswith(f"a {kind} of 100 m is too long")
    assert error.remedy.startswith(f"Shorten the {kind},")
    event = "events: [{at: 1 s, do: hold, target: y}]"
    assert refusal(ONE_TRIP % (line, "name: n", "dwell: 0 s") + event).cause == (
        f"there is no {kind} 'y'"
    )


def test_tap_learns_the_trains_from_the_layout(layout, capsys):
    printer = Printer((), as_json=False, name_runs=False)
    printer.show(Heard("r", "layout", json.loads(layout.model_dump_json()), True))
    printer.show(Heard("r", "tram/mail/status", json.loads(status("mail", "held").payload()), True))
    assert "train mail is held" in capsys.readouterr().out


def test_hold_is_a_wait_in_the_report_and_is_listed(layout):
    messages = [
        instruction("wait", "turn", other="mail"),
        status("3", "held_back", section="s2", other="mail"),
        status("3", "running", t=150),
        status("goods", "on_order", t=160),
    ]
    history, report = History(layout), Report(layout)
    history(messages)
    report(messages)
    assert [(each.wait.length, each.blocker) for each in delays(history)] == [(90, "mail")]
    page = report.html()
    assert "<td>is held by the traffic office short of s2 for a train</td>" in page
    assert f"<td>{HOLDS} to give train mail its turn</td>" in page
    assert "A tram or train…" in page


@pytest.mark.parametrize("trip", ["goods", "mail"])
@pytest.mark.parametrize("road", [1, 2, 3, 4])
def test_train_graph_is_the_same_by_any_road(layout, trip, road):
    def lines(later_path):
        history = History(layout)
        for t, path in ((0, base), (30, later_path)):
            segments = [(0, 0, 10, 0), (140 - t, 1400 - 10 * t, 0, 0)]
            history([sent(f"tram/{trip}/motion", t, path=path, x=20 + 10 * t, segments=segments)])
        return train_graphs(history)[-1].lines + train_graphs(history)[0].lines

    base = layout.trips[trip].legs[0].path
    by_road = lines(path_by(layout, trip, f"c.road{road}")[0].id)
    assert by_road == lines(base)
    assert {line.style for line in by_road} == {"down" if trip == "goods" else "up"}
