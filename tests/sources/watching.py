"""Ways to run one short section, and to ask what its parts and trams did."""

from itertools import groupby
from pathlib import Path

from support import play

CASES = Path(__file__).parent / "cases"


def section(system, *events, trains="", seconds=30, metres=900, values="", more=""):
    """Run the section `s1`, from `a` to `b`."""
    return play(f"""
        duration: {seconds} s
        network:
          loop_length: 200 m
          sections:
            - {{id: s1, from: a, to: b, length: {metres} m, signalling: {system},
               values: {{{values}}}, {more}}}
        trams: [{trains}]
        events: [{", ".join(events)}]
    """)


def train(name, route="a, b", depart=0, kmh=60):
    return f"{{id: {name}, route: [{route}], depart: {depart} s, speed: {kmh} km/h, length: 40 m}}"


def do(t, verb, target, seconds=None):
    lasting = f", for: {seconds} s" if seconds else ""
    return f"{{at: {t} s, do: {verb}, target: {target}{lasting}}}"


def pull(t, lever, position="reverse"):
    return f"{{at: {t} s, do: lever, target: s1.{lever}, position: {position}}}"


def state(run, box, t=float("inf")):
    return run.at(f"box/s1.{box}/state", t)


def position(run, part, t=float("inf")):
    box, name = part.split(".")
    return state(run, box, t)["positions"][name]


def moves(run, part, to, circuit="s1"):
    """The times at which a part, written `box.part`, came to a position."""
    box, name = part.split(".")
    states = run.on(f"box/{circuit}.{box}/state")
    spells = groupby(states, key=lambda each: each["positions"][name])
    return [next(spell)["t"] for stands, spell in spells if stands == to]


def shown(run, box, since=0, until=float("inf")):
    """Each aspect that a box shows in a span of time, with its lamps joined by spaces."""
    later = [each for each in run.on(f"box/s1.{box}/aspect") if since < each["t"] <= until]
    return [
        " ".join(lit) for lit in [run.lit(f"s1.{box}", since), *(each["lit"] for each in later)]
    ]


def wheels(run, *contactors):
    """Each wheel that ran on to one of these contactors, in order of time."""
    passes = [each for name in contactors for each in run.on(f"contactor/{name}/wheel")]
    return sorted((each for each in passes if each["on"]), key=lambda each: each["t"])


def front(run, tram, t):
    """How far along its path a tram is, and its speed in km/h."""
    plan = run.at(f"tram/{tram}/motion", t)
    begins, x, v, a = [each for each in plan["segments"] if plan["t"] + each[0] <= t][-1]
    dt = t - plan["t"] - begins
    return plan["x"] + x + v * dt + a * dt * dt / 2, (v + a * dt) * 3.6
