"""The lines and trips that come of a feed, with `--loops` and without."""

import csv
from pathlib import Path

import pytest

from support import Played, wide
from trolleywire.schemas.units import parse_time_of_day
from trolleywire.simulation import InputError, load

CASES = Path(__file__).parent / "gtfs_cases"
# Along the equator, 3 km apart.
STOPS = {name: (0, 0.027 * number) for number, name in enumerate("abcdef")}


class Import:
    def __init__(self, result, path):
        self.out, self.said = result.stdout, result.stderr
        self.text, self.scenario = path.read_text(encoding="utf-8"), load(path)
        self.network = self.scenario.network
        self.trams = {tram.id: tram for tram in self.scenario.trams}
        self.routes = {tram.id: " ".join(tram.route) for tram in self.scenario.trams}
        self.roads = {place.id: place.roads for place in self.network.places}
        self.double = [
            (each.origin, each.to) for each in self.network.sections if each.track == "double"
        ]

    def worst(self, signalling=None):
        """The most seconds by which a call or an arrival misses its time. All must finish safely."""
        network = self.network.model_copy(
            update={"signalling": signalling or self.network.signalling}
        )
        self.played = played = Played(self.scenario.model_copy(update={"network": network}))
        assert played.all_arrived and not played.kinds
        timed = (
            each["payload"] for each in played.events if each["topic"].endswith(("/call", "/trip"))
        )
        return max(abs(each["t"] - each["due"]) for each in timed)


@pytest.fixture
def importing(command, tmp_path):
    def importing(feed, options="", route="vale", day="2025-06-03"):
        out = tmp_path / "out.yaml"
        typed = ["--route", route, "--date", day, "--out", out, *options.split()]
        return Import(command("import", "gtfs", CASES / feed, *typed), out)

    return importing


@pytest.fixture
def feed(write, tmp_path):
    """Writes a feed from trips like `up/block: a 0, b 5-6, c* 9`, in minutes after 08:00. A star passes."""

    def feed(*trips, kind=0, stops=(), names=()):
        listed, rows = [], []
        for trip in trips:
            name, calls = trip.split(": ")
            name, _, block = name.partition("/")
            listed.append(f"vale,all,{name},{block}\n")
            for number, (stop, minutes) in enumerate(map(str.split, calls.split(", "))):
                times = [int(each) for each in minutes.split("-")]
                clock = [f"{8 + each // 60}:{each % 60:02}:00" for each in (times[0], times[-1])]
                passes = int(stop.endswith("*"))
                rows.append(
                    f"{name},{','.join(clock)},{stop.rstrip('*')},{number},{passes},{passes}\n"
                )
        located = [
            f"{name},{dict(names).get(name, name.upper())},{y},{x}\n"
            for name, (y, x) in (STOPS | dict(stops)).items()
        ]
        write(f"route_id,route_type\nvale,{kind}\n", "feed/routes.txt")
        write("service_id,date,exception_type\nall,20250603,1\n", "feed/calendar_dates.txt")
        write("route_id,service_id,trip_id,block_id\n" + "".join(listed), "feed/trips.txt")
        write("stop_id,stop_name,stop_lat,stop_lon\n" + "".join(located), "feed/stops.txt")
        header = (
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type\n"
        )
        write(header + "".join(rows), "feed/stop_times.txt")
        return tmp_path / "feed"

    return feed


@pytest.mark.parametrize("options", ["--loops ash,birch", ""])
def test_one_vehicle_works_a_block(importing, options):
    found = importing("block-id", options)
    assert {name: tram.car for name, tram in found.trams.items()} == {"d1": "k1", "u1": "k1"}
    assert found.worst() < 30 and not found.said


@pytest.mark.parametrize(
    "options", ["--loops ash,cedar,dale,elm", "--loops ash,cedar,dale,cedar,elm", ""]
)
def test_both_branches_are_kept_and_trains_run_through_the_fork(importing, options):
    found = importing("branch", options)
    assert found.routes == {"d1": "ash cedar dale", "e1": "ash cedar elm", "e2": "elm cedar ash"}
    ends = [(each.origin, each.to) for each in found.network.sections]
    assert ends == [("ash", "cedar"), ("cedar", "dale"), ("cedar", "elm")]
    assert found.worst("ballarat") < 30 and not found.said


@pytest.mark.parametrize(
    ("loops", "places", "double"),
    [
        ("ash,birch,sid,cedar,dale", 5, []),
        ("ash,siding,dale", 3, []),
        ("ash,4.5km,dale", 3, []),
        ("ash,birch=cedar,dale", 4, [("birch", "cedar")]),
    ],
)
def test_loop_may_be_any_stop_or_a_distance_or_double_track(importing, loops, places, double):
    found = importing("loop-without-a-station", f"--loops {loops}")
    assert (len(found.roads), found.double) == (places, double)
    assert found.worst() < 45


