"""The boxes solve apart and exchange messages. ngspice solves the whole circuit. They must agree."""

import json
import random
import re
import subprocess
from itertools import pairwise

import pytest

from support import program, scenario, trolleywire
from trolleywire.circuits import box as box_solver
from trolleywire.circuits.library import build_system, bundled_netlist, bundled_systems
from trolleywire.files.load import validate
from trolleywire.schemas.scenario import Scenario
from trolleywire.simulation import InputError
from trolleywire.simulation.plan.build import make_plan
from trolleywire.studies.spice.deck import deck
from trolleywire.studies.spice.snapshot import find_circuit, moment, snapshots

TOLERANCE = 0.001
NO_CURRENT = 1e-7
FAULTS = ("break", "ground", "cross", "leak", "burn", "blow", "stick", "weld")
STATES = 12
TURNS = 16
"""More than `STATES`, since relays are chattering in some."""


def solve(text, folder):
    path = folder / "deck.cir"
    path.write_text(text, encoding="utf-8")
    command = [program("ngspice"), "-n", "-b", path]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, cwd=folder)
    assert done.returncode == 0, done.stderr
    assert not re.search("error|singular", done.stdout + done.stderr, re.IGNORECASE), done.stderr
    return {name: float(amps) for name, amps in re.findall(r"@(\w+)\[i\] = (\S+)", done.stdout)}


def network(name):
    """The least that a bundled system can be installed on."""
    system = build_system(bundled_netlist(name))
    if len(system.places) == 2:
        return {
            "signalling": name,
            "sections": [
                {"id": "s", "from": "x", "to": "y", "length": "3 km", "track": system.track}
            ],
        }
    sites = (*system.contactors, *system.entries, *system.guards)
    pairs = sorted({tuple(sorted(pair)) for site in sites for pair in pairwise(site.going)})
    ends = [place for pair in pairs for place in pair]
    return {
        "sections": [{"id": f"{a}_{b}", "from": a, "to": b, "length": "400 m"} for a, b in pairs],
        "places": [
            {"id": each, "kind": "junction"} for each in system.places if ends.count(each) > 1
        ],
        "circuits": [{"id": "c", "signalling": name, "places": {p: p for p in system.places}}],
    }


def disturbed(name, seed):
    """A run in which, every ten seconds, hands work the apparatus and faults come and go."""
    stream, written = random.Random(f"{name} {seed}"), {"network": network(name)}
    plan = make_plan(validate(Scenario, {**written, "duration": "1 s"}))
    targets, events = plan.targets, []
    levers = [
        (f"{box.id}.{part.id}", position)
        for box in plan.layout.boxes.values()
        for part in plan.layout.designs[box.design].parts
        if part.kind == "lever"
        for position in part.positions
    ]
    for start in range(0, 10 * TURNS, 10):
        events.append(
            {"at": f"{start} s", "do": "repair", "target": next(iter(plan.layout.circuits))}
        )
        for second in range(1, 5):
            at = {"at": f"{start + second} s"}
            if levers:
                lever, position = stream.choice(levers)
                events.append({**at, "do": "lever", "target": lever, "position": position})
            if contactors := list(targets.names("touch")):
                lasts = stream.choice(["0.4 s", "0.4 s", "6 s"])
                events.append(
                    {**at, "do": "touch", "target": stream.choice(contactors), "for": lasts}
                )
        choices = [(verb, target) for verb in FAULTS for target in targets.names(verb)]
        on_wires = [each for each in choices if each[0] in FAULTS[:4]]
        picked = [stream.choice(on_wires or choices)] if choices else []
        for verb, target in picked + stream.sample(choices, min(len(choices), stream.randrange(3))):
            fault = {"at": f"{start + 5} s", "do": verb, "target": target, "for": "4.9 s"}
            if verb == "cross":
                if not targets.fellows(target):
                    fault["do"] = "ground"
                else:
                    fault["with"] = stream.choice(targets.fellows(target))
            if verb in ("ground", "cross", "leak") and stream.random() < 0.5:
                fault["ohms"] = f"{stream.uniform(1, 3000):.0f} ohm"
            events.append(fault)
        if stream.random() < 0.2:
            volts = f"{stream.randint(100, 550)} V"
            events.append(
                {"at": f"{start + 5} s", "do": "low_voltage", "volts": volts, "for": "4 s"}
            )
    return make_plan(validate(Scenario, {**written, "duration": "5 min", "events": events}))


