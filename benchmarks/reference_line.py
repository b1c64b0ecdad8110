"""The reference line: 600 m sections between 80 m loops, a tram each way every ten minutes.

Run as a script, it prints the scenario for a number of loops.
"""

from __future__ import annotations

import sys

SECTION_M = 600
LOOP_M = 80
HEADWAY_S = 600


def reference_line(loops: int, hours: float = 18) -> str:
    """A scenario that lasts until the last tram is sure to have arrived."""
    places = [f"p{number}" for number in range(loops + 2)]
    last = round(hours * 3600) - HEADWAY_S
    lines = [
        "format: 1",
        f"name: Reference line, {loops} loops",
        'start: "06:00"',
        f"duration: {last + 220 * (loops + 1)} s",
        "network:",
        "  sections:",
        *(
            f"    - {{id: s{n}, from: p{n}, to: p{n + 1}, length: {SECTION_M} m}}"
            for n in range(loops + 1)
        ),
        "services:",
        *(
            f"  - {{id: {name}, first: 0 s, last: {last} s, every: {HEADWAY_S} s,"
            f" speed: 25 km/h, dwell: 20 s, route: [{', '.join(route)}]}}"
            for name, route in (("east", places), ("west", places[::-1]))
        ),
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(reference_line(int(sys.argv[1]) if sys.argv[1:] else 10), end="")
