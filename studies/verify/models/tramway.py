"""The search's model of motormen who obey the 1937 instructions or the K-2 bulletin."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

from ....rules.aspects import DARK, Lamps, Lights, read
from ....rules.base import Decision
from ....schemas.errors import InputError
from ..apparatus import Apparatus
from ..line import HALT
from ..nodes import Lit, Node
from ..replay.tramway import TramwayReplay
from ..routes import Going, Route, oppose
from ..section import SectionUnderTest
from ..trace import Step, Trace, settled
from .base import SearchModel
from .motormen import BARRED, COMMITTED, FREE, UNDER, Car, Motormen, Post, World
from .ways import Way

_ON_SIGHT = (
    "Track that the netlist does not guard is worked on sight: one tram at a time has it, "
    "and no danger is sought there. Trams that need the same track or points take turns to set signals."
)
_DUPLICATES = (
    "A duplicate counts as a tram. It keeps within the rules' distance of its leader, and an "
    "opposing motorman sees it over its last yards."
)
_SHORT = "A tram that turns back within the section is not followed, and follows no other."


class Tramway(SearchModel[World]):
    """Trams that set their own signal by running under a contactor.

    It owns the ways that trams may take, and what motormen make of the lamps. It leaves their
    movements to `Motormen`.
    """

    def __init__(self, bench: SectionUnderTest, apparatus: Apparatus) -> None:
        super().__init__(bench, apparatus)
        line, routes = bench.line, bench.routes
        for route in routes:
            self._check(route)
        self.ways = [Way(route, line.protected, following=False) for route in routes]
        self.ways = [
            way for way in self.ways if HALT not in way.route.places or self._restores(way)
        ]
        self.ways += [
            Way(route, line.protected, following=True)
            for route in routes
            if (entry := route.gates[0].entry) and entry.follows_green is not None
        ]
        provided = not line.simple or any(way.avoided for way in self.ways)
        duplicates = provided and self.book.at_anothers_green() is Decision.FOLLOW
        self._motormen = Motormen(bench, apparatus, self.ways, duplicates=duplicates)
        self._boxes = self._motormen.boxes
        self.start = World(tuple(Post(BARRED, (DARK,) * len(each)) for each in self._boxes))
        self.large = not line.simple
        short = any(HALT in way.route.places for way in self.ways)
        self.assumptions = (
            "A motorman runs under the setting contactor only when the rule book lets him, or when "
            "the signal changed after he was committed. He goes on only on a steady proceed of his own.",
            "With a non-counting signal, a green that his own wheel lights is a proceed even beside a red.",
            "One who gets no proceed sets back under the contactor. A further try counts as a tram.",
            "Motormen cannot see each other on a signalled section, and the timetable does not warn "
            "them after an outage. No tram goes behind a pilot.",
            *[_ON_SIGHT] * (not line.simple),
            _DUPLICATES if duplicates else "No tram goes in duplicate.",
            _SHORT if short else "No tram turns back within a signalled section.",
        )

    def _check(self, route: Route) -> None:
        first = route.gates[0] if route.gates else None
        early = not first or any(span.low < first.wait for span in route.spans)
        if early or (self.bench.line.simple and not (first and first.setting)):
            roles = {name: role for role, name in self.bench.line.names.items()}
            raise InputError(
                f"a tram from {roles[route.places[0]]} has no signal to set before all else",
                "To be verified, each end needs one of `entries` with `boxes`, "
                "whose `contactor` is the first that a tram meets.",
            )

    def _restores(self, way: Way) -> bool:
        """Whether the circuit provides for a short working: one alone leaves it as it found it."""
        node = rest = settled(self.apparatus.rest)
        for point in way.points:
            node = self._run_under(point.strip.contactor, node) if point.strip else node
        return node is rest and not self.book.lets_trams_follow()

    def _run_under(self, contactor: str, node: Node) -> Node:
        return settled(node, *(self.apparatus.contact(contactor, to) for to in ("closed", "open")))

    def movements(self) -> list[str]:
        return [
            " > ".join(way.route.places) + " with its pole changed" * way.following
            for way in self.ways
        ]

    def view(self, node: Node) -> bool:
        return node.condition.volts > 0

    def steps(self, world: World, node: Node) -> Sequence[tuple[Step, World]]:
        powered = self.view(node)
        # It is a coincidence for anything but a contact to come during another.
        rare = not self.quiet(world)
        return [
            (step._replace(weight=step.weight + (rare and not step.moves)), after)
            for step, after in self._motormen.steps(world)
            if powered or step.verb == "off"
        ]

    def quiet(self, world: World) -> bool:
        return not any(car.doing in UNDER or car.second % 2 for car in world.cars)

    def look(self, world: World, node: Node) -> tuple[Step, World] | None:
        if not self.view(node):
            return None
        for car in world.cars:
            if car.doing in ("reading", "rereading"):
                return self._read(world, car, node.lit)
        own = {self._motormen.post(car): car.mine for car in world.cars if car.mine}
        posts = tuple(
            self._seen(post, self._boxes[number], own.get(number, ()), node.lit)
            for number, post in enumerate(world.posts)
        )
        return None if posts == world.posts else (Step("look"), World(posts, world.cars))

    def _lights(self, lamps: Lamps) -> Lights:
        return read(lamps, self.bench.circuit.stop, self.bench.circuit.proceed)

    def _green(self, lamps: Lamps) -> Lights:
        """The proceed aspect that a box shows, or else `DARK`."""
        if self.book.never_green_beside_red:  # so take the red as unseen, to test the apparatus
            lamps = tuple(each for each in lamps if each not in self.bench.circuit.stop)
        return lights if (lights := self._lights(lamps)).green else DARK

    def _seen(self, post: Post, boxes: tuple[int, ...], mine: tuple[int, ...], lit: Lit) -> Post:
        shown = {box: self._lights(lit[box]) for box in boxes}
        decisions = {self.book.at_signal(each, mine=box in mine) for box, each in shown.items()}
        clear = decisions.isdisjoint((Decision.WAIT, Decision.FOLLOW))
        greens = tuple(
            self._green(lit[box]) if self.book.remembers(shown[box]) else known
            for box, known in zip(boxes, post.greens, strict=True)
        )
        return Post(FREE if clear else min(post.leave, COMMITTED), greens)

    def _read(self, world: World, car: Car, lit: Lit) -> tuple[Step, World]:
        """What comes of a contact: which greens are now his own."""
        number = self._motormen.post(car)
        boxes, before = self._boxes[number], world.posts[number].greens
        mine = tuple(
            box
            for box, known in zip(boxes, before, strict=True)
            if (green := self._green(lit[box])).green
            and (box in car.mine or self.book.after_contact(known, green))
        )
        if mine != boxes:
            return self._motormen.refused(world, car, mine)
        beside_red = any(self._lights(lit[box]).red for box in boxes)
        return self._motormen.proceeding(world, car, beside_red=beside_red)

    def _holding(self, car: Car) -> frozenset[Going]:
        return self.ways[car.way].holds[car.reached]

    def opposed(self, world: World) -> bool:
        held = [self._holding(car) for car in world.cars]
        return any(oppose(*pair) for pair in combinations(held, 2))

    def trimmed(self, world: World, trams: int) -> World | None:
        wants = [each for car in world.cars if (each := self.ways[car.way].wants[car.reached])]
        needed = 0 if any(oppose(*pair) for pair in combinations(wants, 2)) else 1 if wants else 2
        if needed > trams:
            return None
        if trams > 1 or (trams and not needed):
            return world
        # No more can be spared but one to oppose those that have come, so forget other signals.
        watched = {post for car in world.cars for post in self._motormen.posts[car.way][car.at :]}
        for way, posts in zip(self.ways, self._motormen.posts, strict=True):
            if trams and any(oppose(way.wants[0], each) for each in wants):
                watched.update(posts)
        kept = zip(world.posts, self.start.posts, strict=True)
        return World(tuple(each[n not in watched] for n, each in enumerate(kept)), world.cars)

    def unprotected(self, world: World, node: Node) -> bool:
        held = (going for car in world.cars for going in self.ways[car.way].guarded[car.reached])
        guards = map(self.guards.get, held)
        return self.view(node) and any(
            boxes and not any(self._lights(node.lit[box]).red for box in boxes) for boxes in guards
        )

    def refuses(self, world: World, node: Node) -> bool:
        return not world.cars and not all(
            self._drive(number, world, node)[0]
            for number, way in enumerate(self.ways)
            if not way.following
        )

    def _drive(self, number: int, world: World, node: Node) -> tuple[bool, Node]:
        """Whether one tram alone gets all its signals, and the apparatus once it has the last."""
        points, given = self.ways[number].points, self.view(node)
        last = max(
            at for at, point in enumerate(points) if (point.gate and point.gate.entry) or not at
        )
        for at, (_, gate, strip, _) in enumerate(points[: last + 1]):
            car = Car(number, at, "reading")
            if gate:
                post, boxes = self._motormen.post(car), self._boxes[self._motormen.post(car)]
                seen = self._seen(world.posts[post]._replace(leave=BARRED), boxes, (), node.lit)
                world = World((*world.posts[:post], seen, *world.posts[post + 1 :]), (car,))
                given &= seen.leave == FREE
                node = settled(node, *self._motormen.selecting(gate))
            if strip:
                node = self._run_under(strip.contactor, node)
            if gate and strip:
                given &= self._read(world, car, node.lit)[0].verb == "proceed"
        return given, node

    def entering(self, end: str, node: Node) -> Node:
        ways = (number for number, way in enumerate(self.ways) if way.origin == end)
        number = max(ways, key=lambda each: len(self.ways[each].wants[0]) > 0)
        return self._drive(number, self.start, node)[1]

    def shows(self, node: Node) -> list[Lamps]:
        firsts = list(zip(self.ways, self._motormen.posts, strict=True))
        shown = []
        for end in self.bench.ends:
            posts = (posts[0] for way, posts in firsts if way.origin == end)
            boxes = dict.fromkeys(box for post in posts for box in self._boxes[post])
            shown.append(tuple(lamp for box in boxes for lamp in node.lit[box]))
        return shown

    def replays(self, trace: Trace) -> Iterator[dict[str, Any]]:
        return self._replay.scenarios(trace)

    @cached_property
    def _replay(self) -> TramwayReplay:
        points = [[(each.x, each.strip) for each in way.points] for way in self.ways]
        return TramwayReplay(self.bench, self.apparatus, [way.route for way in self.ways], points)
