"""A timetable with distances is enough to make a whole scenario."""

import random
import re
from itertools import accumulate

import pytest

from support import ROOT, Played
from trolleywire.simulation import InputError, load
from trolleywire.simulation.loading.scenario import load_located, load_plan

VALE = """\
km,Train,,1,3,2,4
0,Ashby,dep,10:00,11:00,10:16,11:16
1.5,Mill Halt,,10:03,|,10:13,x
3,Birchwood,arr,10:06,11:06,10:10,11:10
,,dep,10:10,11:10,10:07,11:07
5.5,Cedar,arr,10:16,11:16,10:01,11:01
"""


def sections(loaded):
    return [
        (each.origin, each.to, each.length, *((stop.id, stop.at) for stop in each.stops))
        for each in loaded.network.sections
    ]


def worst_lateness(loaded, **options):
    """At the end of any trip. Every trip must get there, with no incident."""
    played = Played(loaded, **options)
    assert played.all_arrived and not played.kinds
    due = {each.id: loaded.tick(each.calls[-1].arrive) / 1000 for each in loaded.trams}
    return max(trip["completed"] - due[trip["trip"]] for trip in played.summary["trips"])


def test_sheet_alone_has_loops_where_trips_cross_and_runs_to_time(write, caplog):
    loaded = load(write(VALE, "vale.csv"))
    assert sections(loaded) == [
        ("Ashby", "Birchwood", 2920, ("Mill Halt", 1460)),
        ("Birchwood", "Cedar", 2420),
    ]
    assert (loaded.name, loaded.start, loaded.duration) == ("vale", 9 * 3600 + 55 * 60, 111 * 60)
    assert worst_lateness(loaded) < 20 and not caplog.records


def test_scenario_may_say_all_but_the_line(write):
    write(VALE, "vale.csv")
    loaded = load(
        write(
            "Start: '09:30'\nnetwork: {signalling: tyers-key-token}\n"
            "timetable: {file: vale.csv, length: 120 m, traction: steam}"
        )
    )
    assert (loaded.start, loaded.network.loop_length) == (9.5 * 3600, 150)
    assert loaded.network.signalling == "tyers-key-token"
    assert worst_lateness(loaded) < 60


def test_scenario_with_a_line_may_leave_its_hours_to_the_sheet(write):
    write("a,b\n23:50,23:55\n00:20,00:15", "trips.csv")
    line = "network: {sections: [{id: s, from: a, to: b, length: 1 km}]}\ntimetable: trips.csv"
    loaded = load(write(line))
    assert (loaded.start, loaded.duration) == (23.75 * 3600, 65 * 60)
    assert worst_lateness(loaded) < 20


def test_hours_also_take_in_the_scenarios_own_trips(write):
    write(VALE, "vale.csv")
    own = "services: [{id: x, route: [Ashby, Birchwood], first: '9:00', last: '13:00', every: 4 h}]"
    loaded = load(write(f"timetable: vale.csv\n{own}"))
    assert (loaded.start, loaded.duration) == (9 * 3600 - 300, (5 + 240 + 16 + 30) * 60)


@pytest.mark.parametrize("signalling", ["k2", "electric-staff"])
def test_sheet_runs_under_another_system(write, signalling):
    assert worst_lateness(load_plan(write(VALE, "v.csv"), signalling=signalling).scenario) < 60


def test_new_writes_the_same_scenario_out(command, write, tmp_path):
    sheet = write(VALE.replace("Cedar", "Cedar/No: #1").replace("Ashby", "Off"), "in/vale.csv")
    said = command("new", tmp_path / "line.yaml", "--from", sheet).stdout
    assert "Loops: Off, Birchwood, Cedar-No: -1\n  Halts: Mill Halt\n" in said
    assert load(tmp_path / "line.yaml") == load(sheet)
    assert load(sheet).network.places[0].name == "Cedar/No: #1"
    assert "is valid: 2 sections, 4 trams, 4 trips" in command("check", sheet).stdout


def test_example_in_the_manual_works_as_written(command, write, tmp_path, monkeypatch):
    page = (ROOT / "docs/timetables.md").read_text(encoding="utf-8")
    sheet, console = re.findall(r"(?s)```(?:csv|console)\n(.*?)```", page)
    write(sheet, "vale.csv")
    monkeypatch.chdir(tmp_path)
    for step in console.split("$ trolleywire ")[1:]:
        typed, _, shown = step.partition("\n")
        done = command(*typed.split())
        assert (shown or done.stdout, done.stderr) == (done.stdout, "")
    assert (tmp_path / "vale.html").exists() and load("vale.yaml") == load("vale.csv")


def three(head, *distances):
    rows = zip(distances, ("Ashby,10:00", "Birchwood,10:10", "Cedar,10:20"), strict=True)
    return f"{head},Train,1\n" + "".join(f"{far},{rest}\n" for far, rest in rows)


