"""Timetables as railways print them, read against a line that the scenario gives."""

import csv
import datetime
import io
import re
import shutil
from pathlib import Path

import openpyxl
import pytest

from support import Played, trolleywire
from trolleywire.simulation import InputError, load
from trolleywire.simulation.loading.scenario import load_located

CASES = Path(__file__).parent / "sheet_cases"
LINE = """\
start: "09:00"
duration: 20 h
network:
  sections:
    - {id: s1, from: Ashby, to: Birchwood, length: 1 km, stops: [{id: Zoo, at: 250 m}]}
    - {id: s2, from: Birchwood, to: Cedar, length: 1 km}
timetable: trips
"""
DOWN = "1: Ashby 11:55, Birchwood 12:05-12:06, Cedar 12:11-"
UP = "2: Cedar 13:00, Birchwood 13:05-13:06, Ashby 13:11-"


def told(tram):
    """A trip in a line: each call has its departure, after any arrival and a dash."""
    tram = tram.model_dump(mode="json")
    calls = [{"at": tram["route"][0], "arrive": None, "depart": tram["depart"]}, *tram["calls"]]
    times = (
        f"{x['at']} {x['arrive'] + '-' if x['arrive'] else ''}{x['depart'] or ''}" for x in calls
    )
    return f"{tram['id']}: " + re.sub(r"(\d\d:\d\d):00", r"\1", ", ".join(times))


@pytest.fixture
def read(write):
    def read(sheet, line=LINE):
        write(sheet, "trips")
        located = load_located(write(line))
        doubts = [f"{each.line}: {each.cause}" for each in located.sources.doubts]
        return list(map(told, located.plan.scenario.trams)), doubts

    return read


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, text in sheets.items():
        page = book.create_sheet(title)
        for row in csv.reader(io.StringIO(text)):
            page.append([typed(cell) for cell in row])
    book.save(stream)
    return stream.getvalue()


def typed(cell):
    if re.fullmatch(r"\d\d?:\d\d", cell):
        return datetime.time.fromisoformat(cell.zfill(5))
    return int(cell) if re.fullmatch(r"[1-9]\d*", cell) else cell or None


DOWN_TABLE = (
    "Train,,1\nAshby,dep,11:55\nBirchwood,arr,12:05\nBirchwood,dep,12:06\nCedar,arr,12:11\n"
)
UP_TABLE = "Train,,2\nCedar,dep,13:00\nBirchwood,arr,13:05\nBirchwood,dep,13:06\nAshby,arr,13:11\n"
LAYOUTS = {
    "one under the other": f"DOWN\n{DOWN_TABLE}\nUP\n{UP_TABLE}",
    "with nothing between": DOWN_TABLE + UP_TABLE,
    "the second indented": DOWN_TABLE + re.sub("(?m)^(?=.)", ",,", UP_TABLE),
    "side by side": "\n".join(
        map(",,".join, zip(DOWN_TABLE.split(), UP_TABLE.split(), strict=True))
    ),
    "mirrored": "Train,1,,2,Train\nAshby,11:55,,13:00,Cedar\n"
    "Birchwood,12:05-12:06,,13:05-13:06,Birchwood\nCedar,12:11,,13:11,Ashby",
    "stations in the middle": "Read down,,,,,Read up\n1,,km,Station,,2\n11:55,dep,0,Ashby,arr,13:11\n"
    "12:05,arr,10.25,Birchwood,dep,13:06\n12:06,dep,,,arr,13:05\n12:11,arr,12.50,Cedar,dep,13:00",
    "stations at both edges": "No.,1,2,No.\nAshby,11:55,13:11,Ashby\n"
    "Birchwood,12:05/06,13:05/06,Birchwood\nCedar,12:11,13:00,Cedar",
    "sides with the names": "Train No.,1,2\nAshby . . . . dep.,11:55,13:11\nBirchwood a,12:05,13:06\n"
    "d,12:06,13:05\nAr Cedar,12:11,13:00",
    "ditto marks": ",,1,2\nAshby,dep,11:55,13:11\nBirchwood,arr,12:05,13:06\n„,dep,12:06,13:05\nCedar,arr,12:11,13:00",
    "name on the second row": ",,1,2\nAshby,dep,11:55,13:11\n,arr,12:05,13:06\nBirchwood,dep,12:06,13:05\nCedar,arr,12:11,13:00",
    "merged names and no sides": ",1,2\nAshby,1155,1311\nBirchwood,1205,1306\n,1206,1305\nCedar,1211,1300",
    "a column for arr and one for dep": "Train,1,,2,\n,arr,dep,arr,dep\nAshby,,11:55,13:11,\n"
    "Birchwood,12:05,12:06,13:05,13:06\nCedar,12:11,,,13:00",
    "destinations": "Train,1,2\nTo,Cedar,Ashby\nAshby,11:55,13:11\nBirchwood,12:05-12:06,13:05-13:06\nCedar,12:11,13:00",
    "am and pm": "Miles,,1,2\n,,a.m.,p.m.\n0,Ashby,11 55,1 11\n¾,Birchwood arr,12 5,1 6\n,dep,12 6,1 5\n1½,Cedar,12 11,1 0",
    "A and P": "1,,2\n11 55A,Ashby,1 11P\n12 05P,Birchwood,1 06P\n12 06P,,1 05P\n12 11P,Cedar,1 00P",
    "miles and chains": "M,C,Train,1,2\n0,00,Ashby,11.55,13.11\n0,52,Birchwood,12.05-12.06,13.05-13.06\n1,24,Cedar,12.11,13.00",
    "JMRI": 'Vale,Main,Sunday\n,1,2\nAshby,11:55 (d),13:11 (a)\nZoo,_,_\nBirchwood,"12:05 (a)\n12:06 (d)",'
    '"13:06 (d)\n13:05 (a)"\nCedar,12:11 (a),13:00 (d)\n',
    "Open Rails": ",#comment,1,,2\n#comment,Vale,,,\n#path,,down,,up\n#consist,,unit,,unit\n#start,,11:50,,12:55\n"
    "Cedar,the top,12:11,,13:00\nAshby,,11:55,,13:11\nBirchwood,,12:05-12:06,,13:05-13:06\n#dispose,,,,",
    "across, side by side": "Train No,Ashby,Birchwood,Cedar,,Train No,Cedar,Birchwood,Ashby\n"
    "1,11:55,12:05-12:06,12:11,,2,13:00,13:05-13:06,13:11",
    "across, with destinations": "Train,To,Ashby,Birchwood,Cedar\nkm,,0,1.08,2.16\n"
    "1,Cedar,11:55,12:05-12:06,12:11\n2,Ashby,13:11,13:05-13:06,13:00",
    "across, with am and pm": "Train,,Ashby,Birchwood,Cedar\n1,am,11:55,12:05-12:06,12:11\n2,pm,1:11,1:05-1:06,1:00",
}


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout_gives_both_trips_and_no_warning(read, layout, form):
    sheet = LAYOUTS[layout] if form == "csv" else workbook(Sunday=LAYOUTS[layout])
    assert read(sheet) == ([DOWN, UP], [])


