"""The explorer's short cuts, held against the simulator, and its sense of time against brute force."""

import random

import pytest

from support import Played
from trolleywire.circuits.mechanisms import describe
from trolleywire.files.load import validate
from trolleywire.schemas.scenario import Scenario
from trolleywire.studies.verify.apparatus import Apparatus, Move
from trolleywire.studies.verify.section import SectionUnderTest
from trolleywire.studies.verify.timing import RealTimes
from trolleywire.studies.verify.trace import settled
from trolleywire.studies.verify.verdicts import Bounds, Judge


@pytest.mark.parametrize("system", ["ballarat", pytest.param("k2", marks=pytest.mark.slow)])
def test_explorer_and_simulator_agree_on_lamps_and_counts_under_every_fault(system):
    bench = SectionUnderTest(system, 600, {})
    apparatus, compared = Apparatus(bench.layout), 0
    faults = list(bench.every_fault.values())
    for number, fault in enumerate(faults):
        if fault.verb == "miss":  # a touch by hand never misses
            continue
        stream, node = random.Random(number), apparatus.rest
        strikes, events, expected = stream.randrange(3), [], []
        for turn in range(5):
            if turn == strikes:
                events.append({"at": f"{3 * turn + 1} s", **dict(fault.event)})
                node = settled(node.under(apparatus.condition(frozenset([fault]))))
            contactor = stream.choice(list(bench.layout.contactors.values()))
            events.append({"at": f"{3 * turn + 2} s", "do": "touch", "target": contactor.id})
            node = settled(node, apparatus.move(contactor.box, contactor.part, "closed"))
            if node.pulls:  # where chatter leaves it is a matter of milliseconds
                break
            node = settled(node, apparatus.move(contactor.box, contactor.part, "open"))
            expected.append((3 * turn + 3.5, node))
        played = Played(validate(Scenario, bench.scenario({"duration": "20 s", "events": events})))
        for t, node in expected:
            for box, name in enumerate(apparatus.names):
                assert tuple(played.lit(name, t)) == node.lit[box], (fault.name, t)
                if system == "k2":
                    wheel = apparatus.circuits[box].index["wheel"]
                    count = played.at(f"box/{name}/state", t)["positions"]["wheel"]
                    assert count == describe(node.position(box, wheel)), (fault.name, t)
                compared += 1
    assert compared > 7 * len(faults)


def test_mirror_image_of_a_case_gets_the_answer_that_a_search_gives():
    judge, searching = (Judge(SectionUnderTest("k2", 600, {}), Bounds(trams=2)) for _ in range(2))
    searching.mirror = lambda faults: faults
    for name in ("blow b.fuse1", "stick b.magnet6", "burn b.green_left"):
        faults = frozenset([judge.bench.every_fault[name]])
        copied, searched = judge.judge(faults), searching.judge(faults)
        assert (copied.states, searched.states > 0) == (0, True)
        assert (copied.verdict, copied.hazards) == (searched.verdict, searched.hazards)


class Timers:
    """Stands in for a state of the apparatus: some relays on their way, which affect nothing."""

    def __init__(self, pulls):
        self.pulls = pulls

    def prompt(self):
        return self

    def onward(self):
        return [Timers({k: v for k, v in self.pulls.items() if k != move}) for move in self.pulls]


def orders_by_zones(first, second):
    """The orders in which relays finish, if the second lot start at any moment after the first."""
    timing, found = RealTimes(slack=0), set()

    def go(moment, order, waiting):
        if waiting:
            go(timing.disturbed(moment, Timers(moment[0].pulls | waiting)), order, {})
        elif not moment[0].pulls:
            found.add(order)
        for then, move in timing.onward(moment).items():
            go(then, (*order, move), waiting)

    go(timing.begin(Timers(first)), (), second)
    return found


@pytest.mark.parametrize("seed", range(10))
def test_zones_allow_exactly_the_orders_that_some_moment_of_arrival_gives(seed):
    lengths = random.Random(seed).sample([10, 20, 40, 80, 160, 320], 5)
    pulls = [(Move(0, part, "up"), takes) for part, takes in enumerate(lengths)]
    first, second = dict(pulls[:3]), dict(pulls[3:])
    expected = set()
    for start in range(0, 400, 5):
        due = first | {move: start + takes for move, takes in second.items()}
        for tie in (1, -1):
            expected.add(tuple(sorted(due, key=lambda move: (due[move], tie * move.part))))
    assert orders_by_zones(first, second) == expected