@pytest.mark.parametrize(
    "sheet",
    [
        three("Miles", "—", "1¼", "2 1/2"),
        three("Miles from Ashby", 0, 1.25, 2.5),
        three("Distance (km)", 10, 12.01168, 14.02336),
        three("Distance", "0", "2012 m", "4.0234 km"),
        three("M. Ch.", "0.00", "1.20", "2.40"),
        three("Mileage", "0m 00c", "1m 20ch", "2m 40c"),
        three("M,C", "0,0", "1,20", "2,40"),
        three("Miles,", "0,0", "1,20", "2,40"),
        three("Chains", 200, 100, 0),
        "Station;1;km\nAshby dep;10,00;0\nBirchwood . . . .;10,10;2,0117\nCedar (arr);10,20;4,0234",
        "Train,Ashby,Birchwood,Cedar\nMiles,0,1.25,2.50\n1,10:00,10:10,10:20",
        "Miles,0,1.25,2.50\nTrain,Ashby,Birchwood,Cedar\n1,10:00,10:10,10:20",
    ],
)
def test_distances_are_read_as_printed(write, caplog, sheet):
    loaded = load(write(sheet, "v.csv"))
    assert sections(loaded) == [("Ashby", "Cedar", 3943, ("Birchwood", 1972))]
    assert (len(loaded.trams), caplog.messages) == (1, [])


@pytest.mark.parametrize(
    ("sheet", "said"),
    [
        (three("Distance", 0, 2, 4), ":3: the distance 2 has no unit"),
        (three("km", 0, 3, 2), ":4: the distance of Cedar, 2, does not go on"),
        (three("M", 0, 2, 4), "may be miles"),
        (three("M Ch", 0, 1.2, 2.45), ":3: '1.2' is ambiguous"),
        (three("km,Loop", "0,yes", "1,perhaps", "2,yes"), ":3: 'perhaps' does not say"),
        (three("Fare", 0, 1, 2), "gives no distances"),
    ],
)
def test_distances_that_are_unclear_are_refused(write, sheet, said):
    with pytest.raises(InputError, match=said):
        load(write(sheet, "v.csv"))


@pytest.fixture
def made(write):
    def made(sheet):
        located = load_located(write(sheet, "v.csv"))
        return located.plan.scenario, [each.cause for each in located.sources.doubts]

    return made


def test_guesses_at_distances_are_named(made):
    loaded, (doubt,) = made(three("km", 0, "", 4))
    assert sections(loaded) == [("Ashby", "Cedar", 3920, ("Birchwood", 1960))]
    assert doubt.startswith("Birchwood has no distance")
    assert "decimal miles" in made(three("Miles", "0.00", "1.20", "2.40"))[1][0]


def test_sheet_may_say_where_its_loops_are(made):
    loaded, doubts = made(three("km,Loop", "0,yes", "1,yes", "2,yes"))
    assert (len(loaded.network.sections), doubts) == (2, [])


def test_up_table_measured_from_its_own_end_and_a_branch_join_the_line(made):
    loaded, doubts = made(
        three("km", 0, 2, 5)
        + "km,Train,2\n0,Cedar,11:00\n1,Dale,11:04\n3,Birchwood,11:10\n5,Ashby,11:20\n"
        + "km,Train,B\n0,Birchwood,12:00\n4,Elm,12:10\n"
    )
    assert sections(loaded) == [
        ("Ashby", "Birchwood", 1920),
        ("Birchwood", "Cedar", 2920, ("Dale", 1960)),
        ("Birchwood", "Elm", 3920),
    ]
    assert worst_lateness(loaded) < 20 and not doubts


@pytest.mark.parametrize(
    ("second", "key", "value"),
    [(("10:12", "10:02"), "track", "double"), (("10:03", "10:13"), "signalling", "k2")],
)
def test_trips_together_between_two_stations_get_what_they_need(made, second, key, value):
    loaded, (doubt,) = made("km,,1,2\n0,Ashby,10:00,{}\n4,Cedar,10:10,{}".format(*second))
    assert getattr(loaded.network.sections[0], key) == value
    assert "trips 1 and 2 are both between Ashby and Cedar" in doubt
    assert worst_lateness(loaded) < 20


def test_stretch_of_double_track_is_told_once(command, write):
    sheet = "km,,1,2,4\n0,A,10:00,10:12,10:22\n2,B,10:05,10:02,10:17\n4,C,10:15,9:57,10:07"
    done = command("check", write(sheet, "v.csv"))
    assert "Double track: A to C\n" in done.stdout
    assert done.stderr.count("\n") == 1 and "made double; so is 1 more." in done.stderr


def test_line_on_which_one_overtakes_is_a_railway(made):
    loaded, _ = made("km,,slow,fast\n0,A,10:00,10:12\n5,B,10:10-10:25,10:17\n10,C,10:35,10:22")
    assert loaded.network.signalling == "tyers-key-token"
    assert worst_lateness(loaded) < 60


def random_sheet(seed):
    """A clock-face service that crosses at one station, with departures only, to the minute."""
    chance = random.Random(seed)
    speed = chance.choice((20, 35, 50, 80))
    minutes = [chance.randint(2, 7) for _ in range(chance.randint(3, 7))]
    kms = accumulate(
        ((each - 1) * speed / 60 * chance.uniform(0.8, 1) for each in minutes), initial=0
    )
    along = list(accumulate(minutes, initial=0))
    meet, every = chance.choice(along[1:-1]), 2 * along[-1] + 5
    rows = ["km,Train,1,3,2,4"]
    for number, (km, at) in enumerate(zip(kms, along, strict=True)):
        times = [23 * 60 + way * (at - meet) + later for way in (1, -1) for later in (0, every)]
        cells = (f"{time // 60 % 24:02}:{time % 60:02}" for time in times)
        rows.append(f"{km:.2f},Station {number},{','.join(cells)}")
    return "\n".join(rows)


@pytest.mark.parametrize("seed", range(5))
def test_workable_timetable_runs_to_time_with_one_crossing_loop(made, seed):
    loaded, doubts = made(random_sheet(seed))
    assert (len(loaded.network.sections), doubts) == (2, [])
    assert worst_lateness(loaded) < 60
