"""The files that `trolleywire new` writes."""

from __future__ import annotations

import json
from typing import Any

import yaml

_LINE = """\
# A line to make your own:
#
#    depot ========== lake ========== gardens
#             s1               s2
#
# `trolleywire check` this file to find mistakes, and `trolleywire run` it to see what happens.
format: 1
name: My line
start: "10:00"
duration: 1 h

network:
  signalling: ballarat   # or k2, which counts trams in and out; a section may name its own
  sections:              # single track from loop to loop; naming a loop creates it
    - {id: s1, from: depot, to: lake, length: 600 m}
    - {id: s2, from: lake, to: gardens, length: 30 chains}
"""

_TRAMS = """
trams:                   # one trip each; these two cross at the lake
  - {id: t1, route: [depot, lake, gardens], depart: "10:05", speed: 25 km/h, dwell: 1 min}
  - {id: t2, route: [gardens, lake, depot], depart: "10:05", speed: 25 km/h, dwell: 1 min}

# Trips at a regular interval:
# services:
#   - {id: up, route: [depot, lake, gardens], first: "10:20", last: "10:50", every: 15 min}
"""

_TIMETABLE = """
timetable:               # a row for each trip and a column for each loop, as CSV or xlsx
  file: {file}
  speed: 25 km/h
"""

_EVENTS = """
# Nothing fails unless you say so:
# events:
#   - {at: "10:06", do: power_off, for: 20 s}
"""

_MADE = """\
# The line was worked out from a timetable, which does not show the track. Correct it here.
# Each section runs from loop to loop, and its length leaves the loops out. Its `stops` are halts,
# where nothing can cross. The trips stay in the timetable's own file.
"""

SHEET = """\
Trip,Car,Depot,Lake,Gardens
1,27,10:05,10:08,10:11
2,14,10:11,10:08,10:05
3,14,10:20,10:23,10:26
4,27,10:26,10:23,10:20
"""


def starter(sheet: str | None = None) -> str:
    """A small commented scenario, with its trips in the file `sheet` if one is named."""
    if sheet is None:
        return _LINE + _TRAMS + _EVENTS
    return _LINE + _TIMETABLE.format(file=json.dumps(sheet, ensure_ascii=False)) + _EVENTS


def written_out(made: dict[str, Any], name: str, sheet: str) -> str:
    """A scenario that was made from a timetable, as YAML that names it by the path `sheet`."""
    keys = {"format": 1, "name": name} | {key: made[key] for key in ("note", "start", "duration")}
    parts = keys, {"network": made["network"]}, {"timetable": made["timetable"] | {"file": sheet}}
    texts = (
        yaml.safe_dump(
            part,
            sort_keys=False,
            allow_unicode=True,
            width=100,
            default_flow_style=None if "network" in part else False,
        )
        for part in parts
    )
    return _MADE + "\n".join(texts)
