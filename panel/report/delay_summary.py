"""The report's chapter on delays: why trams waited, for whom, and what followed from it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from math import fsum
from typing import NamedTuple

from ...schemas.vehicles import Vehicles
from .delays import NOTICEABLE, Delay, delays
from .history import History
from .waits import waits

MOST_LISTED = 12
"""How many rows a ranking has, and how many chains of knock-on delays are shown."""
DEEPEST_CHAIN = 8


class Rank(NamedTuple):
    """A row of a ranking: the waits that have one reason, or one pair of trams."""

    labels: tuple[str, ...]
    times: int
    seconds: int
    share: float
    """Its seconds as a share of those in the top row."""


class Chain(NamedTuple):
    """A wait, and the waits that it caused."""

    t: float
    text: str
    seconds: float
    """The part of the wait that belongs to this chain."""
    whole: float | None
    """The length of the wait, if that is noticeably more."""
    total: float
    """Seconds lost here and in all that followed."""
    following: list[Chain]
    unlisted: float | None
    """Seconds lost in what followed, if the chain is too deep to list any further."""


class DelaySummary(NamedTuple):
    reasons: list[Rank]
    pairs: list[Rank]
    chains: list[Chain]
    """The costliest, out of `chain_count`."""
    chain_count: int


def delay_summary(history: History) -> DelaySummary | None:
    """Why trams waited, and for whom. None if no wait lasted as long as a second."""
    vehicles = Vehicles(history.layout)
    reasons: dict[tuple[str, ...], list[float]] = defaultdict(list)
    for wait in (each for each in waits(history) if each.length >= 1):
        reason = wait.what.removeprefix(f"{vehicles.one(wait.tram)} ")
        if other := wait.status.other:
            kind = vehicles.kind(other)
            article = "another" if kind == vehicles.kind(wait.tram) else "a"
            reason = reason.replace(vehicles.one(other), f"{article} {kind}")
        reasons[(reason,)].append(wait.length)
    if not reasons:
        return None
    found = delays(history)
    pairs: dict[tuple[str, ...], list[float]] = defaultdict(list)
    for delay in found:
        if delay.blocker and delay.wait.length >= 1:
            pairs[delay.wait.tram, delay.blocker].append(delay.wait.length)
    chains = [
        _chain(each, each.wait.length - each.knock_on, vehicles)
        for each in found
        if each.passed_on and not each.inherited
    ]
    chains.sort(key=lambda each: -each.total)
    return DelaySummary(_ranked(reasons), _ranked(pairs), chains[:MOST_LISTED], len(chains))


def _ranked(waits: Mapping[tuple[str, ...], list[float]]) -> list[Rank]:
    totals = Counter({labels: round(fsum(lengths)) for labels, lengths in waits.items()})
    worst = totals.most_common(MOST_LISTED)
    return [Rank(labels, len(waits[labels]), total, total / worst[0][1]) for labels, total in worst]


def _chain(delay: Delay, seconds: float, vehicles: Vehicles, depth: int = 0) -> Chain:
    wait = delay.wait
    named = delay.blocker and not wait.status.other
    following = _passed_on(delay, seconds) if delay.inherited or not depth else []
    total = _total(seconds, following)
    too_deep = depth == DEEPEST_CHAIN and bool(following)
    return Chain(
        t=wait.start,
        text=wait.what + (f", for {vehicles.one(delay.blocker or '')}" if named else ""),
        seconds=seconds,
        whole=wait.length if wait.length - seconds >= NOTICEABLE else None,
        total=total,
        following=[] if too_deep else [_chain(*each, vehicles, depth + 1) for each in following],
        unlisted=total - seconds if too_deep else None,
    )


def _passed_on(delay: Delay, seconds: float) -> list[tuple[Delay, float]]:
    """A wait passes on no more to any one other than the seconds that it has in the chain."""
    return [(each, min(seconds, each.knock_on)) for each in delay.passed_on]


def _total(seconds: float, following: list[tuple[Delay, float]]) -> float:
    lost, pending = [seconds], list(following)
    while pending:
        delay, share = pending.pop()
        lost.append(share)
        if delay.inherited:
            pending += _passed_on(delay, share)
    return fsum(lost)
