"""A verification as text: the failure-modes table, the counterexamples, and what it rests on."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterator

from ..output import columns
from .cases import Case
from .line import ENDS
from .margin import Change
from .results import Margin, Verification, label

WIDTH = 100


def failure_modes(result: Verification) -> str:
    return "\n".join(_lines(result))


def _lines(result: Verification) -> Iterator[str]:
    ends, margin, any_hands = result.ends, result.margin, result.bounds.hands == "any"
    where = "one section from a to b" if ends == ENDS else f"a line to {', '.join(ends)}"
    yield f"{result.title}, on {where}{', with any hands' * any_hands}"
    if any_hands and not result.locks:
        yield "This system has no locks. Nothing but the rules keeps anyone from moving what he likes."
    yield f"Lamps are given as {' | '.join(ends)}, once the fault has come. A dash is dark."
    yield ""
    # Of pairs there are thousands, and most say nothing that their single faults do not.
    singles = {case.fault: case for case in result.cases if " + " not in case.fault}
    told = [case for case in result.cases if case.fault in singles or _is_news(case, singles)]
    rows = [("Fault", "Section empty", *(f"Occupied from {end}" for end in ends), "Verdict")]
    rows += [(case.fault, *_lamps(case), _verdict(case)) for case in told]
    if margin:
        notes = (_holds(margin.changes[case.fault]) for case in told)
        rows = [
            (*row, note)
            for row, note in zip(rows, (f"With {_percent(margin)}", *notes), strict=True)
        ]
    yield from columns(rows)
    if untold := len(result.cases) - len(told):
        yield f"{untold:,} more pairs are no worse than one of their faults alone. --json lists them."
    yield from _section(
        "Counterexamples. `trolleywire run FILE` plays each to an opposing incident, "
        "or to what its `expect` lines say.",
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
        "Found by the search, but no replay reached the danger. These are not shown safe.",
        [(case.fault, "; ".join(case.story)) for case in told if case.verdict == "unconfirmed"],
    )
    if margin:
        yield from _section(
            f"Verdicts that change with one value {_percent(margin)} higher or lower.",
            [
                (
                    f"{case.fault}: {case.verdict}",
                    "; ".join(_change(each, result) for each in changes),
                )
                for case in told
                if (changes := margin.changes[case.fault])
            ],
        )
    bounds = result.bounds
    yield ""
    yield "Bounds and assumptions"
    faults = ("no faults", "one fault", "two faults")[bounds.faults]
    among = f" among {', '.join(result.only)}" * bool(result.only)
    stated = (
        f"Up to {bounds.trams} vehicles in all, from any end, and {faults}{among}. A signalled section "
        f"is {bounds.length:g} m long. Safe means that {result.safety}."
    )
    movements = f"The movements are: {'; '.join(result.movements)}."
    for text in (stated, movements, *result.assumptions, *([_varied(margin)] if margin else [])):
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


def _percent(margin: Margin) -> str:
    return f"{margin.share * 100:g}%"


def _holds(changes: list[Change]) -> str:
    """The table's word on the margin. It names the value that matters most."""
    if not changes:
        return "holds"
    worst = max(changes, key=lambda each: each.case.safe is False)
    others = len({each.variant.value for each in changes}) - 1
    told = f"{worst.case.verdict} if {worst.variant.value} is {worst.variant.now}"
    return told + f" (and {others} more)" * bool(others)


def _change(change: Change, result: Verification) -> str:
    variant, case = change
    file = result.files.get(label(case.fault, change))
    return (
        f"{case.verdict} if {variant.value} is {variant.now}, not {variant.was}"
        + f" ({file})" * bool(file)
    )


def _varied(margin: Margin) -> str:
    left = "; ".join(f"{name} ({why})" for name, why in margin.left.items())
    return (
        f"{len(margin.varied)} values were each made {_percent(margin)} lower and higher, one at a time: "
        "the netlist's `values`, and each part's own in every box of its design. "
        f"Values between, and several together, were not tried.{f' Not varied: {left}.' * bool(left)}"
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
