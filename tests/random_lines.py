"""Seeded random lines and timetables, under every bundled system, and random faults for them."""

import random
from itertools import pairwise

from trolleywire.circuits.library import bundled_systems

SPECIAL = ["ballarat-depot", "ballarat-grenville", "station-limits"]
"""Systems that need a layout of their own, which is joined on to the line."""
DOUBLE = ["three-position-double", "tyers-one-wire-double"]
SYSTEMS = [name for name in bundled_systems() if name not in SPECIAL + DOUBLE]
TRAMWAYS = [name for name in SYSTEMS if name.startswith(("ballarat", "k"))]
PAIRED = ["apb-normally-clear", "apb-normally-stop", "apb-searchlight", "apb-control-levers"]
SPARE = 8
"""The least by which a loop is longer than the longest vehicle."""


def spread(rng, low, high):
    """A whole number, as likely in each doubling as in any other."""
    return round(low * (high / low) ** rng.random())


class Line:
    """2 to 8 sections as a plain line, a tree or a ring, and the ways to get about on it."""

    def __init__(self, rng):
        self.rng = rng
        self.sections, self.places, self.circuits = [], {}, []
        self.near = {"p0": []}
        self.fixed = []
        """Runs of places that a special circuit allows, with no turning or branching off."""
        self.special = rng.choice(SPECIAL) if rng.random() < 0.15 else None
        self.longest = rng.choice([10, 12, spread(rng, 10, 150), rng.randint(10, 150)])
        if self.special in ("ballarat-depot", "ballarat-grenville"):
            self.longest = min(self.longest, 20)  # their contactors are sited for street cars
        pool = rng.choice([TRAMWAYS, SYSTEMS])
        self.systems = rng.sample(pool, rng.choice([1, 1, 2, 4]))
        self.reach = rng.choice([1000, 3000, 10_000])
        self.shape = rng.choice(["line", "line", "tree", "ring"])
        count = rng.randint(3 if self.shape == "ring" else 2, 8 - 4 * bool(self.special))
        for number in range(1, count + 1):
            near = rng.randrange(number) if self.shape == "tree" else number - 1
            self.join(f"p{near}", f"p{number % count if self.shape == 'ring' else number}")
        for name, near in self.near.items():
            junction = name != "p0" and rng.random() < (0.1, 0.1, 0.15, 0.6)[min(3, len(near))]
            self.places[name] = {"id": name, "kind": "junction"} if junction else self.loop(name)
        if self.special:
            self.add_special()

    def loop(self, name):
        rng = self.rng
        place = {"id": name, "length": f"{spread(rng, max(60, self.longest + SPARE), 400)} m"}
        if rng.random() < 0.15:
            place["roads"] = rng.choice([1, 3, 3, 4])
        if rng.random() < 0.1:
            place["siding"] = True
        return place

    def join(self, one, other, length=None, **more):
        rng, number = self.rng, len(self.sections) + 1
        ends = [one, other] if length else rng.sample([one, other], 2)
        metres = length or spread(rng, 100, self.reach)
        section = {"id": f"s{number}", "from": ends[0], "to": ends[1], "length": f"{metres} m"}
        if not length:
            double = rng.random() < 0.15
            section |= {"track": "double"} if double else {"signalling": rng.choice(self.systems)}
            if double and rng.random() < 0.4:
                section["signalling"] = rng.choice(DOUBLE)
            if section.get("signalling") in PAIRED:
                section["values"] = {"pairs": rng.choice("00112")}
            if rng.random() < 0.3:
                section["stops"] = [{"id": f"h{number}", "at": f"{rng.randint(5, metres - 5)} m"}]
            if rng.random() < 0.1:
                section["sight"] = f"{spread(rng, 30, 800)} m"
        self.sections.append(section | more)
        self.near.setdefault(one, []).append(other)
        self.near.setdefault(other, []).append(one)

    def add_special(self):
        """Joins it on at p0, which is always a loop."""
        if self.special == "station-limits":
            self.join("p0", "limit", spread(self.rng, 400, 3000), signalling="apb-normally-stop")
            self.join("limit", "station", 500, signalling="station-limits")
            loops, self.fixed = ["station"], [["p0", "limit", "station"]]
        elif self.special == "ballarat-depot":
            self.join("p0", "entrance", 60)
            self.join("entrance", "beyond", 35)
            self.join("beyond", "gardens", spread(self.rng, 200, 2000))
            self.join("entrance", "depot", 120, track="double")
            loops, roles = ["gardens", "depot"], ["entrance", "beyond", "gardens", "depot"]
            self.fixed = [["p0", "entrance", "beyond", "gardens"], ["p0", "entrance", "depot"]]
            self.fixed.append(["depot", "entrance", "beyond", "gardens"])
            places = {"sheds": "p0"} | {each: each for each in roles}
        else:
            self.join("p0", "neck", 35)
            self.join("neck", "main_road", 330)
            loops = ["victoria", "pleasant"]
            for each in loops:
                self.join("main_road", each, spread(self.rng, 200, 2000))
            self.fixed = [["p0", "neck", "main_road", each] for each in loops]
            self.fixed.append(["p0", "neck", "p0"])
            places = {"grenville": "p0"} | {each: each for each in ("neck", "main_road", *loops)}
        if self.special != "station-limits":
            self.circuits.append({"id": "c", "signalling": self.special, "places": places})
        self.fixed += [each[::-1] for each in self.fixed]
        for name in self.near.keys() - self.places.keys():
            self.places[name] = None
        self.places = {
            name: self.places[name]
            or (self.loop(name) if name in loops else {"id": name, "kind": "junction"})
            for name in self.near
        }

    def is_loop(self, name):
        return "length" in self.places.get(name, {})

    def section(self, one, other):
        return next(each for each in self.sections if {each["from"], each["to"]} == {one, other})

    def steps(self, route):
        """The ways on from the end of a route, and the ways of turning back."""
        here, behind = route[-1], route[-2] if len(route) > 1 else None
        onward = [each[1:] for each in self.fixed if each[0] == here]
        back = []
        for there in self.near[here] if here[0] == "p" and here[1].isdigit() else ():
            if not there[1].isdigit():
                continue
            section = self.section(here, there)
            # `check` warns of a vehicle that turns while it still lies across a junction.
            fits = self.is_loop(here) or metres(section["length"]) > self.longest
            turnable = "track" not in section and fits
            if turnable and "stops" in section:
                back.append([section["stops"][0]["id"], here])
            if self.is_loop(there) or len(self.near[there]) > 1:
                onward.append([there])
            elif turnable:
                back.append([there, here])
        ahead = [each for each in onward if each[0] != behind]
        return ahead or (onward if self.is_loop(here) else []), back

    def route(self, start, hops):
        """A walk from one loop to another, or None if it finds no way on."""
        rng, route = self.rng, [start]
        while len(route) <= hops or not self.is_loop(route[-1]):
            onward, back = self.steps(route)
            if back and (not onward or rng.random() < 0.2):
                route += rng.choice(back)
            elif onward and len(route) < 30:
                route += rng.choice(onward)
            else:
                return None
            if len(route) > 1 and len(self.near[route[-1]]) == 1 and rng.random() < 0.8:
                break
        return route if self.is_loop(route[-1]) else None

    def passages(self, route):
        """The length of each section that a route runs over."""
        halts = {stop["id"]: each for each in self.sections for stop in each.get("stops", ())}
        for one, other in pairwise(route):
            yield metres((halts.get(one) or halts.get(other) or self.section(one, other))["length"])