@pytest.mark.parametrize("layout", ["JMRI", "Open Rails", "stations in the middle"])
def test_layout_may_stand_under_a_title(read, layout):
    assert read(f"Summer service\n\n{LAYOUTS[layout]}") == ([DOWN, UP], [])


def test_half_minute_saved_in_a_windows_code_page(read):
    assert "Birchwood 10:05:30" in read(at_birchwood("10:05½").encode("cp1252"))[0][0]


def test_trip_may_be_called_by_a_heading(read):
    assert read("Train,Ashby,Cedar\nMiles,10:00,10:10")[0] == ["Miles: Ashby 10:00, Cedar 10:10-"]


def test_sheets_for_up_and_down_are_one_timetable(read):
    assert read(workbook(Down=DOWN_TABLE, Up=UP_TABLE))[0] == [DOWN, UP]
    book = workbook(A=DOWN_TABLE, B=DOWN_TABLE, C=UP_TABLE)
    assert read(book, LINE.replace("trips", "{file: trips, sheet: [a, c]}"))[0] == [DOWN, UP]


def at_birchwood(cell):
    return f'Train,1\nAshby,10:00\nBirchwood,"{cell}"\nCedar,10:11\n'


@pytest.mark.parametrize(
    ("cell", "meant"),
    [
        *((x, "10:05") for x in ("10.05", "1005", "10 05", "10 5", "10·05", "10h05", "10-05")),
        *((x, "10:05") for x in ("10:05 (d)", "dep. 10:05", "10:05d", "10x05", "x 10:05")),
        *((x, "10:05:30") for x in ("10:05½", "10 05½", "1005 ½", "10.05 1/2")),
        *((x, "10:05-") for x in ("10:05 (a)", "arr 10:05")),
        *((x, "10:05-10:06") for x in ("10:05–10:06", "1005/1006", "10.05-06", "a10:05 d10:06")),
        ("10:05¾-10:06¼ am", "10:05:45-10:06:15"),
    ],
)
def test_cell_is_read_as_printed(read, cell, meant):
    assert read(at_birchwood(cell)) == ([f"1: Ashby 10:00, Birchwood {meant}, Cedar 10:11-"], [])


@pytest.mark.parametrize("cell", ["|", "—", ". .", "…", "│", "_", "pass", "x"])
def test_cell_with_no_time_makes_no_timed_call(read, cell):
    assert read(at_birchwood(cell)) == (["1: Ashby 10:00, Cedar 10:11-"], [])


