"""A line with trams, trains and a yard, and messages made up for it."""

from support import scenario
from trolleywire.schemas.envelope import decode
from trolleywire.simulation.plan.build import make_plan

MIXED = """
    duration: 30 min
    network:
      sections:
        - {id: s1, from: a, to: b, length: 600 m}
        - {id: s2, from: b, to: c, length: 600 m, signalling: staff-and-ticket}
        - {id: s3, from: c, to: d, length: 600 m, signalling: electric-staff}
      places: [{id: c, roads: %d}, {id: d, roads: 1}]
    trams:
      - {id: 3, route: [a, b]}
      - {id: 5, route: [b, a], depart: 10 min}
      - {id: goods, route: [b, c, d]}
      - {id: mail, route: [d, c, b], depart: 10 min}
"""


def mixed_layout(roads=4):
    return make_plan(scenario(MIXED % roads)).layout


def sent(topic, t=60, **fields):
    return decode(topic, {"t": t, "sender": "someone", "seq": 1, **fields})


def path_by(layout, trip, road):
    """A variant of a trip's path that takes this road, and the step on it."""
    base = layout.paths[layout.trips[trip].legs[0].path]
    paths = (layout.paths[name] for row in base.variants for name in row)
    return next((path, step) for path in paths for step in path.steps if step.track == road)
