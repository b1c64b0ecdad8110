"""Seeded random lines, timetables and faults."""

import json
import os
import random

import pytest

from support import play

SEEDS = range(int(os.environ.get("PROPERTY_SEEDS", 25)))
MINUTES = 150
STOPPED = {"no_power", "dewired", "failed", "held", "wrecked"}


def random_line(rng, systems=("ballarat", "ballarat", "k2", "k")):
    """A tree of loops, with trams that run along it and may turn back."""
    sections, neighbours = [], {"p0": []}
    for number in range(1, rng.randint(2, 6)):
        near = f"p{number - 1 if rng.random() < 0.75 else rng.randrange(number)}"
        ends = [near, f"p{number}"]
        neighbours[near].append(ends[1])
        neighbours[ends[1]] = [near]
        rng.shuffle(ends)
        section = {"id": f"s{number}", "from": ends[0], "to": ends[1]}
        section["length"] = f"{rng.choice([30, 120, 300, 600, 900])} m"
        section |= (
            {"track": "double"} if rng.random() < 0.15 else {"signalling": rng.choice(systems)}
        )
        sections.append(section)
    trams = []
    for number in range(rng.randint(2, 6)):
        route = [rng.choice(list(neighbours))]
        for _ in range(rng.randint(1, 5)):
            onward = [each for each in neighbours[route[-1]] if each not in route[-2:]]
            route.append(rng.choice(onward or neighbours[route[-1]]))
        trams.append(
            {
                "id": f"t{number}",
                "route": route,
                "depart": f"{rng.choice([0, 0, 60, rng.randrange(300_000) / 1000])} s",
                "speed": f"{rng.randint(12, 40)} km/h",
                "dwell": f"{rng.choice([0, 5, 20])} s",
                "reaction": f"{rng.choice([0, 1.5])} s",
                "length": f"{rng.choice([9.4, 10, 12])} m",
            }
        )
    return {
        "seed": rng.randrange(1000),
        "duration": f"{MINUTES} min",
        "network": {"sections": sections},
        "trams": trams,
    }


def random_faults(rng, line):
    signalled = any("signalling" in section for section in line["network"]["sections"])
    verbs = ["power_off", "power_dip", "low_voltage", "dewire", "fail", "hold", "speed", "pass_red"]
    if signalled:
        verbs += ["break", "ground", "cross", "leak", "delay", "lose", "burn", "blow", "stick"]
        verbs += ["weld", "touch", "miss", "bounce", "repair", "reset"]
    extras = {"low_voltage": {"volts": "300 V"}, "delay": {"by": "2 s"}, "lose": {"chance": 0.5}}
    return [
        {"do": verb, "every": f"{rng.choice([1, 4])} min", "last": "10 min"}
        | extras.get(verb, {})
        | (
            {}
            if verb in ("repair", "reset") or rng.random() < 0.15
            else {"for": f"{rng.choice([2, 90])} s"}
        )
        for verb in rng.sample(verbs, 4)
    ]


def held_up_by_a_fault(run, tram, last, asked=()):
    """Whether a tram is stopped by a fault, or waits, however indirectly, for one that is."""
    status = run.on(f"tram/{tram}/status")[-1]
    if status["doing"] in STOPPED:
        return True
    section = status.get("section") or status.get("box", "").split(".")[0]
    others = [status["other"]] if "other" in status else []
    if section and not others:
        others = [
            each
            for each in last
            if len(run.when(each, "entered", section)) > len(run.when(each, "left", section))
        ]
    return any(
        held_up_by_a_fault(run, each, last, (*asked, tram)) for each in others if each not in asked
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_without_faults_or_duplicates_trams_never_oppose(seed):
    run = play(json.dumps(random_line(random.Random(seed))))
    assert not run.kinds & {"opposing", "collision", "deadlock"}
    assert run.all_arrived


@pytest.mark.parametrize("seed", SEEDS)
def test_under_random_faults_no_tram_vanishes(seed):
    rng = random.Random(f"faults {seed}")
    line = random_line(rng)
    for leader, follower in zip(line["trams"][::2], line["trams"][1::2], strict=False):
        if rng.random() < 0.3:
            follower |= {
                "route": leader["route"],
                "depart": leader["depart"],
                "duplicate_of": leader["id"],
            }
    run = play(json.dumps(line | {"random_faults": random_faults(rng, line)}))
    jammed = {
        tram
        for each in run.summary["incidents"]
        if each["kind"] == "deadlock"
        for tram in each["trams"]
    }
    last = {tram["id"]: run.doings(tram["id"])[-1] for tram in line["trams"]}
    for trip in run.summary["trips"]:
        tram = trip["tram"]
        moves = [each["state"] for each in run.on(f"tram/{tram}/section")]
        if trip["completed"] is not None:
            assert moves.count("entered") == moves.count("left")
            assert (
                run.on(f"tram/{tram}/trip")[-1]["place"]
                == line["trams"][int(tram[1:])]["route"][-1]
            )
        else:  # it is accounted for: in a jam, or stopped by a fault, or behind one that is
            assert tram in jammed or held_up_by_a_fault(run, tram, last), tram
            assert (
                last[tram] in ("waiting_room", *STOPPED)
                or "path" in run.on(f"tram/{tram}/motion")[-1]
            )


@pytest.mark.parametrize("seed", range(5))
def test_a_distant_section_and_tram_change_no_other_run(seed):
    line = random_line(random.Random(seed))
    before = play(json.dumps(line))
    line["network"]["sections"].insert(0, {"id": "far", "from": "x", "to": "y", "length": "500 m"})
    line["trams"].insert(0, {"id": "a", "route": ["x", "y"]})
    after = play(json.dumps(line))

    def others(run):
        return [each for each in run.events if each["topic"].startswith("tram/t")]

    assert after.when("a", "left", "far")
    assert others(after) == others(before)
