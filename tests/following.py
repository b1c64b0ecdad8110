"""Asks whether `verify`'s search allows what happened in a run.

A run's log is boiled down to a list of `Seen`. `Following` wraps the search's own model so that it
may take only steps that agree with the list, and the real `Search` then looks for a way through.
"""

from itertools import pairwise
from typing import NamedTuple

from trolleywire.circuits.mechanisms import describe
from trolleywire.rules.base import rule_book
from trolleywire.studies.verify.apparatus import Apparatus
from trolleywire.studies.verify.models.railway import Railway
from trolleywire.studies.verify.models.tramway import Tramway
from trolleywire.studies.verify.pendulums import AnyOrderWithPendulums
from trolleywire.studies.verify.search import Search
from trolleywire.studies.verify.section import SectionUnderTest, short
from trolleywire.studies.verify.timing import AnyOrder, OneAtATime
from trolleywire.studies.verify.trace import Step

STEADY = 0.1
"""Seconds for which lamps must stand to be compared. Quicker changes depend on the wires' delay."""


class Seen(NamedTuple):
    """One thing in the log, with whether the run's fault was in force."""

    t: float
    kind: str
    what: object
    faulty: bool


class Section:
    """One system's section, with the model that `verify` uses for it."""

    def __init__(self, system, **values):
        self.under_test = SectionUnderTest(system, 600, values)
        self.railway = rule_book(self.under_test.circuit.working).procedure == "signal"
        self.apparatus = Apparatus(self.under_test.layout)
        self.model = (Railway if self.railway else Tramway)(self.under_test, self.apparatus)
        layout = self.under_test.layout
        self.pendulums = bool(self.under_test.system.strip_pulse)
        self.plungers = {
            f"{post.box}.{layout.methods[post.method].plunger}"
            for post in layout.signalmen.values()
        }

    def seen_in(self, events):
        """What a run did, up to its first opposing incident, where the search would stop too."""
        seen, faulty = [], False
        for t, kind, what in self._happenings(events):
            if kind == "fault":
                faulty = what
            seen.append(Seen(t, kind, what, faulty))
            if kind == "opposing":
                break
        return self._steady(seen)

    def _happenings(self, events):
        starts, lit, positions, by_hand = {}, {}, {}, set()
        for event in events:
            t, payload = event["t"], event["payload"]
            match event["topic"].split("/"):
                case ["tram", tram, "trip"] if payload["state"] == "started":
                    starts[tram] = self.under_test.ends.index(payload["place"])
                case ["contactor", name, "wheel"] if not self.railway:
                    yield t, "wheel", (starts[payload["tram"]], name, payload["on"])
                case ["box", box, "aspect"]:
                    lit[box] = tuple(payload["lit"])
                    yield t, "lamps", tuple(map(lit.get, self.apparatus.names))
                case ["tram", _, "section"] if payload["state"] == "entered":
                    if self.under_test.line.simple:
                        yield t, "enters", self.under_test.ends.index(payload["from"])
                case ["signalman", post, "bell"]:
                    yield t, "beats", f"signalman {short(post)} beats {payload['code']}"
                case ["box", box, "lever"] if self.railway:
                    by_hand |= {f"{box}.{payload['lever']}"} - self.plungers
                case ["box", box, "state"]:
                    for part, to in payload["positions"].items():
                        name = f"{box}.{part}"
                        if name in by_hand and positions[name] != to:
                            yield t, "works", (name, to)
                        positions[name] = to
                case ["substation", name, "supply"] if t:  # power may stay off after the fault
                    yield t, "fault", payload["volts"] != self.under_test.layout.substations[name]
                case ["fault", "wire" | "box" | "contactor", _]:
                    yield t, "fault", bool(payload["active"])
                case ["incident"] if payload["kind"] == "opposing":
                    yield t, "opposing", None

    def _steady(self, seen):
        """The same, with a tramway's lamps given at each lull instead of at each change."""
        kept, lamps = [], None
        for each, after in pairwise([*seen, Seen(float("inf"), "end", None, False)]):
            if each.kind == "lamps":
                lamps = each.what
            else:
                kept.append(each)
            if after.t - each.t > STEADY and not self.railway and each.kind != "opposing":
                kept.append(each._replace(kind="lamps", what=lamps))
        return kept

    def first_not_allowed(self, seen, fault=None):
        """The first of `seen` that the search cannot follow, or None if it follows them all."""
        following = Following(self, seen)
        vehicles = sum(each.kind in ("wheel", "enters") for each in seen) + 1
        # The view of time on which `verify` rests a safe verdict, unless given --every-order.
        timing = AnyOrderWithPendulums(self.apparatus) if self.pendulums else AnyOrder()
        if fault and self.model.large:
            timing = OneAtATime(coincidences=True, through_chatter=True)
        search = Search(following, timing, vehicles, most=200_000, enough=1)
        reach = search.reach(frozenset([self.under_test.every_fault[fault]] if fault else []))
        assert reach.complete
        return None if reach.opposed else seen[following.furthest]