def test_meet_between_stations_makes_one_loop_there(importing):
    found = importing("loop-without-a-station")
    assert found.roads == {"ash": 2, "birch-cedar-1500m": 2, "dale": 2}
    assert "1.5 km from Birchwood towards Cedar Cross: loop, 2 roads (1 crossing)" in found.out
    assert found.worst() < 30 and not found.said


def test_ring_is_closed_by_naming_its_first_loop_again(importing):
    found = importing("ring", "--loops ash,cedar,elm,fern,ash")
    assert set(found.routes.values()) == {"ash cedar elm fern ash"}
    assert found.worst() < 30 and not found.said


def test_ring_that_is_not_closed_is_cut_with_a_warning(importing):
    found = importing("ring", "--loops ash,cedar,fern")
    assert set(found.routes.values()) == {"ash cedar fern"} and found.trams["r1"].speed < 51 / 3.6
    assert "away from the line is left out: r1, r2" in found.said and "opposing" not in found.said


def test_ring_needs_no_loop_but_where_trips_begin(importing):
    found = importing("ring")
    assert [name for name, roads in found.roads.items() if roads > 1] == ["ash"]
    assert all(
        tram.route[0] == tram.route[-1] and len(tram.calls) == 5 for tram in found.trams.values()
    )
    assert found.worst("ballarat") < 30 and not found.said


@pytest.mark.parametrize("options", ["--loops ash,birch,cedar", ""])
def test_each_direction_may_be_a_route(importing, options):
    found = importing("route-per-direction", f"--route back {options}", route="out")
    assert found.routes == {"d1": "ash birch cedar", "u1": "cedar birch ash"}
    assert found.worst("ballarat") < 30 and not found.said
    alone = importing("route-per-direction", options, route="out")
    assert "left out: back (1 trip). To include one, add it, as with --route back" in alone.said
    assert ("All the trips go one way" in alone.said) == (not options)


@pytest.mark.parametrize("options", ["--loops ash,cedar", ""])
def test_trips_that_turn_at_a_halt_are_one(importing, options):
    found = importing("turns-short", options)
    assert found.routes == {"d1": "ash birch ash", "d2": "ash cedar"} and "birch" not in found.roads
    assert "# goes on as u1" in found.text and "left out" not in found.said
    assert found.worst() < 30


@pytest.mark.parametrize("options", ["--loops ash,birch,cedar", ""])
def test_train_listed_twice_runs_once(importing, options):
    found = importing("twin-trips", options)
    assert list(found.trams) == ["d1", "u1"] and "one train: d1-portion (as d1)" in found.said
    assert found.worst("ballarat") < 30


@pytest.mark.parametrize(
    "trips",
    [
        ["up: a 0, b 5, c 10-11, d 16", "down: d 5, c 10-11, b 16, a 21"],
        ["up: a 0, b 5, c 10, d 15", "down: d 6, c 11, b 16, a 21"],
        ["up: a 0, b 5, c 16, d 21", "down: d 7, c 12, b 17, a 22"],
        ["up: a 0, d 18", "down: d 7, c 12, b 17, a 22"],
    ],
    ids=["exactly", "a minute out", "departures only", "unlisted"],
)
def test_meet_at_or_near_a_station_makes_a_loop_there_only(importing, feed, trips):
    found = importing(feed(*trips))
    assert found.roads == {"a": 2, "c": 2, "d": 2} and not found.double
    assert found.worst() < 75


def test_express_is_booked_to_wait_where_it_crosses_unlisted(importing, feed):
    found = importing(feed("up: a 0, d 24", "down: d 13, c 18, b 23, a 28", "fast: d 40, a 53"))
    assert found.worst() < 45 and "# waits for down" in found.text


def test_meets_all_along_a_stretch_make_it_double(importing, feed):
    ups = [f"u{n}: a {n}, b {n + 5}, c {n + 10}, d {n + 15}, e {n + 20}" for n in (0, 17, 30)]
    downs = [f"d{n}: d {n}, c {n + 5}, b {n + 10}, a {n + 15}" for n in (0, 10, 23)]
    found = importing(feed(*ups, *downs))
    assert found.double == [("d", "a")] and list(found.roads) == ["e", "d", "a"]
    assert found.worst() < 30


def test_overtake_gets_a_further_road_and_signals_that_allow_it(importing, feed):
    trips = (
        "slow: a 0, b 5, c 10-25, d 30, e 35",
        "fast: a 11, e 27",
        "down: e 2, d 7, c 12-22, b 27, a 32",
    )
    found = importing(feed(*trips))
    assert (found.roads["c"], found.network.signalling) == (3, "apb-normally-stop")
    assert found.worst("staff-and-ticket") < 45


