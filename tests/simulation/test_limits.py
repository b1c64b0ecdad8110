"""Past each limit the refusal is clear and cheap, and no netlist hangs a run."""

import io
import sys
import zipfile

import openpyxl
import pytest

from support import ROOT, Played, trolleywire
from trolleywire.schemas import limits
from trolleywire.simulation import InputError, load

BENCH = "duration: 1 h\nnetwork: {sections: [{id: s1, from: a, to: b, length: 600 m}]}\n"
MEMORY_CAP = 10**9


def long_line(sections):
    rows = (f"  - {{id: s{n}, from: {n}, to: {n + 1}, length: 1 km}}\n" for n in range(sections))
    return f"duration: 1 h\nnetwork:\n  signalling: none\n  sections:\n{''.join(rows)}"


def route(first, last):
    return f"[{', '.join(map(str, range(first, last + 1)))}]"


def laughs(seed):
    levels = (f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]\n" for n in range(1, 10))
    return f"l0: &l0 {seed}\n{''.join(levels)}"


def with_netlist(text):
    netlist = f"netlists:\n  mine:\n    name: mine\n    include: ballarat\n    {text}\n"
    return BENCH.replace("{sections", "{signalling: mine, sections") + netlist


def with_parts(*parts):
    return with_netlist(f"designs: {{end: {{like: end, parts: [{', '.join(parts)}]}}}}")


def zipped(name, block, blocks, **others):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for other, text in others.items():
            archive.writestr(f"{other}.txt", text)
        with archive.open(name, "w") as member:
            for _ in range(blocks):
                member.write(block)
    return stream.getvalue()


def big_boxes_on_a_long_line():
    netlists = with_parts(*(RESISTOR % n for n in range(190))).partition("netlists")
    return long_line(3000).replace("none", "mine") + "".join(netlists[1:])


def trams_of_every_length():
    trams = (f"{{id: {n}, route: *r, length: 10.{n} m}}" for n in range(1001, 2000))
    return f"{long_line(100)}trams: [{{id: 0, route: &r {route(0, 100)}}}, {', '.join(trams)}]"


def yards_all_along_a_line():
    places = ", ".join(f"{{id: {n}, roads: 20}}" for n in range(601))
    line = long_line(600).replace("none", "staff-and-ticket")
    return f"{line}  places: [{places}]\ntrams: [{{id: 0, route: {route(0, 600)}}}]"


def sparse_workbook():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in range(1, 200):
        book.active.cell(row, 16384, "x")
    book.save(stream)
    return stream.getvalue()


RESISTOR = "{id: r%d, kind: resistor, between: [in, out], ohms: 1 ohm}"
WIRES = ", ".join(f"w{n}: [in, out]" for n in range(33))
BOXES = ", ".join(f"{{id: {name}, design: end, at: a}}" for name in "abcdefghijklmnopq")
SERVICE = "services: [{id: up, route: %s, first: 0 s, last: %s, every: %s}]"
FAULT = "{do: power_off, every: 1 s}"
SCENARIOS = [
    (limits.FILE_BYTES, lambda: "#" * 8_000_001),
    (limits.NESTING, lambda: "[" * 1_000_000),
    (limits.NESTING, lambda: "- " * 100_000),
    (
        limits.NESTING,
        lambda: "0: &0 x\n" + "".join(f"{n + 1}: &{n + 1} [*{n}]\n" for n in range(99)),
    ),
    (limits.VALUES, lambda: laughs("ha")),
    (limits.VALUES, lambda: f"a: &a {'ha' * 1_000_000}\nb: [{'*a, ' * 1000}]"),
    (limits.VALUES, lambda: f"[{'1,' * 3_000_000}]"),
    (limits.SECTIONS, lambda: long_line(10_001)),
    (limits.TRIPS, lambda: BENCH + SERVICE % ("[a, b]", "300 d", "1 ms")),
    (limits.QUEUE, lambda: BENCH + SERVICE % ("[a, b]", "1 h", "5 s")),
    (limits.TRIP_HALTS, lambda: long_line(200) + SERVICE % (route(0, 200), "5 h", "1 s")),
    (limits.ROUTE_HALTS, lambda: BENCH + f"trams: [{{id: 1, route: [{'a, b, ' * 25_001}]}}]"),
    (limits.EVENTS, lambda: BENCH + f"events: [&e {{at: 1 s, do: power_off}}{', *e' * 20_000}]"),
    (limits.RANDOM_FAULTS, lambda: BENCH + f"random_faults: [{', '.join([FAULT] * 101)}]"),
    (limits.STRIKES, lambda: BENCH.replace("1 h", "300 d") + f"random_faults: [{FAULT}]"),
    (limits.PARTS, lambda: with_parts(*(RESISTOR % n for n in range(200)))),
    (limits.WIRES, lambda: with_netlist(f"cables: [{{from: a, to: b, wires: {{{WIRES}}}}}]")),
    (limits.BOXES, lambda: with_netlist(f"boxes: [{BOXES}]")),
    (limits.NETLIST_VALUES, lambda: with_netlist(f"stop: [{'red, ' * 20_000}]")),
    (limits.INSTALLED, big_boxes_on_a_long_line),
    (limits.ROUTE_HALTS, trams_of_every_length),
    (limits.ROAD_HALTS, yards_all_along_a_line),
]
SHEETS = [
    (limits.WORKBOOK_BYTES, lambda: zipped("xl/sharedStrings.xml", b" " * 1_000_000, 51)),
    (limits.CELLS, sparse_workbook),
    (limits.CELLS, lambda: "a,b\n" + ",\n" * 1_000_001),
    (limits.TRIPS, lambda: "a,b\n" + "8:00,8:05\n" * 20_001),
    (limits.CALLS, lambda: "a,b," * 500 + "\n" + ("8:00," * 1000 + "\n") * 51),
]
FEEDS = [
    (limits.PACKING, lambda: zipped("stop_times.txt", b"\n" * 1_000_000, 20)),
    (limits.ROW_LENGTH, lambda: zipped("routes.txt", b"x" * 1_000_000, 1, stop_times="")),
    (limits.FEED_ROWS, lambda: zipped("routes.txt", b"route_id\n" * 1000, 301, stop_times="")),
    (limits.FEED_BYTES, lambda: claiming_4_gigabytes(zipped("stop_times.txt", b"x", 1))),
]


