"""A verification as text: the failure-modes table, the counterexamples, and what it rests on."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator

from ..output import columns
from .run import Verification
from .verdicts import Case

WIDTH = 100


def failure_modes(result: Verification) -> str:
    return "\n".join(_lines(result))


def _lines(result: Verification) -> Iterator[str]:
    yield f"{result.title}, on one section from a to b"
    yield "Lamps are given as a | b, once the fault has come. A dash is dark."
    yield ""
    # Of pairs there are thousands, and most say nothing that their single faults do not.
    singles = {case.fault: case for case in result.cases if " + " not in case.fault}
    told = [case for case in result.cases if case.fault in singles or _is_news(case, singles)]
    yield from columns(
        [("Fault", "Section empty", "Occupied from a", "Occupied from b", "Verdict")]
        + [(case.fault, *_lamps(case), _verdict(case)) for case in told]
    )
    if untold := len(result.cases) - len(told):
        yield f"{untold:,} more pairs are no worse than one of their faults alone. --json lists them."
    yield from _section(
        "Counterexamples. `trolleywire run FILE` plays each to an opposing incident.",
        [
            (f"{case.fault}: {result.files[case.fault]}", "; ".join(case.story))
            for case in told
            if case.scenario and not case.because
        ],
    )
    yield from _section(
        "Orderings that real relay timings cannot produce. With other relays they would be dangerous.",
        [(case.fault, f"needs that {case.race}") for case in told if case.race and case.states],
    )
    yield from _section(
        "Found by the search, but no replay reached an opposing incident. These are not shown safe.",
        [(case.fault, "; ".join(case.story)) for case in told if case.verdict == "unconfirmed"],
    )
    bounds = result.bounds
    yield ""
    yield "Bounds and assumptions"
    faults = ("no faults", "one fault", "two faults")[bounds.faults]
    among = f" among {', '.join(result.only)}" * bool(result.only)
    stated = (
        f"Up to {bounds.trams} vehicles in all, from either end, and {faults}{among}. The section is "
        f"{bounds.length:g} m long. Safe means that none gets a proceed while one from the other end has one."
    )
    for text in (stated, *result.assumptions):
        yield textwrap.fill(text, WIDTH, initial_indent="- ", subsequent_indent="  ")
    counts = Counter(case.verdict for case in result.cases)
    yield ""
    yield (
        f"{result.states:,} states. "
        + ", ".join(f"{n:,} {name}" for name, n in counts.items())
        + "."
    )
    if counts["undecided"]:
        yield (
            f"An undecided search was cut short at {bounds.states:,} states, and shows nothing safe. "
            "Raise --max-states, or lower --trams."
        )


def _is_news(pair: Case, singles: dict[str, Case]) -> bool:
    parts = [singles[name] for name in pair.fault.split(" + ") if name in singles]
    if pair.race and not any(each.race for each in parts):
        return True
    return not pair.because and all(pair.verdict != each.verdict for each in parts)


def _lamps(case: Case) -> list[str]:
    return [
        " | ".join(", ".join(lamps) or "-" for lamps in ends.values())
        for ends in (case.shows or {}).values()
    ]


def _verdict(case: Case) -> str:
    if case.safe is False:
        return "DANGEROUS" + (f" (as {case.because})" if case.because else "")
    notes = ["unprotected"] * ("unprotected" in case.hazards) + ["by timing"] * bool(case.race)
    return case.verdict + (f" ({', '.join(notes)})" if notes else "")


def _section(heading: str, entries: list[tuple[str, str]]) -> Iterator[str]:
    if entries:
        yield f"\n{heading}"
    for name, text in entries:
        yield f"- {name}"
        yield textwrap.fill(text, WIDTH, initial_indent="    ", subsequent_indent="    ")