def test_train_that_overtakes_may_be_overtaken_in_its_turn(importing, feed):
    trips = (
        "one: a 0, b 5-25, c 30, d 35, e 40",
        "two: a 8, b 13, c 18, d 23-45, e 50",
        "back: e 60, a 80",
    )
    found = importing(feed(*trips), "--signalling staff-and-ticket")
    assert {name for name, roads in found.roads.items() if roads > 1} == set("abde")
    assert not found.double and found.worst() < 30


def test_fork_that_is_not_among_the_loops_is_added_with_a_warning(importing):
    found = importing("branch", "--loops ash,dale,elm")
    assert found.routes["e1"] == "ash cedar elm" and "lines divide: Cedar Cross" in found.said


def test_stops_across_a_street_may_be_listed_in_one_order_both_ways(importing, feed):
    stops = {"x": (0, 0.013), "y": (0, 0.014)}
    found = importing(feed("up: a 0, x 2, y 3, b 5", "down: b 10, x 12, y 13, a 15", stops=stops))
    assert found.routes == {"up": "a b", "down": "b a"} and "left out: down at Y" in found.said


def test_route_is_written_once_so_that_it_is_corrected_once(importing, feed):
    found = importing(feed("one: a 0, b 5", "two: a 20, b 25", "back: b 40, a 45"))
    assert "route: &a-to-b [a, b]" in found.text and "route: *a-to-b" in found.text


def test_close_followers_get_a_block_post_and_no_loop(importing, feed):
    found = importing(feed("one: a 0, b 5, c 10", "two: a 6, b 11, c 16", "back: c 30, a 40"))
    assert found.roads == {"a": 2, "b": 1, "c": 2} and found.worst() < 30


def test_halt_becomes_a_loop_if_another_train_comes_while_one_turns_there(importing, feed):
    found = importing(feed("out/k: a 0, b 5", "in/k: b 25, a 30", "other: c 8, b 13, a 18"))
    assert found.routes == {"out": "a b", "in": "b a", "other": "c b a"} and found.worst() < 30


def test_lay_overs_at_a_terminus_get_roads(importing, feed):
    trips = [f"o{n}/k{n}: a {n}, b {n + 5}" for n in (0, 10, 20)]
    trips += [f"i{n}/k{n}: b {n + 30}, a {n + 35}" for n in (0, 10, 20)]
    found = importing(feed(*trips))
    assert found.roads == {"a": 2, "b": 3} and found.worst() < 30


def test_block_that_does_not_join_up_changes_vehicle_with_a_warning(importing, feed):
    found = importing(feed("one/k: a 0, b 5", "two/k: a 20, b 25", "three/k: b 30, a 35"))
    assert [tram.car for tram in found.trams.values()] == [None, "k", "k"]
    assert "Another vehicle takes over" in found.said and "k (at two)" in found.said


def test_portions_run_alone_only_where_they_part(importing, feed):
    trips = (
        "main: a 0, b 5-6, c 11, d 16",
        "part: a 0, b 5-8, x 13",
        "back: x 20, b 25-28, a 33",
        "host: d 16, c 20, b 25-28, a 33",
    )
    found = importing(feed(*trips, stops={"x": (0.025, 0.04)}))
    assert (found.routes["part"], found.routes["back"]) == ("b x", "x b")
    assert "part (with main)" in found.said and "back (with host)" in found.said


def test_trams_a_few_seconds_apart_are_not_taken_for_one(importing, feed):
    found = importing(feed("one: a 0, b 5, c 10", "two: a 0, b 5, c 11", "back: c 30, a 40"))
    assert set(found.trams) == {"one", "two", "back"} and found.trams["two"].route[0] == "a"


def test_point_where_nobody_may_board_is_passed(importing, feed):
    found = importing(feed("up: a 0, b* 4, c 9", "down: c 20, b 25, a 30"))
    assert [[call.at for call in tram.calls] for tram in found.trams.values()] == [
        ["c"],
        ["b", "a"],
    ]


def test_trips_that_skip_different_stops_share_one_line(importing, feed):
    found = importing(feed("up: a 0, b 5, d 14", "down: d 20, c 25, a 34"))
    assert [[stop.id for stop in each.stops] for each in found.network.sections] == [["b", "c"]]


def test_platforms_with_names_of_their_own_are_one_station(importing, feed):
    names = {"b": "Mill Platform 1", "b2": "Mill Platform 2"}
    trips = "up: a 0, b 5-6, c 11", "down: c 0, b2 5-6, a 11"
    found = importing(feed(*trips, stops={"b2": (0.001, 0.027)}, names=names))
    assert {place.id: place.name for place in found.network.places} == {
        "a": "A",
        "b": "Mill",
        "c": "C",
    }


