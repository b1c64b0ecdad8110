"""Motormen in the search: every movement that a tram may make next along its way."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....rules.aspects import Lights
from ....rules.base import Decision, rule_book
from ....schemas.layout import Strip
from ....schemas.units import ms
from ..apparatus import Apparatus
from ..line import HALT
from ..nodes import Move
from ..routes import Gate
from ..section import SectionUnderTest, short
from ..trace import Step
from .ways import Way

BARRED, COMMITTED, FREE = range(3)
"""A motorman who is committed saw a clear signal, and was too near to stop when it changed."""

UNDER = ("setting", "backing", "passing", "returning")
"""What a tram is doing while its wheel is on a contactor."""
_TRYING = ("setting", "reading", "refused", "backing", "rereading")


class Post(NamedTuple):
    """What motormen know at one gate."""

    leave: int
    """Whether a tram may now go on, or run under the setting contactor."""
    greens: tuple[Lights, ...]
    """The proceed aspect that they have already seen in each box."""


class Car(NamedTuple):
    """One tram, with its duplicate if it has one."""

    way: int
    at: int = 0
    """The point that it is at, or is coming to."""
    doing: str = "running"
    """Or `passing` a contactor. At a gate, one of `_TRYING`, and `resuming` after a late green.
    On its way back to the loop, `retiring`, and `returning` under a contactor."""
    mine: tuple[int, ...] = ()
    """The boxes at its gate whose greens it has set, while it waits for the rest."""
    second: int = 0
    """Its duplicate, if not 0: 2n + 2 is short of point n, and 2n + 3 under it."""

    @property
    def reached(self) -> int:
        return self.at + (self.doing in ("passing", "resuming"))


class World(NamedTuple):
    posts: tuple[Post, ...]
    cars: tuple[Car, ...] = ()
    """Sorted, for those that are alike need not be told apart. Those yet to come are not here."""


class Motormen:
    """Turns the rules into steps of the search. It numbers the posts, which ways may share."""

    def __init__(
        self,
        bench: SectionUnderTest,
        apparatus: Apparatus,
        ways: Sequence[Way],
        *,
        duplicates: bool,
    ) -> None:
        self._bench, self._apparatus, self._ways = bench, apparatus, ways
        self._duplicates = duplicates
        own_green = Lights((), red=False, green=True)
        self._resumes = (
            rule_book(bench.circuit.working).at_signal(own_green, mine=True) is Decision.GO
        )
        layout = bench.layout
        self._points = {
            name: {name, *(end for end in (each.origin, each.to) if not layout.places[end].length)}
            for name, each in layout.sections.items()
        }
        """Each section, with the junctions at its ends."""
        numbers: dict[tuple[tuple[int, ...], object], int] = {}

        def number(gate: Gate) -> int:
            boxes = tuple(map(apparatus.names.index, gate.entry.boxes if gate.entry else ()))
            return numbers.setdefault((boxes, gate.covers[0]), len(numbers))

        self.posts = [
            [number(each.gate) if each.gate else -1 for each in way.points] for way in ways
        ]
        """For each way, the post at each point, or -1."""
        self.boxes = [boxes for boxes, _ in numbers]
        """Those of each post."""

    def post(self, car: Car) -> int:
        return self.posts[car.way][car.at]

    def selecting(self, gate: Gate) -> tuple[Move, ...]:
        selector = gate.entry and gate.entry.selector
        return (self._apparatus.move(*selector),) if selector else ()

    def steps(self, world: World) -> Iterator[tuple[Step, World]]:
        for index, car in enumerate(world.cars):
            if car not in world.cars[:index]:
                others = world.cars[:index] + world.cars[index + 1 :]
                for step, after in (*self._own(world, car, others), *self._second(world, car)):
                    yield self._taken(world, others, step, after)
        for number in range(len(self._ways)):
            if self._may_come(number, world.cars):
                for step, after in self._at_gate(world, Car(number), world.cars):
                    yield self._taken(world, world.cars, step._replace(trams=1), after)

    def proceeding(self, world: World, car: Car, *, beside_red: bool) -> tuple[Step, World]:
        """He has all his greens. If they came as he set back, the contactor is ahead of him again."""
        verb = "proceed_at_red" if beside_red else "proceed"
        step = self._step(verb, car, f"gets a proceed{' beside the red' * beside_red}")
        again = car.doing == "rereading" and self._resumes
        after = car._replace(doing="resuming") if again else self._beyond(car)
        return self._taken(world, _without(world.cars, car), step, after._replace(mine=()))

    def refused(self, world: World, car: Car, mine: tuple[int, ...]) -> tuple[Step, World]:
        strip = self._ways[car.way].points[car.at].strip
        back = car.doing == "reading" and strip and strip.reversing
        after = car._replace(doing="refused" if back else "running", mine=mine)
        step = self._step("refusal", car, "gets no proceed")
        return self._taken(world, _without(world.cars, car), step, after)

    def _taken(
        self, world: World, others: tuple[Car, ...], step: Step, car: Car
    ) -> tuple[Step, World]:
        posts = world.posts
        if step.verb in ("set", "overrun"):
            own = self.post(car)
            posts = (*posts[:own], posts[own]._replace(leave=BARRED), *posts[own + 1 :])
        elif step.verb in ("pass", "leave"):  # by now anyone committed has been and gone
            posts = tuple(
                each._replace(leave=BARRED) if each.leave == COMMITTED else each for each in posts
            )
        # One that is back where it began is no different from one that has yet to come.
        gone = car[1:] in (Car(0)[1:], Car(0, len(self._ways[car.way].points))[1:])
        return step, World(posts, others if gone else tuple(sorted((*others, car))))

    def _may_come(self, number: int, cars: Sequence[Car]) -> bool:
        way = self._ways[number]
        return not any(
            other.origin == way.origin and HALT in (*other.route.places, *way.route.places)
            for other in (self._ways[car.way] for car in cars)
        )

    def _own(self, world: World, car: Car, others: Sequence[Car]) -> Iterator[tuple[Step, Car]]:
        points = self._ways[car.way].points
        if car.at == len(points):
            return
        x, gate, strip, text = points[car.at]
        behind = car.second and x - points[car.second // 2 - 1].x
        match car.doing:
            case "running" if behind > self._bench.layout.rules.duplicate_distance:
                pass
            case "running" if gate:
                yield from self._at_gate(world, car, others)
            case "running" | "resuming" if strip:
                if self._is_free(strip, world):
                    yield self._on("pass", car, strip), car._replace(doing="passing")
            case "running":
                yield self._step("leave", car, text), self._beyond(car)
            case "passing" | "setting" if strip:
                after = (
                    self._beyond(car) if car.doing == "passing" else car._replace(doing="reading")
                )
                yield self._off(car, strip.contactor), after
            case "refused" if strip:
                yield self._on("back", car, strip), car._replace(doing="backing")
            case "backing" if strip and strip.reversing:
                doing = "rereading" if strip.reversing == strip.contactor else "running"
                yield self._off(car, strip.reversing), car._replace(doing=doing)
            case "returning" if strip and strip.reversing:
                yield self._off(car, strip.reversing), car._replace(doing="retiring")
            case "retiring":
                yield self._retire(car)

    def _at_gate(self, world: World, car: Car, others: Sequence[Car]) -> Iterator[tuple[Step, Car]]:
        way = self._ways[car.way]
        _, gate, strip, _ = way.points[car.at]
        assert gate is not None
        leave, greens = world.posts[self.post(car)]
        if gate.entry and gate.entry.retires and car.at and leave != FREE:
            yield self._retire(Car(car.way, car.at))
        if any(self._is_in_the_way(other, gate) for other in others):
            return
        step = self._step("go", car, f"goes on to {gate.covers[0][0]}")
        if way.following and not car.at:
            if all(each.green for each in greens):
                step = self._step("go", car, "follows another's green, with its pole changed")
                yield step._replace(moves=self.selecting(gate)), self._beyond(car)
        elif strip and leave:
            step = self._on("set" if leave == FREE else "overrun", car, strip)
            step = step._replace(moves=(*step.moves, *self.selecting(gate)))
            yield step._replace(weight=1 if leave == FREE else 3), car._replace(doing="setting")
        elif leave or not greens:
            weight = 3 if greens and leave == COMMITTED else 1
            yield step._replace(moves=self.selecting(gate), weight=weight), self._beyond(car)

    def _is_in_the_way(self, car: Car, gate: Gate) -> bool:
        """Whether a tram is setting a signal for the same track, or has what is taken on sight."""
        way, trying = self._ways[car.way], car.doing in _TRYING
        if trying or car.mine or car.doing == "resuming":
            own = way.points[car.at].gate
            if own and own.covers[0] == gate.covers[0]:
                return True
        claimed = way.claims[car.reached + trying]
        if not any(each.gate and each.strip for each in way.points[car.reached :]):
            return not claimed.isdisjoint(gate.on_sight)  # it has no signal still to set
        return any(
            self._points[one] & self._points[other] for one in claimed for other in gate.on_sight
        )

    def _retire(self, car: Car) -> tuple[Step, Car]:
        """Go back to the last contactor that a wheel works in reverse, or to the beginning."""
        points = self._ways[car.way].points
        for at in reversed(range(car.at)):
            if (strip := points[at].strip) and strip.reversing:
                car = Car(car.way, at, "returning" if at else "backing")
                return self._on("back", car, strip), car
        return self._step("retire", car, "sets back to the loop"), Car(car.way)

    def _second(self, world: World, car: Car) -> Iterator[tuple[Step, Car]]:
        """What its duplicate may do, which is first to set out."""
        way = self._ways[car.way]
        if not car.second:
            plain = self._duplicates and not (way.following or way.route.turns)
            if plain and car[1:3] == (1, "running") and way.points[0].strip:
                step = self._step("duplicate", car, "is followed by a duplicate")
                yield step._replace(trams=1, weight=2), car._replace(second=2)
            return
        at = car.second // 2 - 1
        strip = way.points[at].strip
        assert strip is not None
        if car.second % 2:
            ahead = (
                2 * number + 2
                for number, (_, _, other, _) in enumerate(way.points)
                if number > at and other and other.contactor not in way.avoided
            )
            yield self._off(car, strip.contactor), car._replace(second=next(ahead, 0))
        elif car.at > at and self._is_free(strip, world):
            text = f"the duplicate runs under {short(strip.contactor)}"
            step = self._on("second", car, strip)._replace(text=text)
            yield step, car._replace(second=car.second + 1)

    def _is_free(self, strip: Strip, world: World) -> bool:
        """Whether no other wheel is on its contactor."""
        for car in world.cars:
            wheels = [car.at] * (car.doing in UNDER) + [car.second // 2 - 1] * (car.second % 2)
            for at in wheels:
                under = self._ways[car.way].points[at].strip
                if under and under.contactor == strip.contactor:
                    return False
        return True

    def _beyond(self, car: Car) -> Car:
        return car._replace(at=car.at + 1, doing="running")

    def _step(self, verb: str, car: Car, text: str) -> Step:
        places = self._ways[car.way].route.places
        bound = "" if self._bench.line.simple else f" for {places[-1]}"
        return Step(verb, f"a tram from {places[0]}{bound} {text}", car.way, point=car.at)

    def _on(self, verb: str, car: Car, strip: Strip) -> Step:
        how = {"back": "sets back", "overrun": "runs, too late to stop,"}.get(verb, "runs")
        name = strip.reversing if verb == "back" and strip.reversing else strip.contactor
        return self._step(verb, car, f"{how} under {short(name)}")._replace(
            moves=(self._apparatus.contact(name, "closed"),),
            holds=(self._apparatus.contact(name, "open"), ms(strip.length / strip.speed)),
        )

    def _off(self, car: Car, contactor: str) -> Step:
        moves = (self._apparatus.contact(contactor, "open"),)
        return Step("off", f"the wheel leaves {short(contactor)}", car.way, moves, point=car.at)


def _without(cars: tuple[Car, ...], car: Car) -> tuple[Car, ...]:
    index = cars.index(car)
    return cars[:index] + cars[index + 1 :]
