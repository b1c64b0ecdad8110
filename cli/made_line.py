"""What `check` and `new` print about a line that was worked out from a timetable."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..schemas.errors import listed

if TYPE_CHECKING:
    from ..simulation.loading.scenario import Located


def print_made_line(located: Located) -> None:
    if (made := located.sources.made) is None:
        return
    layout = located.plan.layout
    sections = layout.sections.values()
    double: dict[str, str] = {}  # where each stretch begins, by where it ends
    for each in sections:
        if each.double:
            double[each.to] = double.pop(each.origin, each.origin)
    found = {
        "Loops": list(layout.places),
        "Halts": [stop.id for each in sections for stop in each.stops],
        "Double track": [f"{origin} to {to}" for to, origin in double.items()],
        "Signalling": [located.plan.scenario.network.signalling],
        "Speed": [str(made["timetable"]["speed"])],
    }
    print("The line is worked out from the timetable:")
    for title, names in found.items():
        if names:
            print(f"  {title}: {listed(names)}", flush=True)
