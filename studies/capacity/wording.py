"""An `Answer` in plain sentences and tables, for the terminal and the report."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import fill

from ...schemas.vehicles import listed
from ..output import columns
from .answer import Answer, NewLoop
from .offer import some

WIDTH = 96


def as_text(answer: Answer) -> str:
    lines = [answer.name, *filter(None, [answer.note])]
    for question, sentences in questions(answer).items():
        lines += ["", question, _indented(" ".join(sentences))]
    if answer.new_loops:
        lines += ["", *(f"  {line}" for line in columns(loop_table(answer)))]
    if answer.assumed:
        lines += ["", "Assumed", *map(_indented, answer.assumed)]
    return "\n".join(lines)


def questions(answer: Answer) -> dict[str, list[str]]:
    """The sentences that answer each question. The first of them can stand alone."""
    found = {"How close can they run?": list(_how_close(answer))}
    if answer.bottleneck:
        found["What limits it?"] = list(_what_limits(answer))
        found["Where should a loop go?"] = list(_where(answer))
    return found


def loop_table(answer: Answer) -> list[list[str]]:
    """Its first row is the heading."""
    rows = [["New loop in", "Its middle", "Headway", "Gain"]]
    for loop in answer.new_loops:
        rows.append([loop.section, _site(loop), span(loop.headway_s), _gain(loop.gain_s)])
    if together := answer.together:
        names = some(section for section, _ in together.loops)
        sites = some(f"{at:,.0f} m" for _, at in together.loops)
        rows.append([names, sites, span(together.headway_s), _gain(together.gain_s)])
    return rows


def run_table(answer: Answer) -> list[list[str]]:
    rows = [["The line", "Headway", "Delays", "Run for"]]
    for run in answer.runs:
        delays = "steady" if run.steady else f"grow by {run.growth_s:g} s a trip"
        delays = "grow to several headways" if run.crowded else delays
        rows.append([run.line, span(run.headway_s), delays, f"{run.simulated_s / 3600:.1f} h"])
    return rows


def span(seconds: float | None) -> str:
    """`45 s`, `10 min`, `8 min 10 s`."""
    if seconds is None:
        return "none found"
    minutes, rest = divmod(round(seconds), 60)
    parts = [f"{minutes} min"] * bool(minutes) + [f"{rest} s"] * bool(rest or not minutes)
    return " ".join(parts)


def _how_close(answer: Answer) -> Iterator[str]:
    if answer.headway_s is None:
        yield "No headway was found at which delays stop growing."
        yield f"They still grow at {span(answer.too_short_s)}."
        if answer.incidents:
            yield f"That run had incidents of these kinds: {listed(answer.incidents)}."
        yield "The commands check and run may show why."
        return
    each = " on each service" * (len(answer.services) > 1)
    yield f"Every {span(answer.headway_s)}{each}, or {3600 / answer.headway_s:.1f} an hour."
    if answer.crowded:
        yield (
            f"At {span(answer.too_short_s)}, they bunch into platoons and delays grow to several "
            "headways. --thorough finds whether those level off."
        )
    elif answer.too_short_s:
        yield f"At {span(answer.too_short_s)}, delays keep growing."
    else:
        yield "A scenario can have none closer, and nothing on the line limits them before that."
    if answer.mean_delay_s and answer.mean_delay_s >= 5:
        late = span(answer.mean_delay_s)
        yield f"At this headway {answer.vehicles} arrive {late} late on average, from waiting."
    yield "It leaves no time to recover from a delay, so a timetable needs a margin."
    if answer.incidents:
        yield f"It is not safe: the run had incidents of these kinds: {listed(answer.incidents)}."


def _what_limits(answer: Answer) -> Iterator[str]:
    name = answer.bottleneck_name or ""
    if answer.limited_by == "cars":
        yield "The number of cars."
        track = span(answer.track_headway_s)
        yield f"With enough of them the headway would be {track}, and the limit would be {name}."
    else:
        yield f"{name[0].upper()}{name[1:]}."
    if answer.limited_by == "loop":
        yield f"Its roads are taken up by {answer.vehicles} that stand there."
    for stretch in answer.busy:
        if answer.bottleneck in stretch.sections and answer.limited_by == "section":
            yield f"It is occupied or waited for {stretch.percent:.0f}% of the time."
            if others := [each for each in stretch.sections if each != answer.bottleneck]:
                yield f"That includes {some(others)}, since there is nowhere to cross between them."
    if equal := answer.equal_bottlenecks:
        yield f"It is not alone: {some(equal)} {'are' if equal[1:] else 'is'} as much of a limit."


def _where(answer: Answer) -> Iterator[str]:
    best, together = next(iter(answer.new_loops), None), answer.together
    if best and best.gain_s:
        yield f"In {best.section}, {_site(best)}."
        yield f"The headway then falls to {span(best.headway_s)}."
    elif best:
        yield "One new loop gains nothing."
        if answer.limited_by == "cars":
            yield "More cars are needed first."
        elif answer.equal_bottlenecks:
            yield "Whichever section has it, another is still as much of a limit."
            if not together:
                yield f"All {len(answer.equal_bottlenecks) + 1} would need relief."
    else:
        yield "Nowhere that would help."
        if not answer.busy:
            yield "The services use no single track."
    if answer.limited_by == "loop":
        yield "Shorter stops, or more room at the loop that is the limit, are what to try."
    if together and together.gain_s > (best.gain_s if best else 0):
        names = some(section for section, _ in together.loops)
        yield f"With a loop in each of {names}, it would be {span(together.headway_s)}."
    for reason in answer.no_room.values():
        yield f"Section {reason}."


def _site(loop: NewLoop) -> str:
    return f"{loop.at_m:,.0f} m from {loop.from_name}" + (f", at {loop.halt}" if loop.halt else "")


def _gain(seconds: int) -> str:
    return span(seconds) if seconds else "nothing"


def _indented(text: str) -> str:
    return fill(text, WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
