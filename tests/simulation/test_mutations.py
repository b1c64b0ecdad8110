"""Damaged input gives a result or a clean refusal, and never anything else.

The examples are seeded. CI tries more of them, and MUTATIONS sets how many of each kind.
"""

import io
import json
import os
import re
import zipfile
from contextlib import contextmanager

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from support import ROOT, scenario
from trolleywire.broker.sync.commands import CommandReader
from trolleywire.files.load import parse
from trolleywire.schemas.events import Action
from trolleywire.schemas.scenario import Scenario
from trolleywire.simulation import InputError, run
from trolleywire.simulation.gtfs.importer import import_gtfs
from trolleywire.simulation.loading.scenario import load_document, load_located
from trolleywire.simulation.loading.warnings import warnings
from trolleywire.simulation.plan.build import make_plan

seeded = settings(
    max_examples=int(os.environ.get("MUTATIONS", 200 if os.environ.get("CI") else 50)),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

LINE = """\
start: "08:00"
duration: 12 min
network:
  signalling: ballarat
  loop_length: 80 m
  sections:
    - {id: s1, from: a, to: b, length: 300 m, stops: [{id: z, at: 100 m}], values: {RE: 750 ohm}}
    - {id: s2, from: b, to: c, length: 10 ch, signalling: k2, feed: east, sight: 50 m}
  places: [{id: c, kind: depot, name: Shed, position: [1, 2]}]
  substations: [{id: east, volts: 550 V}]
"""
SCENARIO = f"""\
format: 1
seed: 3
{LINE}\
rules: {{day_time: ["06:00", "18:00"], pilot_wait: 1 min}}
trams:
  - {{id: t1, route: &up [a, b, c], depart: "08:00:10", speed: 25 km/h, length: 12 m, car: 1}}
  - {{id: t2, route: *up, depart: 15 s, duplicate_of: t1, calls: [{{at: b, arrive: "8:02", depart: "8:03"}}]}}
services:
  - {{id: down, route: [c, b, a], first: "08:05", last: "08:07", every: 2 min, dwell: 5 s}}
events:
  - {{at: 60 s, do: power_off, for: 20 s}}
  - {{at: 70 s, do: cross, target: s1.line1, with: s1.line2, for: 1 min}}
random_faults: [{{do: miss, every: 5 min, chance: 0.5, for: 10 s}}]
expect:
  - {{at: 55 s, box: s1.a, lit: [green]}}
"""
BENCH = """\
duration: 4 min
network: {signalling: mine.yaml, sections: [{id: s1, from: a, to: b, length: 200 m}]}
trams: [{id: t1, route: [a, b]}, {id: t2, route: [b, a], depart: 20 s}]
"""
SHEET = """\
Sundays
Trip,Car,a,z,b arr,b dep,Shed,Speed (mph)
1,27,8:00,8:01,8:02,8:03,8:05,15
2,27,8:11,-,8:09,8:08,8:06,
"""
FEED = {
    "routes.txt": "route_id,route_short_name\nR,7\n",
    "calendar.txt": "service_id,monday,start_date,end_date\nW,1,20240101,20241231\n",
    "calendar_dates.txt": "service_id,date,exception_type\nX,20240101,1\n",
    "stops.txt": "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
    "a,A,0,0,\nz,Z,0,0.002,\nb,B,0,0.004,P\nc,C,0,0.008,\n",
    "trips.txt": "route_id,service_id,trip_id,shape_id\nR,W,1,S\nR,X,2,\n",
    "shapes.txt": "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\nS,0,0,1\nS,0,0.008,2\n",
    "frequencies.txt": "trip_id,start_time,end_time,headway_secs\n1,8:00:00,8:30:00,900\n",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "1,8:00:00,8:00:00,a,1\n1,,,z,2\n1,8:03:00,8:04:00,b,3\n1,8:06:00,8:06:00,c,4\n"
    "2,8:07:00,8:07:00,c,1\n2,8:10:00,8:10:00,b,2\n2,8:13:00,8:13:00,a,3\n",
}

ODD = (
    *(
        "",
        "0",
        "-1",
        "1",
        "2",
        "0.001",
        "99999",
        "1e308",
        "1e-308",
        "9" * 30,
        "nan",
        "1,5",
        "٣",
        "²",
    ),
    *("null", "true", "[]", "{}", "[[a]]", "{a: b}", "*up", "&x", "!!set", "? ", "<<", "$x", "=A1"),
    *(
        "a/b",
        "+",
        "#",
        '"',
        "'",
        "\t",
        "\0",
        "é",
        "🚋",
        "\u2028",
        "25:61",
        "23:59",
        "0:00",
        "x" * 300,
    ),
)
_WORD = re.compile(r"([\w.$]+(?::\d\d)*)")


@st.composite
def mutated(draw, text):
    """Text with a few words or lines replaced, lost or repeated, and now and then a damaged byte."""
    random = draw(st.randoms(use_true_random=True))
    for _ in range(random.choice((1, 1, 1, 2, 3))):
        if random.random() < 0.2:
            lines = text.splitlines(keepends=True) or [""]
            at = random.randrange(len(lines))
            lines[at] = random.choice(("", lines[at] * 2, random.choice(lines), " " + lines[at]))
            text = "".join(lines)
        elif words := (pieces := _WORD.split(text))[1::2]:
            # A misspelt key is refused at once, so values are changed far more often.
            weights = [1 if gap.startswith(":") else 8 for gap in pieces[2::2]]
            (at,) = random.choices(range(len(words)), weights)
            alike = [word for word in words if word[0].isdigit() == words[at][0].isdigit()]
            pieces[2 * at + 1] = random.choice(random.choice((ODD, alike, [words[at].upper()])))
            text = "".join(pieces)
    data = text.encode(random.choice(["utf-8"] * 9 + ["utf-16"]))
    return draw(damaged(data)) if data and random.random() < 0.1 else data


@st.composite
def damaged(draw, data):
    random = draw(st.randoms(use_true_random=True))
    at = random.randrange(len(data))
    return data[:at] + random.randbytes(1) + random.choice([data[at + 1 :]] * 4 + [b""])


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def workbook_members():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for line in SHEET.splitlines():
        book.active.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save(stream)
    with zipfile.ZipFile(stream) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    return members | {
        "docProps/core.xml": re.sub(
            r"\d{4}-[-\dT:]+Z", "2024-01-01T00:00:00Z", members["docProps/core.xml"]
        )
    }


def one_mutated(members, *names):
    return st.sampled_from(names or sorted(members)).flatmap(
        lambda name: mutated(members[name]).map(lambda data: members | {name: data})
    )


@contextmanager
def refusing_cleanly():
    try:
        yield
    except InputError as error:
        assert error.cause and error.remedy and str(error).isprintable()


def exercise(path):
    """Whatever loads must also check, survive JSON and run. Returns whether it ran."""
    with refusing_cleanly():
        try:
            located = load_located(path)
        except InputError as error:
            assert error.file
            raise
        loaded = located.plan.scenario
        assert all(warning.line for warning in warnings(located))
        assert Scenario.model_validate(json.loads(loaded.model_dump_json())) == loaded
        brief = loaded.model_copy(update={"duration": min(loaded.duration, 720), "expect": ()})
        summary, events = run(brief)
        assert summary["trips_completed"] <= summary["trips_planned"]
        assert not any(re.search("[+#]|//", event["topic"]) for event in events)
        return True
    return False


def test_the_originals_are_sound(write):
    """Were they refused, so would every mutation be, and the tests below would prove nothing."""
    write(SHEET, "trips")
    assert exercise(write(SCENARIO)) and exercise(write(LINE + "timetable: trips"))
    for name in NETLISTS:
        write(netlist(name), "mine.yaml")
        assert exercise(write(BENCH))
    write(zipped(WORKBOOK), "trips")
    for text in (SCENARIO, LINE + "timetable: trips"):
        assert run(load_located(write(text)).plan.scenario).summary["trips_completed"] > 0
    assert imported(write(zipped(FEED), "feed.zip")).count("route:") == 3


def test_an_original_has_warnings_whose_lines_can_be_checked(write):
    write(netlist("ballarat"), "mine.yaml")
    assert [warning.line for warning in warnings(load_located(write(BENCH)))] == [3]


@seeded
@given(mutated(SCENARIO))
def test_mutated_scenario(write, data):
    exercise(write(data))


NETLISTS = ("ballarat", "k2", "k")


def netlist(name):
    text = (ROOT / f"circuits/systems/{name}.yaml").read_text(encoding="utf-8")
    return re.sub(r"(?m)^ *#.*\n", "", text)


@seeded
@given(st.one_of([mutated(netlist(name)) for name in NETLISTS]))
def test_mutated_netlist(write, data):
    write(data, "mine.yaml")
    exercise(write(BENCH))


WORKBOOK = workbook_members()


@seeded
@given(
    mutated(SHEET)
    | one_mutated(WORKBOOK, "xl/worksheets/sheet1.xml", "xl/workbook.xml").map(zipped)
    | damaged(zipped(WORKBOOK))
)
def test_mutated_timetable(write, data):
    write(data, "trips")
    exercise(write(LINE + "timetable: trips"))


def imported(feed):
    return import_gtfs(feed, route="R", day="2024-01-01", loops="a,b,c").text


@seeded
@given(one_mutated(FEED).map(zipped) | damaged(zipped(FEED)))
def test_mutated_feed(write, tmp_path, data):
    text = None
    with refusing_cleanly():
        text = imported(write(data, "feed.zip"))
    if text:  # and then it must not be refused
        assert load_document(parse(text, "out.yaml"), tmp_path / "out.yaml").plan.layout.trips


TARGETS = make_plan(scenario(SCENARIO)).targets
COMMANDS = [
    {"do": "power_off", "for": "20 s", "id": 1},
    {"do": "cross", "target": "s1.line1", "with": "s1.line2", "ohms": "5 ohm"},
    {"do": "miss", "target": "s1.a.setting", "chance": 0.5},
    {"do": "drive", "target": "t2", "control": "take"},
    {"do": "pace", "speed": 2},
]
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(ODD),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(ODD), inner, max_size=2)
    ),
    max_leaves=3,
)


@pytest.mark.parametrize("fields", COMMANDS, ids=lambda fields: fields["do"])
def test_the_original_commands_are_accepted(fields):
    assert try_command(json.dumps(fields).encode())


@seeded
@given(
    st.sampled_from(COMMANDS).flatmap(
        lambda fields: (
            mutated(json.dumps(fields))
            | st.dictionaries(st.sampled_from(sorted(fields)), JSON, max_size=2).map(
                lambda changes: json.dumps(fields | changes).encode()
            )
        )
    )
)
def test_mutated_command(payload):
    try_command(payload)


def try_command(payload):
    """Returns whether it was accepted. A refusal must be a clean one."""
    _, command = CommandReader().read(payload)
    with refusing_cleanly():
        if isinstance(command, InputError):
            raise command
        assert type(command).model_validate(json.loads(command.model_dump_json())) == command
        if isinstance(command, Action):
            assert TARGETS.resolve(command)
        return True
    return False
