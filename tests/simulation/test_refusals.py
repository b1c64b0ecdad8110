"""A bad scenario is refused with its file, line, cause and remedy."""

import pytest

from support import trolleywire
from trolleywire.simulation import InputError, load

GOOD = """\
duration: 10 min
network:
  signalling: ballarat
  sections:
    - {id: s1, from: city, to: park, length: 600 m}
    - {id: s2, from: park, to: lake, length: 700 m, stops: [{id: zoo, at: 200 m}]}
trams:
  - id: t1
    route: [city, park, lake]
    depart: "08:01"
    calls: [{at: park, depart: "08:04"}]
events:
  - {at: 60 s, do: break, target: s1.line1, for: 5 s}
"""

MISTAKES = [
    ("duration", "duraton", 1, "'duraton' is not a known key", "'duration'"),
    ("length: 700", "lenght: 700", 6, "'lenght' is not a known key", "'length'"),
    ("    depart", '    depart: "08:02"\n    depart', 11, "repeated from line 10", "Keep one"),
    ("    depart", '    Depart: "08:02"\n    depart', 11, "repeated", "Keep one"),
    ("from: city", "from: city, origin: park", 5, "'from' is repeated", "Keep one"),
    ("length: 600 m", "length:600 m", 5, "not a known key", "space after the colon"),
    ("id: s1", "id: s1, name: High St, north", 5, "'north' is not", "quotes"),
    ("duration: 10 min\n", "", 1, "'duration' is missing", "Add it"),
    (", length: 700 m", "", 6, "'length' is missing", "Add it"),
    ("for: 5 s", "for: ", 13, "'for' has no value", "remove it"),
    ("600 m", "600", 5, "'600' is not a length", "660 yd"),
    ("600 m", "1,200 m", 5, "ambiguous", "the one that you mean"),
    ("600 m", "-600 m", 5, "out of range", "1,000,000 m"),
    ("10 min", ".inf", 1, "not a span of time", "5 min"),
    ('"08:01"', "8.1", 10, "ambiguous", "colon"),
    ('"08:01"', "7:00", 10, "before the scenario starts", "earlier `start`"),
    ("duration", "format: 2\nduration", 1, "format cannot be '2'", "later Trolleywire"),
    ("duration", "seed: many\nduration", 1, "whole number, not 'many'", "like 3"),
    ("ballarat", "balarat", 3, "no signalling system 'balarat'", "'ballarat'"),
    ("ballarat", "q.yml", 3, "no netlist file", "path"),
    ("id: s2", "id: s1", 6, "more than one section 's1'", "Rename"),
    ("id: zoo", "id: Park", 6, "more than one place or stop 'park'", "Rename"),
    ("at: 200 m", "at: 800 m", 6, "beyond the end", "Measure"),
    ("[city, park, lake]", "[city, prak]", 9, "no place or stop 'prak'", "'park'"),
    ("[city, park, lake]", "[city, lake]", 9, "no section joins", "Next to city: park"),
    ("[city, park, lake]", "city", 9, "should be a list", "[a, b]"),
    ("[city, park, lake]", "[city]", 9, "too few", "at least 2"),
    ("at: park,", "at: pork,", 11, "no place or stop 'pork'", "'park'"),
    ('"08:04"', '"08:00"', 11, "run backwards", "Correct"),
    (', depart: "08:04"', "", 11, "has no time", "`depart`"),
    ("do: break", "do: brake", 13, "do cannot be 'brake'", "'break'"),
    ("  signalling", "\tsignalling", 3, "not valid YAML", "spaces, not tabs"),
    ("600 m}", "600 m", 5, "not valid YAML", "brackets"),
    ('"08:01"', "'08:01", 10, "not valid YAML", "quotes"),
    ("duration", "name: Note: this\nduration", 1, "not valid YAML", "quotes"),
    ("[city, park, lake]", "*down", 9, "no anchor &down", "quotes"),
    ("[city, park, lake]", "&r [city, *r]", 9, "no anchor &r", "quotes"),
    ("id: t1", "id: !t1 x", 8, "YAML tag", "quotes"),
    ("id: t1", "id: t\x07", 8, "control character", "Delete"),
    ("events", "---\nevents", 12, "second document", "---"),
    (GOOD, "# nothing yet\n", 1, "empty", "trolleywire new"),
    (GOOD, "just some words\n", 1, "the scenario should be keys and values", "key: value"),
]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause", "remedy"), MISTAKES, ids=[each[3] for each in MISTAKES]
)
def test_mistake_is_named_with_its_line(refusal, old, new, line, cause, remedy):
    assert old in GOOD
    error = refusal(GOOD.replace(old, new, 1))
    assert error.file.endswith("line.yaml")
    assert (error.line, cause in error.cause, remedy in error.remedy) == (line, True, True), error