def compare(name, seed, folder):
    """Check `STATES` seeded states with faults, and return how many currents were not negligible."""
    plan = disturbed(name, seed)
    times = [10_000 * turn + 7777 for turn in range(TURNS)]
    taken = [
        each for each in snapshots(plan, find_circuit(plan.layout, None), times) if each.agreed
    ]
    assert len(taken) >= STATES
    flowing = 0
    for snapshot in taken[:STATES]:
        assert any(snapshot.faults.values())
        text, elements = deck(snapshot)
        solved = solve(text, folder)
        for box, inside in snapshot.boxes.items():
            assert {(box, part) for part in inside.amps} <= elements.keys()
        for (box, part), element in elements.items():
            theirs, ours = solved[element], snapshot.boxes[box].amps.get(part, 0)
            allowed = max(TOLERANCE * abs(theirs), NO_CURRENT)
            assert abs(ours - theirs) <= allowed, (name, seed, snapshot.t, box, part)
            flowing += abs(theirs) > 0.01
    return flowing


@pytest.fixture
def unrounded(monkeypatch):
    """Boxes publish a ten-thousandth of an ampere, which is too coarse for a railway relay."""
    monkeypatch.setattr(box_solver, "round", lambda value, places: value, raising=False)


@pytest.mark.parametrize("name", ["ballarat", "k2", "ballarat-depot", "tyers-key-token"])
def test_boxes_agree_with_ngspice(name, tmp_path, unrounded):
    assert compare(name, 0, tmp_path) > STATES


@pytest.mark.slow
@pytest.mark.parametrize("name", bundled_systems())
def test_boxes_of_every_bundled_netlist_agree_with_ngspice(name, tmp_path, unrounded):
    if name in ("staff-and-ticket", "staff-and-ticket-siding"):
        (taken,) = snapshots(plan := disturbed(name, 1), find_circuit(plan.layout, None), [7777])
        assert deck(taken).elements == solve(deck(taken).text, tmp_path) == {}  # it has no circuit
    else:
        assert compare(name, 1, tmp_path) + compare(name, 2, tmp_path) > 2 * STATES


def test_command_exports_the_moment_that_it_is_given(tmp_path):
    ohms = 60 + 257 + 3 + 257 + 750
    for at, amps in (("08:00:50", 600 / ohms), ("70 s", 0)):
        done = trolleywire("spice", "outage", "--at", at)
        assert done.returncode == 0, done.stderr
        assert solve(done.stdout, tmp_path)["r_s1_park_red"] == pytest.approx(amps, rel=1e-4)


def test_names_from_a_scenario_stay_text(tmp_path):
    name = "two\n.control\necho intruded\n.endc\n*# echo intruded"
    plan = make_plan(
        scenario(f"""
        name: {json.dumps(name)}
        duration: 5 s
        network:
          sections: [{{id: "$ (s;1)", from: "Café é", to: "Caf. .", length: 600 m}}]
        events: [{{at: 1 s, do: touch, target: "$ (s;1).Café é.setting"}}]
        """)
    )
    text, elements = deck(snapshots(plan, find_circuit(plan.layout, None), [3000])[0])
    assert [line for line in text.splitlines() if "intruded" in line] == text.splitlines()[:1]
    assert solve(text, tmp_path)[elements["$ (s;1).Caf. .", "red"]] == pytest.approx(
        0.452, abs=1e-3
    )


def test_deck_warns_while_news_is_between_the_boxes():
    plan = make_plan(
        scenario("""
        duration: 5 s
        network: {sections: [{id: s1, from: a, to: b, length: 600 m}]}
        events: [{at: 1 s, do: touch, target: s1.a.setting}]
        """)
    )
    early, late = snapshots(plan, find_circuit(plan.layout, "s1"), [1002, 2000])
    assert "on their way" in deck(early).text
    assert "on their way" not in deck(late).text


def test_bad_moments_and_sections_are_refused():
    plan = make_plan(
        scenario("""
        duration: 5 s
        network:
          sections:
            - {id: s1, from: a, to: b, length: 600 m}
            - {id: s2, from: b, to: c, length: 600 m}
        """)
    )
    with pytest.raises(InputError, match="give --section"):
        find_circuit(plan.layout, None)
    with pytest.raises(InputError, match="no signalled section 's3'"):
        find_circuit(plan.layout, "s3")
    with pytest.raises(InputError, match="is not a time"):
        moment(plan.scenario, "soon")
    with pytest.raises(InputError, match="after the scenario ends"):
        snapshots(plan, find_circuit(plan.layout, "s2"), [moment(plan.scenario, "6 s")])
