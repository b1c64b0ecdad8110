"""Importing GTFS feeds: a small one made here, and two public ones."""

import csv
import re
import zipfile

import pytest

from support import Played
from trolleywire.schemas.units import parse_time_of_day, write_time_of_day
from trolleywire.simulation import InputError, load
from trolleywire.simulation.loading.scenario import load_plan

# Along the equator, where a hundredth of a degree is 1,112 m.
FEED = {
    "routes": "route_id,route_short_name\nR,7\nother,8\n",
    "calendar": """\
service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
week,1,1,1,1,1,0,0,20240101,20241231
""",
    "calendar_dates": "service_id,date,exception_type\nweek,20240501,2\ngala,20240501,1\n",
    "stops": """\
stop_id,stop_name,stop_lat,stop_lon
town,Town,0.0,-0.01
a,Café,0.0,0.0
halt,Halt,0.0,0.005
b,Lake,0.0,0.02
c,Park,0.0,0.03
""",
    "trips": "route_id,service_id,trip_id\nR,week,up\nR,week,late\nR,gala,extra\nother,week,bus\n",
    "stop_times": """\
trip_id,arrival_time,departure_time,stop_id,stop_sequence
up,7:55:00,7:55:00,town,1
up,7:59:00,8:00:00,a,2
up,,,halt,10
up,8:08:00,8:09:00,b,11
up,8:13:00,8:13:00,c,12
late,24:10:00,24:10:00,a,4
late,23:58:00,23:58:00,c,1
late,24:02:00,24:02:00,b,2
late,24:08:00,24:08:00,halt,3
extra,12:00:00,12:00:00,a,1
extra,12:08:00,12:08:00,b,2
extra,12:12:00,12:12:00,c,3
bus,9:00:00,9:00:00,a,1
bus,9:10:00,9:10:00,c,2
""",
}


def edited(table, old, new):
    assert old in FEED[table]
    return {table: FEED[table].replace(old, new)}


def with_trip(*calls, stops=""):
    """The tables that add a trip `x`, calling at these stops five minutes apart."""
    rows = [f"x,10:{5 * at:02}:00,10:{5 * at:02}:00,{stop},{at}\n" for at, stop in enumerate(calls)]
    return {
        "trips": FEED["trips"] + "R,week,x\n",
        "stop_times": FEED["stop_times"] + "".join(rows),
        "stops": FEED["stops"] + stops,
    }


@pytest.fixture
def importing(command, write, tmp_path):
    """Imports the small feed, with some tables replaced, and gives the scenario's path."""

    def importing(tables=(), feed=None, **options):
        for name, content in (FEED | dict(tables)).items():
            if content is not None:
                write(content, f"feed/{name}.txt")
        usual = {"route": "R", "date": "2024-05-02", "loops": "a,b,c", "out": tmp_path / "out.yaml"}
        flags = [f"--{key}={value}" for key, value in (usual | options).items()]
        importing.said = command("import", "gtfs", feed or tmp_path / "feed", *flags).stderr
        return tmp_path / "out.yaml"

    return importing


def taken(path):
    """A file's bytes. It is removed, so that the next import has to write it again."""
    content = path.read_bytes()
    path.unlink()
    assert b"route:" in content
    return content


def trams(path):
    return {tram["id"]: tram for tram in load(path).model_dump(exclude_defaults=True)["trams"]}


def test_line_runs_between_the_first_and_last_loops(importing):
    first, second = load(importing()).network.sections
    assert (first.origin, first.to, first.length) == ("a", "b", 2224)
    assert [(stop.id, stop.name, stop.at) for stop in first.stops] == [("halt", "Halt", 556)]
    assert (second.origin, second.to, second.length) == ("b", "c", 1112)


def test_blank_times_are_shared_out_by_distance(importing):
    up = trams(importing())["up"]
    assert (up["depart"], *up["calls"]) == (
        "08:00:00",
        {"at": "halt", "depart": "08:02:00"},
        {"at": "b", "arrive": "08:08:00", "depart": "08:09:00"},
        {"at": "c", "arrive": "08:13:00"},
    )