def claiming_4_gigabytes(archive):
    size = archive.index(b"PK\x01\x02") + 24
    return archive[:size] + (2**32 - 2).to_bytes(4, "little") + archive[size + 4 :]


def cases(pairs):
    return pytest.mark.parametrize(("limit", "make"), pairs, ids=[limit.of for limit, _ in pairs])


def capped(*arguments):
    """The message of a command that must exit 2 within the memory cap."""
    if sys.platform != "linux":
        pytest.skip("needs Linux to cap memory")
    import resource

    done = trolleywire(
        *arguments, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP,) * 2)
    )
    assert done.returncode == 2 and done.stderr.count("\n") == 1, done.stderr[-1000:]
    return done.stderr


def stated(limit):
    return f"limit of {limit.most:,} {limit.of}"


@pytest.mark.slow
@cases(SCENARIOS)
def test_scenario_past_a_limit_is_refused_under_the_cap(write, limit, make):
    assert stated(limit) in capped("check", write(make().encode()))


@pytest.mark.slow
@cases(SHEETS)
def test_sheet_past_a_limit_is_refused_under_the_cap(write, limit, make):
    write(make(), "trips")
    assert stated(limit) in capped("check", write(BENCH + "timetable: trips"))


@pytest.mark.slow
@cases(FEEDS)
def test_feed_past_a_limit_is_refused_under_the_cap(write, tmp_path, limit, make):
    options = ["--route=1", "--date=2024-01-01", "--loops=a,b", f"--out={tmp_path / 'out.yaml'}"]
    assert stated(limit) in capped("import", "gtfs", write(make(), "feed.zip"), *options)


@pytest.mark.slow
def test_endless_file_is_refused_under_the_cap():
    assert stated(limits.FILE_BYTES) in capped("check", "/dev/zero")


@pytest.mark.slow
def test_file_that_is_all_mistakes_is_refused_under_the_cap(write):
    text = BENCH.replace("}]}", f"}}], places: [&p {{id: a/, length: x}}{', *p' * 150_000}]}}")
    assert "MQTT topic" in capped("check", write(text))


@pytest.mark.parametrize("text", [laughs("ha"), "[" * 100_000], ids=["aliases", "nesting"])
def test_yaml_bomb_is_refused(write, text):
    with pytest.raises(InputError, match=r"line\.yaml:\d+: this goes past the limit"):
        load(write(text))


def test_every_limit_is_tested_and_stated_in_the_reference():
    page = (ROOT / "docs/scenarios.md").read_text(encoding="utf-8")
    every = {each for each in vars(limits).values() if isinstance(each, limits.Limit)}
    assert every == {limit for limit, _ in SCENARIOS + SHEETS + FEEDS}
    assert [each for each in every if f"| {each.most:,} | {each.of} |" not in page] == []


def test_floating_parts_change_nothing(write):
    touch = "events: [{at: 1 s, do: touch, target: s1.a.setting}]"
    adrift = "{id: adrift, kind: lamp, between: [x, y], ohms: 1 ohm, lit_from: 1 mA}"
    played = Played(load(write(with_parts(adrift) + touch)))
    assert (played.lit("s1.a"), played.lit("s1.b")) == (["green"], ["red"])


def test_dead_short_blows_the_fuse(write):
    short = "{id: short, kind: resistor, between: [fused, earth], ohms: 0.000001 ohm}"
    claim = "expect: [{at: 1 s, box: s1.a, part: fuse, position: blown}]"
    assert Played(load(write(with_parts(short) + claim))).summary["expectations"][0]["ok"]


def test_relay_that_buzzes_for_a_month_is_reported(write):
    buzzer = (
        "{id: Z, kind: relay, between: [z, earth], ohms: 600 ohm, picks_at: 0.5 A,"
        " drops_at: 0.2 A, picks_in: 1 ms, drops_in: 1 ms}",
        "{id: back, kind: contact, between: [trolley, z], of: Z, when: [down]}",
    )
    played = Played(load(write(with_parts(*buzzer).replace("1 h", "30 d"))))
    assert played.summary["simulated_s"] == 30 * 86400
    assert [each["relay"] for each in played.on("box/s1.a/buzz")] == ["Z"]
