"""The explorer's short cuts, held against the simulator, and its sense of time against brute force."""

import random

import pytest

from support import Played
from trolleywire.circuits.box import Conditions, Line, wire_fault
from trolleywire.circuits.mechanisms import describe, positions
from trolleywire.files.load import validate
from trolleywire.schemas.messages import Fault
from trolleywire.schemas.scenario import Scenario
from trolleywire.studies.verify.apparatus import Apparatus
from trolleywire.studies.verify.cases import Bounds
from trolleywire.studies.verify.nodes import Move
from trolleywire.studies.verify.section import SectionUnderTest
from trolleywire.studies.verify.symmetry import mirror_images
from trolleywire.studies.verify.timing import RealTimes
from trolleywire.studies.verify.trace import settled
from trolleywire.studies.verify.verdicts import Judge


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
            touch = {"do": "touch", "target": contactor.id, "for": f"{contactor.pulse or 0.4} s"}
            events.append({"at": f"{3 * turn + 2} s", **touch})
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


@pytest.mark.parametrize("system", ["apb-switch-out", "tyers-key-token", "ballarat-grenville"])
def test_islands_have_the_lamps_and_pulls_that_the_boxes_find_by_exchanging_terminals(system):
    bench = SectionUnderTest(system, 600, {})
    apparatus, stream = Apparatus(bench.layout), random.Random(1)
    wires = bench.faults(["break", "ground", "cross", "leak"])
    for fault in stream.sample(wires, 6):
        node = apparatus.rest.under(apparatus.condition(frozenset([fault])))
        for _ in range(8):
            box = stream.choice([n for n, each in enumerate(apparatus.circuits) if each.moving])
            number, part = stream.choice(list(enumerate(apparatus.circuits[box].moving)))
            if part.kind != "magazine":
                node = node.after(Move(box, number, stream.choice(positions(part))))
        solutions = solved_by_boxes(apparatus, node, fault)
        assert tuple(each.aspect.lit for each in solutions) == node.lit, fault.name
        assert node.pulls == {
            Move(box, part, to): takes
            for box, each in enumerate(solutions)
            for part, (to, takes) in each.urges.items()
        }


def solved_by_boxes(apparatus, node, fault):
    """Each box's solution in the simulation's way, once its neighbours have told it theirs."""
    layout = apparatus.layout

    def solve(name, deaf=None):
        lines = []
        for cable in map(layout.cables.get, layout.boxes[name].cables):
            if cable is deaf:
                lines.append(Line())
                continue
            far, wires = (
                cable.to if cable.origin == name else cable.origin,
                [w.id for w in cable.wires],
            )
            told = solve(far, cable).terminals[layout.boxes[far].cables.index(cable.id)]
            here = [fault.target.owner] * (fault.target.owner in wires)
            faults = tuple(wire_fault(Fault(action=fault.action), each, wires) for each in here)
            lines.append(Line(told, faults, cable.origin == name))
        number = apparatus.names.index(name)
        return apparatus.circuits[number].solve(
            Conditions(node.boxes[number].state, 600, tuple(lines))
        )

    return [solve(name) for name in apparatus.names]


@pytest.mark.parametrize(
    ("system", "values", "step"), [("k2", {}, 3), ("apb-normally-stop", {"pairs": "1"}, 3)]
)
def test_answer_taken_from_a_mirror_image_or_a_like_fault_is_the_one_that_a_search_gives(
    system, values, step
):
    bench = SectionUnderTest(system, 600, values)
    judge, searching = (Judge(bench, Bounds(trams=2)) for _ in range(2))
    searching.mirror, searching._alike = (lambda faults: faults), (lambda faults: None)
    for each in (judge, searching):  # that the ways to danger play is shown elsewhere
        each.model.replays = lambda trace: iter(())
    mirrored = merged = 0
    for fault in bench.faults()[::step]:
        copied = judge.judge(faults := frozenset([fault]))
        if not copied.states and judge.apparatus.matters(fault):
            searched = searching.judge(faults)
            assert searched.states
            assert (copied.verdict, copied.hazards) == (searched.verdict, searched.hazards), (
                fault.name
            )
            merged += faults in copied.met
            mirrored += faults not in copied.met
    assert mirrored >= 4 and merged >= 2


@pytest.mark.parametrize(
    ("system", "fault", "image"),
    [
        ("ballarat", "break line1", "break line2"),
        ("apb-normally-stop", "stick sig3.GR", "stick sig6.GR"),
        ("apb-control-levers", "ground down1p", "ground up3p"),
        ("ballarat-short-working", "burn a.red", None),
        ("apb-unpaired", "stick sig1.GR", None),
    ],
)
def test_fault_has_a_mirror_image_only_if_the_ends_are_alike(system, fault, image):
    images = mirror_images(SectionUnderTest(system, 600, {}))
    assert {one.name: other.name for one, other in images.items()}.get(fault) == image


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