def test_trams_keep_their_times_past_midnight(importing):
    loaded = load(importing())
    played = Played(loaded)
    clock = [loaded.start + trip["completed"] for trip in played.summary["trips"]]
    assert clock == pytest.approx([parse_time_of_day("8:13"), parse_time_of_day("24:10")], abs=30)
    assert not played.kinds


@pytest.mark.parametrize(
    ("tables", "date", "running"),
    [
        ({}, "2024-01-01", ["up", "late"]),
        ({}, "20241231", ["up", "late"]),
        ({}, "2024-05-01", ["extra"]),
        ({"calendar": None}, "2024-05-01", ["extra"]),
        ({"calendar_dates": None}, "2024-05-01", ["up", "late"]),
    ],
)
def test_calendar_and_its_exceptions_choose_the_trips(importing, tables, date, running):
    assert list(trams(importing(tables, date=date))) == running


def test_frequencies_repeat_a_trip_until_but_not_at_the_end(importing):
    periods = "trip_id,start_time,end_time,headway_secs\nup,6:00:00,7:00:00,1800\nup,7:00:00,7:00:01,600\n"
    found = trams(importing({"frequencies": periods}))
    # The periods time its start from the town, five minutes before it reaches the line.
    assert {name: tram["depart"] for name, tram in found.items()} == {
        "up-1": "06:05:00",
        "up-2": "06:35:00",
        "up-3": "07:05:00",
        "late": "23:58:00",
    }


@pytest.mark.parametrize(
    ("north", "length"), [(0, 1112 + 2 * 556), (1, 1112)], ids=["on", "astray"]
)
def test_distance_follows_a_shape_that_passes_the_stops(importing, north, length):
    corners = [(0, -0.01), (0, 0.02), (0.005, 0.02), (0.005, 0.03), (0, 0.03)]
    rows = [f"S,{lat + north},{lon},{at}\n" for at, (lat, lon) in enumerate(corners)]
    tables = {
        "shapes": "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n" + "".join(rows[::-1]),
        "trips": "route_id,service_id,trip_id,shape_id\nR,week,up,S\nR,week,late,\n",
    }
    assert [each.length for each in load(importing(tables)).network.sections] == [2224, length]


@pytest.mark.parametrize(
    "stops",
    [
        FEED["stops"] + "b2,Lake,0.0001,0.02\n",
        FEED["stops"].replace("lon\n", "lon,parent_station\n").replace("0.02\n", "0.02,B\n")
        + "b2,Lake south,0.0001,0.02,B\nB,Lake,0,0.02,\n",
    ],
    ids=["same name", "parent station"],
)
def test_platforms_of_one_station_are_one_loop(importing, stops):
    tables = edited("stop_times", "24:02:00,b", "24:02:00,b2") | {"stops": stops}
    assert trams(importing(tables))["late"]["calls"][0] == {"at": "b", "depart": "24:02:00"}


def test_express_runs_through_the_loop_that_it_skips(importing):
    express = trams(importing(with_trip("c", "a")))["x"]
    assert (express["route"], express["dwell"]) == (("c", "b", "a"), "0 s")


def test_stop_served_one_way_only_takes_its_place_on_the_line(importing):
    path = importing(with_trip("b", "mill", "a", stops="mill,Mill,0.0002,0.015\n"))
    stops = load(path).network.sections[0].stops
    assert [(stop.id, stop.at) for stop in stops] == [("halt", 556), ("mill", 1668)]


def test_trip_that_goes_out_and_back_turns(importing):
    path = importing(with_trip("b", "c", "b"))
    assert trams(path)["x"]["route"] == ("b", "c", "b")
    assert Played(load(path)).all_arrived


def test_trip_that_returns_by_another_street_is_on_the_line_one_way(importing):
    path = importing(with_trip("a", "halt", "b", "hill", "a", stops="hill,Hill,0.01,0.01\n"))
    assert trams(path)["x"]["route"] == ("a", "b")


def test_trip_that_ends_between_loops_is_cut_with_a_warning(importing):
    assert trams(importing(with_trip("c", "b", "halt")))["x"]["route"] == ("c", "b")
    assert "such as x, begin, end or leave the line between two loops" in importing.said