def test_tram_with_time_in_hand_does_not_block_one_that_starts_ahead_of_it(importing, feed):
    found = importing(feed("through: a 0, b 20, c 25", "starter: b 10, c 15", "back: c 40, a 50"))
    assert found.network.signalling == "ballarat" and found.worst() < 30


@pytest.mark.parametrize(
    ("kind", "options", "expected"),
    [
        (0, "", ("ballarat", 30, "electric", 150, 70)),
        (2, "", ("apb-normally-stop", 70, "diesel", 800, 120)),
        (401, "", ("apb-normally-stop", 100, "electric", 400, 150)),
        (2, "--loops a,b", ("ballarat", None, None, 150, 80)),
        (2, "--loops a,b --length 100m --traction Steam", ("ballarat", 100, "steam", 150, 140)),
        (0, "--sight 0.3km --loop-length 90m --signalling k2", ("k2", 30, "electric", 300, 90)),
    ],
)
def test_stock_suits_the_route_and_options_set_it_for_all(importing, feed, kind, options, expected):
    found = importing(feed("up: a 0, b 5", "down: b 10, a 15", kind=kind), options)
    network = found.network
    assert {
        (network.signalling, tram.length, tram.traction, network.sight, network.loop_length)
        for tram in found.trams.values()
    } == {expected}
    assert found.text.count("traction:") <= 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--length 60", "--length: '60' is not a length"),
        ("--length 90m --loop-length 90m", "too short for vehicles of 90 m"),
        ("--traction horse", "--traction cannot be 'horse'"),
        ("--loops ash,birch,4km", "distance 4km at one of its ends"),
        ("--loops ash,40km,dale", "no trip runs as far as 40km"),
        ("--loops ash,d", r"several stops match 'd'.*Cedar Cross \(cedar\)"),
        ("--loops ash,zzz", "Choose from: Ashby, Birchwood, Cedar Cross, Dale End"),
    ],
)
def test_bad_option_is_named(importing, options, words):
    with pytest.raises(InputError, match=words):
        importing("loop-without-a-station", options)


def test_route_of_an_unknown_type_is_a_tramway_with_a_warning(importing, feed):
    found = importing(feed("up: a 0, b 5", "down: b 10, a 15", kind="n/a"))
    assert found.network.signalling == "ballarat" and "no known route_type" in found.said


def test_part_of_a_name_finds_a_route_and_a_stop(importing):
    assert (
        importing("branch", "--loops shby,CROSS,énd", route="line").routes["d1"] == "ash cedar dale"
    )


def test_routes_and_dates_are_listed_when_no_route_is_given(command):
    out = command("import", "gtfs", CASES / "route-per-direction").stdout
    assert "back   rail  1      2025-01-01 to 2025-12-31, daily  Cedar Cross to Ashby" in out
    with pytest.raises(InputError, match=r"--date is missing.*2025-01-01 to 2025-12-31"):
        command("import", "gtfs", CASES / "ring", "--route", "vale")


WEEKDAY, WEEKEND = ("2023-03-14", 170), ("2023-03-18", 114)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("day", "trips", "signalling"),
    [
        (*WEEKDAY, "ballarat"),
        wide(*WEEKEND, "k2"),
        (*WEEKEND, "apb-normally-stop"),
        wide(*WEEKEND, "tyers-key-token"),
        wide(*WEEKDAY, "staff-and-ticket"),
    ],
)
def test_whole_real_railway_is_found_and_keeps_its_times(
    importing, shared_feed, day, trips, signalling
):
    feed = shared_feed("wkd-2023-03")
    found = importing(feed, route="A1", day=day)
    tracks = {frozenset((each.origin, each.to)): each.track for each in found.network.sections}
    assert tracks == {
        frozenset(("gmrad", "plglo")): "single",
        frozenset(("plglo", "wsrod")): "double",
    }
    assert len(found.trams) == trips and not found.said
    found.worst(signalling)
    with (feed / "stop_times.txt").open(encoding="utf-8") as table:
        published = {
            (row["trip_id"], row["stop_id"]): parse_time_of_day(row["departure_time"])
            for row in csv.DictReader(table)
            if row["trip_id"] in found.trams
        }
    timed = (
        each["payload"]
        for each in found.played.events
        if each["topic"].endswith(("/call", "/trip"))
    )
    made = {(each["trip"], each["place"]): found.scenario.start + each["t"] for each in timed}
    assert made == pytest.approx(published, abs=120)