def metres(text):
    return int(text.split()[0])


def random_scenario(seed):
    """A scenario with no faults, that lasts long enough for its trips to go one at a time."""
    rng = random.Random(seed)
    line, routes = Line(rng), []
    while not routes:
        loops = [name for name in line.places if line.is_loop(name)]
        tries = (line.route(rng.choice(loops), rng.randint(1, 5)) for _ in range(6))
        routes = [route for route in tries if route][: rng.randint(1, 3)]
        line = line if routes else Line(rng)
    sight = rng.choice([150, 150, spread(rng, 30, 800)])
    top = rng.choice([25, 60, spread(rng, 15, 140), rng.randint(15, 140)])
    worst = max(length for route in routes for length in line.passages(route))
    # The longest section passes one tram each way in about twice this time.
    passage = (worst + 2 * line.longest) / (min(top, 60) / 3.6) + 45
    load = rng.choice([0.2, 0.7, 1.2, 2, 3])
    trams, alone = [], 0.0
    for number in range(rng.randint(2, 10)):
        route = rng.choice(routes)[:: rng.choice([1, -1])]
        speed = top if rng.random() < 0.6 else rng.randint(15, top)
        car = {
            "car": f"c{number}",
            "length": f"{line.longest if rng.random() < 0.6 else rng.randint(10, line.longest)} m",
            "speed": f"{speed} km/h",
            "dwell": f"{rng.choice([0, 5, 20, 60])} s",
            "reaction": f"{rng.choice([0, 1.5, 1.5])} s",
        }
        if rng.random() < 0.2:
            car |= {key: f"{rng.uniform(0.4, 1.3):.2f} m/s2" for key in ("acceleration", "braking")}
        depart = (number // 2 * 2 + rng.choice([0, 0, rng.random()])) * passage / load
        for trip in range(rng.choice([1, 1, 1, 2, 3])):
            running = sum(length / (min(speed, 25) / 3.6) + 150 for length in line.passages(route))
            trams.append(
                {"id": f"t{number}_{trip}", "route": route, "depart": f"{depart:.3f} s", **car}
            )
            lay_over = rng.choice([0, 60, 900])
            if rng.random() < 0.15 and line.is_loop(route[1]) and len(route) > 2:
                trams[-1]["calls"] = [
                    {"at": route[1], "depart": f"{depart + running + lay_over:.0f} s"}
                ]
            depart += running * rng.random() + lay_over + 1
            alone += 2 * running + lay_over
            route = (rng.random() < 0.4 and line.route(route[-1], 3)) or route[::-1]
    latest = max(float(each["depart"].split()[0]) for each in trams)
    return {
        "seed": rng.randrange(1000),
        "duration": f"{min(latest + 2 * alone + 3600, 6 * 86400):.0f} s",
        "rules": {"longest_wait": f"{rng.choice([10, 10, 2, 0])} min"},
        "network": {
            "sight": f"{sight} m",
            "sections": line.sections,
            "places": list(line.places.values()),
            "circuits": line.circuits,
        },
        "trams": trams,
    }


def with_faults(scenario, seed, fits):
    """The same with random faults for a while, and then a repair every hour.

    `fits` says whether a verb has anything to strike. Wrecks need the later repairs.
    """
    rng = random.Random(f"faults {seed}")
    extras = {
        "low_voltage": {"volts": "300 V"},
        "delay": {"by": "2 s"},
        "lose": {"chance": 0.5},
        "overrun": {"distance": "40 m"},
    }
    verbs = ["power_off", "power_dip", "dewire", "fail", "hold", "speed", "pass_red", "forget"]
    verbs += ["break", "ground", "cross", "leak", "burn", "blow", "stick", "weld", "touch", "miss"]
    verbs += ["bounce", "wrong_token", "reset", *extras]
    last = rng.choice([600, 1800, 3600])
    faults = [
        {"do": verb, "every": f"{last // rng.choice([1, 3, 10])} s", "last": f"{last} s"}
        | extras.get(verb, {})
        | (
            {}
            if verb == "reset" or rng.random() < 0.2
            else {"for": f"{rng.choice([2, 90, 400])} s"}
        )
        for verb in rng.sample([verb for verb in verbs if fits(verb)], 4)
    ]
    duration = min(metres(scenario["duration"]) + 12 * 3600, 7 * 86400)
    repairs = [{"at": f"{at} s", "do": "repair"} for at in range(last + 1, duration, 3600)]
    return scenario | {"duration": f"{duration} s", "random_faults": faults, "events": repairs[:24]}