def test_line_is_found_under_keys_in_another_case(refusal):
    assert refusal(GOOD.replace("sections", "Sections").replace("id: s2", "id: s1")).line == 6


@pytest.mark.parametrize(
    ("fault", "nearest"),
    [
        ("do: break, target: s1.lien1", "s1.line1"),
        ("do: burn, target: s2.lake.gren", "s2.lake.green"),
        ("do: weld, target: s1.cty.C", "s1.city.C"),
        ("do: touch, target: s1.city.seting", "s1.city.setting"),
        ("do: power_off, target: mian", "main"),
        ("do: hold, target: t11", "t1"),
        ("do: cross, target: s1.line1, with: s1.line3", "s1.line2"),
    ],
)
@pytest.mark.parametrize("key", ["events:\n  - {at: 60 s,", "random_faults:\n  - {every: 60 s,"])
def test_fault_aimed_at_nothing_suggests_the_nearest_name(refusal, key, fault, nearest):
    error = refusal(f"{GOOD.partition('events')[0]}{key} {fault}}}\n")
    assert (error.line, error.remedy) == (13, f"Did you mean '{nearest}'?")


@pytest.mark.parametrize("mark", "/+#")
@pytest.mark.parametrize("name", ["id: s1", "from: city", "id: t1", "id: zoo"])
def test_name_that_would_break_a_topic_is_refused(refusal, name, mark):
    assert "MQTT topic" in refusal(GOOD.replace(name, f"{name}{mark}x")).cause


def test_mistake_in_a_netlist_is_named_in_that_file(write, refusal):
    write("name: mine\ninclude: ballarat\nwire_dealy: 1 ms\n", "mine.yaml")
    error = refusal(GOOD.replace("ballarat", "mine.yaml"))
    assert (error.file.endswith("mine.yaml"), error.line) == (True, 3)
    assert error.remedy == "Did you mean 'wire_delay'?"


def test_mistake_in_an_inline_netlist_is_named_with_its_line(refusal):
    inline = "netlists:\n  mine:\n    name: mine\n    include: ballarat\n    wire_delay: soon\n"
    assert refusal(GOOD + inline).line == 18


def test_missing_file_suggests_its_neighbour(write):
    with pytest.raises(InputError, match=r"Did you mean 'line\.yaml'"):
        load(write(GOOD).with_name("lien.yaml"))


@pytest.mark.parametrize("source", ["x" * 5000, "a\0b", "."], ids=["long", "nul", "folder"])
def test_impossible_path_is_refused(source):
    with pytest.raises(InputError, match=r"no file|folder"):
        load(source)


def test_message_is_short_and_safe_for_a_terminal(refusal):
    message = str(refusal(GOOD.replace("600 m", f'"\\e[2J{"x" * 100_000}"')))
    assert len(message) < 1500 and message.isprintable()


@pytest.mark.parametrize("verb", ["run", "check"])
def test_bad_scenario_exits_2_with_file_line_cause_and_remedy(write, verb):
    path = write(GOOD.replace("s1.line1", "s1.lien1"))
    done = trolleywire(verb, path)
    assert (done.returncode, done.stdout) == (2, "")
    assert (
        done.stderr == f"error: {path}:13: there is no wire 's1.lien1'. Did you mean 's1.line1'?\n"
    )