class World(NamedTuple):
    inner: object
    """The model's own world."""
    at: int = 0
    """How many of the things seen have been followed."""
    cleared: tuple[int, int] = (0, 0)
    """The trams at each end that have had a proceed, and have not yet entered."""


class Following:
    """A model for `Search`, whose goal, which the search calls `opposed`, is the end of the list."""

    def __init__(self, section, seen):
        self._section, self._model, self._seen = section, section.model, seen
        self.apparatus = section.apparatus
        self.start = World(self._model.start)
        self.furthest = 0

    def view(self, node):
        return self._model.view(node), node.lit, bool(node.condition.faults)

    def sight(self, node):
        return None

    def halted(self, world):
        return None

    def quiet(self, world):
        return self._model.quiet(world.inner)

    def trimmed(self, world, trams):
        return world

    def opposed(self, world):
        return world.at == len(self._seen)

    def look(self, world, node):
        if (looked := self._model.look(world.inner, node)) is None:
            return None
        step, inner = looked
        if step.verb in ("proceed", "proceed_at_red") and self._section.under_test.line.simple:
            world = _cleared(world, self._end(step), +1)
        return step, world._replace(inner=inner)

    def steps(self, world, node):
        self.furthest = max(self.furthest, world.at)
        wanted, onward = self._seen[world.at], world._replace(at=world.at + 1)
        due = wanted.faulty == bool(node.condition.faults)
        found = []
        for step, inner in self._model.steps(world.inner, node):
            if (shown := self._in_the_log(step)) is None:
                found.append((step, world._replace(inner=inner)))
            elif due and shown == (wanted.kind, wanted.what):
                found.append((step, onward._replace(inner=inner)))
        if due and (agreed := self._agreeing(wanted, onward, node)):
            found.append((Step("agree"), agreed))
        return found

    def _agreeing(self, wanted, world, node):
        """The world after something that is no step of the model, if it is so in the model."""
        match wanted.kind:
            case "fault":
                return world
            case "wheel" if self._section.pendulums and not wanted.what[2]:
                return world  # a pendulum takes no notice of the wheel's leaving it
            case "lamps" if node.lit == wanted.what:
                return world
            case "opposing" if self._model.opposed(world.inner):
                return world
            case "enters" if world.cleared[wanted.what]:
                return _cleared(world, wanted.what, -1)
        return None

    def _end(self, step):
        return self._section.under_test.ends.index(self._model.ways[step.route].origin)

    def _in_the_log(self, step):
        """How a step of the model would be seen in a run. None if it would not be."""
        if step.verb == "enter":
            return "enters", step.route
        if " beats " in step.text:
            return "beats", step.text
        if not step.moves or step.verb == "advance":
            return None
        part, to = self.apparatus.part(step.moves[0]), describe(step.moves[0].to)
        if not self._section.railway:
            unseen = step.verb == "go" or (step.verb == "off" and self._section.pendulums)
            return None if unseen else ("wheel", (self._end(step), part, to == "closed"))
        return None if part in self._section.plungers else ("works", (part, to))


def _cleared(world, end, change):
    counts = list(world.cleared)
    counts[end] += change
    return world._replace(cleared=tuple(counts))