@pytest.mark.parametrize(
    ("cell", "mark"),
    [("s10:05", "s"), ("10s05", "s"), ("10s 5", "s"), ("10:05 SO", "SO"), ("10:05†", "†"),
     ("10*05", "*"), ("10:05¹", "¹"), ("10:05 (2)", "(2)"), ("10:05p", "p"), ("(10:05)", "( )")],
)  # fmt: skip
def test_footnote_leaves_its_time_and_is_named(read, cell, mark):
    trips, doubts = read(at_birchwood(cell))
    assert trips == ["1: Ashby 10:00, Birchwood 10:05, Cedar 10:11-"]
    assert doubts == [f"3: footnotes are ignored, as in '{cell}': {mark}"]


@pytest.mark.parametrize("cell", ["10.5", "10:65", "10:055", "1O:05", "soon", "10", "10:05 10"])
def test_cell_that_is_unclear_is_refused_with_its_row_and_column(read, cell):
    with pytest.raises(
        InputError, match=re.escape(f":3: in column B, under 'Birchwood', '{cell}'")
    ):
        read(at_birchwood(cell))


def test_request_stop_is_timed_by_its_distance(read):
    (trip,), _ = read("Train,1\nAshby,10:00\nZoo,x\nBirchwood,10:04\n")
    assert trip == "1: Ashby 10:00, Zoo 10:01, Birchwood 10:04-"


def test_passing_time_makes_no_call_at_a_stop(read):
    (trip,), (doubt,) = read("Train,1\nAshby,10:00\nZoo,10/01\nBirchwood,10P04\nCedar,10:08")
    assert trip == "1: Ashby 10:00, Birchwood 10:04, Cedar 10:08-"
    assert "passing time" in doubt


@pytest.mark.parametrize(
    ("sheet", "meant"),
    [
        ("Ashby,23:55\nCedar,00:05", "Ashby 23:55, Cedar 24:05-"),
        ("Ashby,23 55\nCedar,24 05", "Ashby 23:55, Cedar 24:05-"),
        (",pm\nAshby,11:55\nCedar,12:05", "Ashby 23:55, Cedar 24:05-"),
        (",am\nAshby,12:05\nCedar,11:55", "Cedar 11:55, Ashby 12:05-"),
        (",PM\nAshby,12:05\nCedar,11:55\n,AM", "Cedar 11:55, Ashby 12:05-"),
        ("Ashby,11:55\n,pm\nCedar,12:05", "Ashby 11:55, Cedar 12:05-"),
        ("Ashby,12:55\nCedar,1:05 pm", "Ashby 12:55, Cedar 13:05-"),
    ],
)
def test_trip_runs_past_noon_and_midnight(read, sheet, meant):
    assert read(f"Train,1\n{sheet}") == ([f"1: {meant}"], [])


def test_pm_holds_until_the_next_heading(read):
    trips, _ = read(",am,pm,\nAshby,10:00,1:00,3:00\nCedar,10:10,1:10,3:10")
    assert [trip.split()[2] for trip in trips] == ["10:00,", "13:00,", "15:00,"]


def test_column_that_goes_out_and_back_is_one_trip_if_its_times_allow(read):
    sheet = "Train,1\nAshby,10:00\nCedar arr,10:10\nCedar dep,{}\nAshby,{}"
    assert read(sheet.format("10:15", "10:25")) == (
        ["1: Ashby 10:00, Cedar 10:10-10:15, Ashby 10:25-"],
        [],
    )
    trips, doubts = read(sheet.format("09:15", "09:25"))
    assert trips == ["1: Ashby 10:00, Cedar 10:10-", "1-2: Cedar 09:15, Ashby 09:25-"]
    assert "two trips" in doubts[0]


def test_second_table_needs_no_ids_and_its_ids_are_no_times(read):
    first = ",1001\nAshby,1000\nCedar,1010\n"
    trips, _ = read(f"{first}\nCedar,1100\nAshby,1110")
    assert trips == ["1001: Ashby 10:00, Cedar 10:10-", "trip-2: Cedar 11:00, Ashby 11:10-"]
    assert read(f"{first}UP\n,1002\nCedar,1100\nAshby,1110")[0][1].startswith("1002: Cedar 11:00")