def test_ids_are_made_fit_for_topics_and_for_yaml(importing):
    tables = {
        name: FEED[name].replace("up", "1/#+").replace("late", "1---")
        for name in ("trips", "stop_times")
    }
    tables["stop_times"] = tables["stop_times"].replace(",halt,", ",null,")
    tables |= edited("stops", "halt,Halt", 'null,"[x]: ""y"", #z"')
    loaded = load(importing(tables))
    assert [tram.id for tram in loaded.trams] == ["1---", "1---~2"]
    assert loaded.network.sections[0].stops[0].name == '[x]: "y", #z'


def test_route_and_loops_may_be_given_by_name_in_any_case(importing):
    assert taken(importing()) == taken(importing(route="7", loops=" CAFÉ , B,park"))


def test_signalling_picks_a_bundled_system_or_a_netlist_file(importing, write):
    assert load_plan(importing(signalling="K2")).layout.circuits["s1"].system == "k2"
    mine = write("name: mine\ninclude: k\n", "systems/mine.yaml")
    assert load(importing(signalling=mine)).network.signalling == "systems/mine.yaml"


SAVED = {
    "byte-order mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 and tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "title and empty rows": lambda text: "Export of May\n\n" + text.replace("\n", "\n,,\n\n"),
    "case and spaces": lambda text: re.sub(
        r".*", lambda top: top[0].upper(), text, count=1
    ).replace(",", " , "),
    "quotes": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
}


@pytest.mark.parametrize("way", SAVED)
def test_ordinary_feed_is_the_clean_one(importing, way):
    tables = {name: SAVED[way](text) for name, text in FEED.items()}
    assert taken(importing()) == taken(importing(tables))


@pytest.mark.parametrize("folder", ["", "My feed/"])
def test_zip_is_the_same_as_a_folder(importing, tmp_path, folder):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in FEED.items():
            archive.writestr(f"{folder}{name}.txt", text)
            archive.writestr(f"__MACOSX/{folder}._{name}.txt", b"\0\5")
    assert taken(importing()) == taken(importing(feed=tmp_path / "feed.zip"))


def test_zip_that_lacks_a_table_says_which(importing, tmp_path):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for name in FEED.keys() - {"stop_times"}:
            archive.writestr(f"{name}.txt", FEED[name])
    with pytest.raises(InputError, match=r"no stop_times\.txt"):
        importing(feed=tmp_path / "feed.zip")


def test_encoding_settles_an_uncertain_code_page(importing):
    tables = {"stops": FEED["stops"].replace("Café", "Вокзал").encode("cp1251")}
    with pytest.raises(InputError, match=r"stops.txt:3: .*--encoding"):
        importing(tables)
    assert load(importing(tables, encoding="windows-1251")).network.places[0].name == "Вокзал"


HEADWAY = "trip_id,start_time,end_time,headway_secs\nup,6:00:00,23:00:00,%s\n"
MISTAKES = [
    ({}, {"route": "othr"}, "no route 'othr'. Did you mean 'other'"),
    ({}, {"date": "2024-05-04"}, "no trips on Saturday 2024-05-04.* 2024-01-01 to 2024-12-31"),
    ({}, {"date": "02/05/2024"}, "not a date"),
    ({}, {"loops": "a,Lkae"}, "no stop 'Lkae'. Did you mean 'Lake'"),
    ({}, {"loops": "a"}, "two stops at least"),
    ({}, {"loops": "a,b,a"}, "Café twice"),
    ({}, {"loops": "a,c,b"}, "in their order along the line"),
    ({}, {"signalling": "k3"}, "no signalling system 'k3'"),
    ({}, {"encoding": "base64"}, "not a known code page"),
    ({"stops": None}, {}, "no stops.txt"),
    ({"calendar": None, "calendar_dates": None}, {}, "neither calendar"),
    (edited("stops", "stop_lat", "lat"), {}, "stops.txt:1: the column stop_lat is missing"),
    (edited("stops", "Halt,0.0", "Halt,91"), {}, "stops.txt:4: stop_lat cannot be '91'"),
    (edited("stops", "Halt", "Halt, north"), {}, "stops.txt:4: .*more fields"),
    (edited("stops", "halt,", "hall,"), {}, "names the stop 'halt'"),
    (edited("stops", "0.03", "0.02"), {}, "b and c in the same place"),
    (edited("stop_times", "8:08:00", "8:68:00"), {}, "stop_times.txt:5: arrival_time cannot"),
    (edited("stop_times", "24:0", "0:0"), {}, "stop_times.txt:9: .*backwards.*24:05:00"),
    (edited("stop_times", "8:13:00", ""), {}, "stop_times.txt:6: .*no time at its first or last"),
    (edited("stop_times", "b,11", "b,10"), {}, "stop_times.txt:5: .*stop_sequence 10 twice"),
    ({"frequencies": HEADWAY % 0}, {}, "frequencies.txt:2: headway_secs cannot be '0'"),
    ({"frequencies": HEADWAY % "1.800"}, {}, "headway_secs cannot be '1.800'"),
    ({"frequencies": HEADWAY % 1}, {}, "frequencies.txt:2: .*limit of 20,000 trips"),
]


