"""Timetables as a museum keeps them."""

import datetime
import io

import openpyxl
import pytest

from support import Played
from trolleywire.schemas.scenario import Scenario
from trolleywire.simulation import load
from trolleywire.simulation.plan.build import make_plan

LINE = """\
start: "12:00"
duration: 14 h
network:
  sections:
    - {id: s1, from: depot, to: lake, length: 600 m, stops: [{id: zoo, at: 300 m}]}
    - {id: s2, from: lake, to: 3, length: 600 m}
  places:
    - {id: 3, name: Główna}
"""
CLEAN = """\
Trip,Car,Depot,Lake,Główna
up,27,13:05,13:10,13:15
down,27,13:50,13:45,13:40
"""
ROWS = [line.split(",") for line in CLEAN.splitlines()]
BY_HAND = """
trams:
  - {id: up, car: 27, route: [depot, lake, 3], depart: "13:05",
     calls: [{at: lake, depart: "13:10"}, {at: 3, arrive: "13:15"}]}
  - {id: down, car: 27, route: [3, lake, depot], depart: "13:40",
     calls: [{at: lake, depart: "13:45"}, {at: depot, arrive: "13:50"}]}
"""


def workbook(times=str, number_format=None, sheets=("Sunday",), rows=ROWS):
    """The rows as xlsx, with each time as `times` makes it."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    book.create_sheet("About").append(["Kept by the traffic manager"])
    for title in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([times(x) if ":" in x else int(x) if x.isdigit() else x for x in row])
        for row in sheet["C2:E3"] if number_format else ():
            for cell in row:
                cell.number_format = number_format
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def since_midnight(text):
    return datetime.timedelta(hours=int(text[:2]), minutes=int(text[3:]))


SEMICOLONS = CLEAN.replace(",", ";")
VARIANTS = {
    "clean": CLEAN,
    "byte-order mark and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "Unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "Windows code page": CLEAN.encode("cp1250"),
    "semicolons and decimal commas": SEMICOLONS.replace(":", ","),
    "separator line": f"sep=;\n{SEMICOLONS}",
    "title": f"Sundays, holidays, and galas, 1937\nIssued;9:30\n\n{SEMICOLONS}",
    "empty rows and remarks": CLEAN.replace("\nd", "\n\n,,,,\nAfternoon\nd") + "* if fine\n",
    "case and spaces": CLEAN.replace(",", " , ").replace("Lake", "LAKE").replace("Car", "car no."),
    "quotes": "\n".join(",".join(f'"{cell}"' for cell in row) for row in ROWS),
    "id for a heading": CLEAN.replace("Główna", "3"),
    "accents left off": CLEAN.replace("Główna", "Glowna"),
    "columns reversed": "\n".join(",".join(row[::-1]) for row in ROWS),
    "columns shuffled": "\n".join(",".join(row[at] for at in (3, 0, 4, 2, 1)) for row in ROWS),
    "other columns": CLEAN.replace("\n", ",Driver,Note\n", 1).replace(
        "13:15", "13:15,Ann,by 13:00"
    ),
    "points": CLEAN.replace(":", "."),
    "no marks": CLEAN.replace(":", ""),
    "twelve-hour": "Trip,Car,Depot,Lake,3\nup,27,1:05 pm,1.10pm,1:15:00 PM\ndown,27,1:50 pm,1:45 pm,1:40 pm",
    "car as a float": CLEAN.replace("27", "27.0"),
    "a table for each way": CLEAN.partition("down")[0]
    + "Trip,Car,3,Lake,Depot\ndown,27,13:40,13:45,13:50",
    "xlsx text": workbook(),
    "xlsx times": workbook(datetime.time.fromisoformat),
    "xlsx durations": workbook(since_midnight),
    "xlsx dates with times": workbook(
        lambda text: datetime.datetime(2024, 5, 5) + since_midnight(text)
    ),
    "xlsx times that lost their format": workbook(
        lambda text: since_midnight(text).seconds / 86400
    ),
    "xlsx numbers like 13.50": workbook(lambda text: float(text.replace(":", ".")), "0.00"),
}


@pytest.fixture
def timetabled(write):
    def timetabled(content, keys=""):
        name = write(content, "trips.xlsx" if content[:2] == b"PK" else "trips.csv").name
        return (
            f"{LINE}timetable: {{file: {name}, {keys}}}\n" if keys else f"{LINE}timetable: {name}\n"
        )

    return timetabled


@pytest.fixture
def trams(write, timetabled):
    return lambda *sheet: load(write(timetabled(*sheet))).model_dump(exclude_defaults=True)["trams"]


@pytest.mark.parametrize("variant", VARIANTS)
def test_sheet_gives_the_trips_that_could_be_written_by_hand(write, timetabled, variant):
    assert load(write(timetabled(VARIANTS[variant]))) == load(write(LINE + BY_HAND))


def test_trams_keep_the_times_of_the_sheet_once_it_is_gone(write, timetabled, tmp_path):
    loaded = load(write(timetabled(CLEAN)))
    (tmp_path / "trips.csv").unlink()
    assert Scenario.model_validate(loaded.model_dump(mode="json")) == loaded
    played = Played(loaded)
    assert [each["t"] for each in played.on("tram/27/call")] == pytest.approx(
        [65 * 60, 70 * 60, 100 * 60, 105 * 60], abs=3
    )
    arrivals = [trip["completed"] for trip in played.summary["trips"]]
    assert arrivals == pytest.approx([75 * 60, 110 * 60], abs=5)


def test_short_and_passing_trips_take_their_route_from_the_line(trams):
    short, express = trams("Depot,Zoo,Lake,3\n,,13:05,13:10\n14:10,-,|,14:00\n")
    assert (short["id"], short["route"]) == ("trip-1", ("lake", "3"))
    assert (express["id"], express["route"]) == ("trip-2", ("3", "lake", "depot"))


def test_calls_in_the_same_minute_keep_the_order_of_the_line(trams):
    (down,) = trams("Depot,Zoo,Lake,3\n13:07,13:05,13:05,13:00\n")
    assert [call["at"] for call in down["calls"]] == ["lake", "zoo", "depot"]


def test_trip_may_run_past_midnight(trams):
    (last,) = trams("Depot,Lake,3\n00:05,00:00,23:55\n")
    assert (last["depart"], last["calls"][-1]) == (
        "23:55:00",
        {"at": "depot", "arrive": "24:05:00"},
    )


@pytest.mark.parametrize(
    "header", ["Depot,Lake arr.,Lake (dep),3", "Depot,Lake,,3\ndep,arr,dep,arr"]
)
def test_loop_may_have_a_column_for_arrival_and_one_for_departure(trams, header):
    up, down = trams(f"{header}\n13:00,13:04,13:06,13:10\n14:10,14:06,14:04,14:00\n")
    assert up["calls"][0] == {"at": "lake", "arrive": "13:04:00", "depart": "13:06:00"}
    assert down["calls"][0] == {"at": "lake", "arrive": "14:04:00", "depart": "14:06:00"}


@pytest.mark.parametrize("turn", ["Lake", "Zoo"])
def test_header_may_go_out_and_back(write, timetabled, turn):
    loaded = load(write(timetabled(f"Depot,{turn},Depot\n13:00,13:05,13:10\n")))
    assert loaded.trams[0].route == ("depot", turn.lower(), "depot")
    assert Played(loaded).all_arrived


def test_speed_comes_from_its_column_or_else_from_the_scenario(trams):
    sheet = "Depot;Lake;Speed (km/h)\n13:00;13:05;22,5\n14:00;14:05;\n15:00;15:05;4 m/s\n"
    assert [tram["speed"] for tram in trams(sheet, "speed: 5 m/s")] == [
        "6.25 m/s",
        "5 m/s",
        "4 m/s",
    ]


def test_code_page_is_settled_by_the_names_of_the_loops_or_by_the_scenario(write, refusal):
    write("Депо,Парк\n13:00,13:05\n".encode("cp1251"), "trips.csv")
    line = "duration: 9 h\nnetwork: {sections: [{id: s, from: Депо, to: Парк, length: 1 km}]}\n"
    assert load(write(f"{line}timetable: trips.csv")).trams[0].route == ("Депо", "Парк")
    write("Depot,Lake,Trip\n13:00,13:05,Первый".encode("cp1251"), "trips.csv")
    assert "`encoding: " in refusal(f"{LINE}timetable: trips.csv").remedy
    named = f"{LINE}timetable: {{file: trips.csv, encoding: windows-1251}}"
    assert load(write(named)).trams[0].id == "Первый"


def test_workbook_of_several_timetables_needs_one_named(trams, timetabled, refusal):
    book = workbook(sheets=("Saturday", "Sunday"))
    assert "sheet: Saturday" in refusal(timetabled(book)).remedy
    assert refusal(timetabled(book, "sheet: Sundy")).remedy == "Did you mean 'Sunday'?"
    assert len(trams(book, "sheet: sunday")) == 2


MISTAKES = [
    (CLEAN.replace("Lake", "Lkae"), 2, "names no loop", "'lake'"),
    (CLEAN.replace("Car", "Sped"), 1, "not a known column", "'speed'"),
    (CLEAN.replace("Trip", "Tram"), 1, "give the same thing", "note"),
    (CLEAN.replace("13:45", "13:54"), 3, "do not follow the line", "Correct"),
    (CLEAN.replace("13:45", "#REF!"), 3, "under 'Lake', '#REF!' is not a time", "08:05"),
    (CLEAN.replace("13:50", "13.5"), 3, "ambiguous", "colon"),
    (CLEAN.replace("13:05,13:10,13:15", "12:55,1:00,1:05"), 2, "hours pass", "pm"),
    (
        "Depot,Lake\n11:05,11:10",
        2,
        "before the scenario starts",
        "pm",
    ),
    (CLEAN.replace("13:10,13:15", ","), 2, "two places", "Add one"),
    (CLEAN.replace(",13:15", ","), 3, "car 27 is at lake", "where the one before it ends"),
    (CLEAN.replace("down", "up"), 3, "more than one trip 'up'", "Rename"),
    (CLEAN.replace("down", "down/2"), 3, "MQTT topic", "Leave out"),
    (CLEAN.replace("up", '"up'), 2, "quote is not closed", '"'),
    ("Trip,Here,There\nup,13:05,13:10\n", 1, "no header", "a row to each trip"),
    (CLEAN.splitlines()[0], 1, "no trips", "Add a row"),
    ("", 1, "empty", "a row to each trip"),
    (workbook(lambda text: "=A1+1" if text == "13:45" else text), 3, "=A1+1", "save it"),
    (workbook()[:900], None, "not an xlsx workbook", "save it"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", None, "old xls", "save it as xlsx"),
]


@pytest.mark.parametrize(
    ("sheet", "line", "cause", "remedy"), MISTAKES, ids=[each[2] for each in MISTAKES]
)
def test_mistake_is_named_with_its_row(timetabled, refusal, sheet, line, cause, remedy):
    error = refusal(timetabled(sheet))
    assert "trips." in error.file
    assert (error.line, cause in error.cause, remedy in error.remedy) == (line, True, True), error


def test_timetable_gives_its_trips_a_traction(write):
    write(CLEAN, "trips.csv")
    loaded = load(write(LINE + "timetable: {file: trips.csv, traction: Steam}"))
    (car,) = make_plan(loaded).layout.trams.values()
    assert (car.traction, car.kind) == ("steam", "train")