@pytest.mark.parametrize(
    ("sheet", "doubt"),
    [
        (
            "Train,Ashby,Cedar,Driver\n1,10:00,10:10,Ann",
            "2: the column 'Driver', which holds 'Ann'",
        ),
        ("Train,Ashby,Cedar,London\n1,10:00,10:10,12:00", "2: the column 'London' holds the time"),
        ("Train,1\nDays,SO\nAshby,10:00\nCedar,10:10", "2: the row 'Days', which holds 'SO'"),
        ("Train,1\nLondon,8:00\nAshby,10:00\nCedar,10:10", "2: the row 'London' holds the time"),
        ("Train,Fare,1\nAshby,2,10:00\nCedar,3,10:10", "2: the column 'Fare', which holds '2'"),
        ("Train,1,3\nAshby,10:00,11:00\nCedar,10:10,", "2: column C does not give times at two"),
        ("Train,1\nAshby,10:00\nBirchwood,10:05\nCedar,Stop", "4: 'Stop', given for Cedar, is not"),
        ("Train,1\nAshby,10:00\nBirchwood,10:05\nCedar,x", "4: a call at Cedar has no time"),
        ("Train,1/3\nAshby,10:00\nCedar,10:10", "2: trip '1/3' is called 1-3"),
        ("Ashby,Cedar,Max speed\n10:00,10:10,60", "2: '60' for 'Max speed' is not understood"),
        (at_birchwood("10:05a"), "3: the a in '10:05a' is taken to mark an arrival"),
        (DOWN_TABLE.replace("12:05", "12:07"), "3: a trip leaves Birchwood at 12:06:00, before"),
        ("Train,1,3\nAshby,11:00,1:00\nCedar,11:10,1:10", "2: 01:00:00 at Ashby is taken to be in"),
    ],
)
def test_what_is_ignored_or_guessed_is_named(read, sheet, doubt):
    (found,) = read(sheet)[1]
    assert found.startswith(doubt)


def test_misspelt_station_is_refused(read):
    with pytest.raises(InputError, match=r":3: the row 'Birchwod' .* Did you mean 'Birchwood'"):
        read("Train,1\nAshby,10:00\nBirchwod,10:05\nCedar,10:10")


def test_rows_give_each_trip_its_car_and_speed(write):
    write(f"{DOWN_TABLE}Car,,7\nSpeed mph,,25\n\n{UP_TABLE}Car,,7\nSpeed,,5 m/s", "trips")
    trams = load(write(LINE)).trams
    assert [(each.car, each.speed) for each in trams] == [("7", 11.176), ("7", 5)]


def test_open_rails_commands(write):
    write(
        ";D1;;U1;N1;spare\n#path;a;;b;a;c\n#start;09:55;;10:15;00:10 $next;$static\n"
        "#speedkph;$max=36;;;;\nAshby $hold;10:00;$wait=U1;10:30;00:15;\nCedar;10:10;;10:20;00:25;\n"
        "#dispose;$forms=U1 /runround=r;;$forms=D1;;\n".encode("utf-16"),
        "trips",
    )
    located = load_located(write(LINE))
    down, up, night = located.plan.scenario.trams
    assert (down.speed, up.car, told(night)) == (10, "D1", "N1: Ashby 24:15, Cedar 24:25-")
    idle, ignored, forms = (each.cause for each in located.sources.doubts)
    assert idle.endswith("left out: spare") and ignored.endswith("ignored: $hold, $wait")
    assert forms.startswith("trip U1 is to form 'D1', but")


def test_scenario_that_knows_its_trips_by_number_keeps_those_ids(read):
    sheet, hold = "Train No,Ashby,Cedar\n7,10:00,10:10", "events: [{at: 0 s, do: hold, target: %s}]"
    assert read(sheet, LINE + hold % "trip-1")[0][0].startswith("trip-1:")
    assert read(sheet, LINE + hold % "7")[0][0].startswith("7:")


@pytest.mark.parametrize(
    ("name", "trips"),
    [("printed.csv", 2), ("jmri-style.csv", 2), ("open-rails-style.timetable-or", 2),
     ("request-stop.csv", 1), ("half-minute.csv", 1)],
)  # fmt: skip
def test_sheet_with_stations_down_the_side_runs_to_time(tmp_path, caplog, name, trips):
    shutil.copytree(CASES / "stations-down-the-side", tmp_path, dirs_exist_ok=True)
    line = tmp_path / "line.yaml"
    line.write_text(line.read_text().replace("printed.csv", name))
    played = Played(load(line))
    arrivals = [trip["completed"] % 3600 for trip in played.summary["trips"]]
    assert arrivals == pytest.approx([11 * 60] * trips, abs=10)
    assert not played.kinds and not caplog.records


def test_heading_with_full_width_brackets_gives_the_speed():
    loaded = load(CASES / "heading-dropped/line.yaml")
    assert loaded.trams[0].speed == pytest.approx(60 / 3.6)
    assert Played(loaded).summary["trips"][0]["completed"] == pytest.approx(240, abs=10)


def test_run_also_names_what_it_ignored(write):
    write("Train,Ashby,Cedar,Driver\n1,10:00,10:10,Ann", "trips")
    done = trolleywire("run", write(LINE), "--json")
    assert done.returncode == 0
    assert re.fullmatch(r"warning: .*trips:2: the column 'Driver'.*\n", done.stderr)
