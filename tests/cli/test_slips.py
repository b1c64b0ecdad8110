"""What `check` says of likely slips in a network or a netlist."""

import json
import re
from pathlib import Path

import pytest
import yaml

from trolleywire.circuits.library import bundled_netlist, bundled_systems
from trolleywire.simulation.loading.warnings import netlist_warnings

CASES = Path(__file__).parent / "slip_cases"
NETLIST = (CASES / "dangling-node-netlist.yaml").read_text()
SOUND = NETLIST.replace("[rr, re]", "[r, re]")


@pytest.fixture
def check(command):
    return lambda path: command("check", path).stderr.splitlines()


@pytest.fixture
def line(check, write):
    def line(hops, more=""):
        ends = (hop.split("-") for hop in hops.split())
        sections = (
            f"{{id: s{n}, from: {a}, to: {b}, length: 1 km}}" for n, (a, b) in enumerate(ends)
        )
        return check(write(f"duration: 1 h\nnetwork:\n  sections: [{', '.join(sections)}]\n{more}"))

    return line


def test_misspelt_loop_that_splits_the_line_is_named(check):
    (warning,) = check(CASES / "misspelt-loop-splits-line.yaml")
    assert warning.endswith(
        ":6: the line is in two pieces: no track joins lake to lakee. Did you mean 'lake' for 'lakee'?"
    )


def test_name_that_is_used_more_is_the_one_suggested(line):
    (warning,) = line("depot-lkae lake-park lake-zoo")
    assert warning.endswith("Did you mean 'lake' for 'lkae'?")


def test_pieces_that_all_have_trips_are_warned_of_only_for_a_misspelling(line):
    trips = "trams: [{id: 1, route: [depot, lake]}, {id: 2, route: [%s, park]}]"
    assert line("depot-lake zoo-park", trips % "zoo") == []
    assert len(line("depot-lake lakee-park", trips % "lakee")) == 1
    (warning,) = line("depot-lake zoo-park", "trams: [{id: 1, route: [depot, lake]}]")
    assert "two pieces" in warning and "Add the section" in warning


def test_ring_cut_by_a_misspelling_is_named(line):
    (warning,) = line("depot-lake lake-park park-depott")
    assert "ends at both depot and depott" in warning
    assert line("platform_1-lake lake-platform_2") == []


def test_substation_that_feeds_nothing_and_a_section_of_a_few_metres_are_named(check, write):
    short, idle = check(
        write(
            "duration: 1 h\nnetwork:\n  signalling: none\n  substations: [{id: east}]\n"
            "  sections: [{id: s1, from: a, to: b, length: 2 m}]"
        )
    )
    assert ":5: section s1 is only 2 m long" in short and ":4: substation east feeds" in idle


@pytest.mark.parametrize("name", ["dangling-node.yaml", "dangling-node-netlist.yaml"])
def test_node_that_touches_one_part_is_named_once(check, name):
    found = [each for each in check(CASES / name) if "opposing" not in each]
    assert [re.sub(r".*netlist\.yaml:", "", each) for each in found] == [
        "14: in box a, node 'r' touches only back, which can carry no current. Did you mean 'rr'?",
        "15: in box a, node 'rr' touches only red, which can carry no current. Did you mean 'r'?",
    ]


def test_netlist_within_a_scenario_is_checked_too(line):
    found = line("a-b", f"netlists:\n  mine: {json.dumps(yaml.safe_load(NETLIST))}")
    assert [":5: in box a, node 'r" in each for each in found] == [True, True]


def test_node_that_a_cable_reaches_is_not_alone(check, write):
    lamp = "      - {id: tell, kind: lamp, between: [far, earth], ohms: 250 ohm, lit_from: 0.3 A}\nboxes:"
    text = SOUND.replace("boxes:", lamp, 1)
    assert len(check(write(text))) == 1
    assert check(write(text.replace("wires:", "wires:\n      tell: [far, far]"))) == []
    (warning,) = check(write(text.replace("wires:", "wires:\n      tell: [far, line]")))
    assert "in box b, node 'far'" in warning


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("[re, earth]", "[re, re]", "both ends of RE are on node 're'"),
        ("trolley", "trolly", "Did you mean 'trolley'?"),
        ("part: restoring", "part: setting", "contactor restoring is nowhere on the track"),
        ("id: red", "id: redd", "no lamp shows 'red', which means stop. Did you mean 'redd'?"),
    ],
)
def test_other_slip_in_a_netlist_is_named(check, write, old, new, said):
    (warning,) = check(write(SOUND.replace(old, new)))
    assert said in warning


def test_no_bundled_netlist_is_warned_of_falsely():
    found = {
        (name, each.cause.split(",")[1])
        for name in bundled_systems()
        for each in netlist_warnings(bundled_netlist(name))
    }
    # The unpaired signal has the standard box, whose contact for a partner is left spare.
    assert found <= {("apb-unpaired", " node 'release' touches only SR_release")}