@pytest.mark.parametrize(
    ("tables", "options", "words"), MISTAKES, ids=[each[2] for each in MISTAKES]
)
def test_mistake_is_named_and_the_old_output_is_kept(importing, write, tables, options, words):
    out = write("old", "out.yaml")
    with pytest.raises(InputError, match=words):
        importing(tables, **options)
    assert out.read_text() == "old"


@pytest.mark.parametrize(
    ("route", "loops", "trips"),
    [
        ("STBA", "STAGECOACH,BEATTY_AIRPORT", 16 * 2),
        ("CITY", "STAGECOACH,NADAV,EMSI", 2 * (4 + 12 + 12 + 18 + 6)),
    ],
)
def test_sample_feeds_frequencies_expand(importing, shared_feed, route, loops, trips):
    feed = shared_feed("gtfs-sample-feed-1")
    assert len(trams(importing(feed=feed, route=route, date="2007-06-05", loops=loops))) == trips


@pytest.fixture
def wkd(importing, shared_feed):
    feed = shared_feed("wkd-2023-03")
    return lambda **options: importing(
        feed=feed, route="A1", date="2023-03-14", loops="plglo,gmrad", **options
    )


@pytest.mark.parametrize("signalling", ["ballarat", "k2"])
def test_real_railway_keeps_its_published_times(wkd, shared_feed, signalling):
    loaded = load(wkd(signalling=signalling))
    played = Played(loaded)
    assert (played.summary["trips_completed"], played.all_arrived, played.kinds) == (
        34,
        True,
        set(),
    )
    with (shared_feed("wkd-2023-03") / "stop_times.txt").open(encoding="utf-8") as table:
        published = {(row["trip_id"], row["stop_id"]): row for row in csv.DictReader(table)}
    errors = []
    for tram, trip in zip(loaded.trams, played.summary["trips"], strict=True):
        times = [
            (call["place"], "departure", call["t"]) for call in played.on(f"tram/{tram.id}/call")
        ]
        for stop, kind, t in [*times, (tram.route[-1], "arrival", trip["completed"])]:
            due = parse_time_of_day(published[tram.id, stop][f"{kind}_time"])
            errors.append(abs(loaded.start + t - due))
    assert len(errors) == 34 * 8 and max(errors) < 120


@pytest.mark.parametrize("at", ["08:12", "08:13"], ids=["before it starts", "under way"])
def test_held_train_delays_the_opposing_one_in_the_report(wkd, command, tmp_path, at):
    path = wkd()
    with path.open("a", encoding="utf-8") as file:
        file.write(f'events: [{{at: "{at}", do: hold, target: D-113, for: 15 min}}]\n')
    loaded = load(path)
    played = Played(loaded, log=tmp_path / "run.jsonl")
    (left,), (entered,) = played.when("D-113", "left"), played.when("D-126", "entered")
    assert write_time_of_day(loaded.start + left) > "08:44" and left < entered and not played.kinds
    late = {trip["trip"] for trip in played.summary["trips"] if trip["delay_s"] > 120}
    assert late == {"D-113", "D-126"}
    command("report", tmp_path / "run.jsonl")
    report = (tmp_path / "run.html").read_text(encoding="utf-8")
    assert re.search(r"D-126 waits .{0,60}D-113", report.partition("Knock-on")[2])
