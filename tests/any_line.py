"""Runs random lines, and says what went wrong on each.

As a script it runs many: `python tests/any_line.py FIRST LAST [--faults]`. With one seed, it prints
the scenario instead, for `trolleywire run`.
"""

import asyncio
import json
import sys
from collections import defaultdict
from functools import partial
from multiprocessing import Pool

from overlaps import overlaps
from random_lines import random_scenario, with_faults
from trolleywire.files.load import validate
from trolleywire.schemas.messages import Errand, Instruction, Motion, Status
from trolleywire.schemas.scenario import Scenario
from trolleywire.simulation.plan.build import make_plan
from trolleywire.simulation.runtime.run import play


def scenario_for(seed, faults):
    scenario = random_scenario(seed)
    if not faults:
        return scenario
    targets = make_plan(validate(Scenario, scenario)).targets

    def fits(verb):
        names = targets.names(verb)
        return any(map(targets.fellows, names)) if verb == "cross" else bool(names)

    return with_faults(scenario, seed, fits)


def complaints(seed, faults=False):
    return complaints_about(validate(Scenario, scenario_for(seed, faults)), faults)


def complaints_about(scenario, faults):
    """With faults, only that every trip finishes. Without, that nothing at all goes wrong."""
    plan = make_plan(scenario)
    motions, piloted, remedies = defaultdict(list), set(), []

    def watch(envelopes):
        for each in envelopes:
            message = each.message
            if type(message) is Motion:
                motions[each.subject].append((each.t / 1000, message))
            elif type(message) is Status and message.doing in ("piloted", "on_order"):
                piloted.add(each.subject)
            elif each.sender == "office" and (
                (type(message) is Instruction and message.says == "leave_line")
                or (type(message) is Errand and message.job != "put_back")
            ):
                remedies.append(f"{each.topic} at {each.t / 1000}")

    summary = asyncio.run(play(plan, watchers=[watch]))
    left = summary["trips_unfinished"] + summary["trips_not_started"]
    found = [f"unfinished {left}"] if left else []
    if faults:
        return found
    for each in summary["incidents"]:
        if not (each["kind"] == "unprotected" and piloted.issuperset(each["trams"])):
            found.append(
                f"{each['kind']} of {each['trams']} in {each.get('section')} at {each['t']}"
            )
    found += [f"overlap {each}" for each in overlaps(plan.layout, motions)]
    # Two K-2 cars that count in together spoil its count. Nothing else should need mending.
    counting = any(each.working == "counting" for each in plan.layout.circuits.values())
    if remedies and not (piloted and counting):
        found.append(f"needed {remedies[0]}")
    return found


def _try(seed, faults):
    try:
        return seed, complaints(seed, faults)
    except Exception as error:
        return seed, [f"{type(error).__name__}: {error}"]


if __name__ == "__main__":
    faults = "--faults" in sys.argv
    first, *last = (int(each) for each in sys.argv[1:] if each != "--faults")
    if not last:
        print(json.dumps(scenario_for(first, faults), indent=1))
        sys.exit()
    seeds, failed = range(first, last[0] + 1), 0
    with Pool() as pool:
        for seed, found in pool.imap_unordered(partial(_try, faults=faults), seeds):
            if found:
                failed += 1
                print(f"seed {seed}: {'; '.join(found[:3])}", flush=True)
    print(f"{len(seeds) - failed} passed, {failed} failed")
    sys.exit(bool(failed))
