"""Makes a line and a timetable that it can work, from a seed, and writes them as a GTFS feed.

Trains are fitted in one at a time, each waiting in a loop until the track ahead is free. Nothing
here comes from the importer.
"""

import random
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from math import cos, pi, sin

METRES_PER_DEGREE = 111_195
HEADWAY = 150
"""On double track."""
LONGEST_WAIT = 720


@dataclass(eq=False)
class Point:
    id: str
    x: float
    y: float
    roads: int = 0
    """None at a halt."""
    station: bool = True
    """A loop between stations is not in the feed."""


@dataclass
class Trip:
    id: str
    block: str
    calls: list
    """Each point, with its true arrival and departure, and whether passengers are taken there."""


class RandomFeed:
    def __init__(self, seed):
        self.random = rng = random.Random(seed)
        self.shape = ("line", "branch", "line", "ring")[seed % 4]
        self.tramway = seed % 5 == 4
        self.speed = rng.uniform(8, 12) if self.tramway else rng.uniform(15, 28)
        self.gaps = (500, 1300) if self.tramway else rng.choice([(1300, 3000), (2500, 7000)])
        self.clearing = rng.choice([5, 40])
        """Seconds between one train's leaving a single track and another's entering it."""
        self.features = {self.shape}
        self.points, self.double = [], set()
        self.ways = self._lay_out()
        self.trips = []
        self._tracks, self._stays = defaultdict(list), defaultdict(list)
        self._fill(rng.choice([6, 6, 14, 22.5]) * 3600)

    @property
    def loops(self):
        return [point for point in self.points if point.roads]

    def _lay_out(self):
        """The ways from end to end."""
        rng, size = self.random, self.random.randint(6, 11)
        if self.shape == "ring":
            radius = size * sum(self.gaps) / 4 / pi
            angles = [2 * pi * (n + rng.uniform(-0.2, 0.2)) / size for n in range(size)]
            row = [self._point(radius * cos(each), radius * sin(each)) for each in angles]
            row[0].roads, row[size // 3].roads, row[2 * size // 3].roads = 3, 2, 2
            return [self._with_loops([*row, row[0]])]
        row = self._grow(self._point(0, 0), 0, size)
        row[0].roads = 3
        if rng.random() < 0.4:
            first = rng.randrange(size - 3)
            first, *between, last = doubled = row[first : first + rng.randint(4, 6)]
            first.roads, last.roads = max(first.roads, 2), max(last.roads, 2)
            for point in between:
                point.roads = 0
            self.double = {frozenset(pair) for pair in pairwise(doubled)}
        fork = rng.choice(row[2:-2])
        if self.shape == "line":
            return [self._with_loops(row)]
        fork.roads = 3
        row, branch = self._with_loops(row), self._grow(fork, 1.2, rng.randint(2, 4))
        return [row, row[: row.index(fork)] + self._with_loops(branch)]

    def _point(self, x, y, **more):
        roads = self.random.choice([0, 0, 2, 2, 2 if self.tramway else 3])
        self.points.append(Point(f"p{len(self.points)}", x, y, **{"roads": roads} | more))
        return self.points[-1]

    def _grow(self, start, bearing, size):
        row = [start]
        for _ in range(size):
            gap, angle = self.random.uniform(*self.gaps), bearing + self.random.uniform(-0.35, 0.35)
            row.append(self._point(row[-1].x + gap * cos(angle), row[-1].y + gap * sin(angle)))
        row[-1].roads = 3
        return row

    def _with_loops(self, row):
        """The row, with a loop between some of its stations."""
        found = row[:1]
        for a, b in pairwise(row):
            if frozenset((a, b)) not in self.double and self.random.random() < 0.12:
                share = self.random.uniform(0.35, 0.65)
                x, y = a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share
                found.append(self._point(x, y, roads=2, station=False))
            found.append(b)
        return found

    def _fill(self, start):
        rng = self.random
        span = rng.choice([1, 2.5]) * 3600
        if (
            not self.tramway and rng.random() < 0.5
        ):  # a stopping train, and an express soon after it
            way = self.ways[0]
            aside = rng.choice(
                [each for each in way[1:-1] if each.roads and each.station] or [None]
            )
            self._try(way, 1, set(), 0.75 * self.speed, start, "", aside)
            self._try(way, 1, set(way[1:-1:3]), self.speed, start + 300, "")
        for number in range(40):
            if len(self.trips) >= 14:
                break
            way = rng.choice(self.ways)[:: rng.choice([1, -1])]
            ends = [n for n, each in enumerate(way) if each.station and n]
            if rng.random() < 0.25:
                way = way[: rng.choice(ends) + 1]
                if not way[-1].roads and frozenset(way[-2:]) in self.double:
                    continue
            express = not self.tramway and rng.random() < 0.3 and number > 1
            skipped = {each for each in way[1:-1] if express and rng.random() < 0.7}
            if self.shape == "ring":  # or the feed would not say which way round it goes
                skipped &= set(way[1::3])
            speed = self.speed * (1 if express or self.tramway else 0.75)
            turns = rng.choice([1, 2, 3]) if way[-1].roads else 2
            block = f"b{number}" if turns > 1 and rng.random() < 0.8 else ""
            self._try(way, turns, skipped, speed, start + rng.uniform(0, span), block)

    def _try(self, way, turns, skipped, speed, clock, block, aside=None):
        """Book a vehicle's trips to and fro, if there is room for them all. It stands long at `aside`."""
        rng, path, ends = self.random, [way[0]], set()
        for turn in range(turns):
            path += way[:: -1 if turn % 2 and way[0] is not way[-1] else 1][1:]
            ends.add(len(path) - 1)
        standing = [
            rng.uniform(180, 420) if n in ends else rng.uniform(25, 45) for n in range(len(path))
        ]
        standing = [
            1200 if point is aside else each for point, each in zip(path, standing, strict=True)
        ]
        places = [n for n, point in enumerate(path) if point.roads]
        calling = [each.station and each not in skipped for each in path]
        times, tracks, stays = {0: [clock, clock]}, [], []
        for first, last in pairwise(places):
            offsets, taken = {}, 15
            for n in range(first + 1, last + 1):
                gap = abs(complex(path[n].x - path[n - 1].x, path[n].y - path[n - 1].y))
                taken += 1.05 * gap / speed + 0.6 * speed * (calling[n - 1] + calling[n])
                offsets[n] = taken, taken + standing[n] * calling[n]
                taken = offsets[n][1]
            enters = self._first_gap(path, first, last, times[first][1], offsets[last][0])
            if enters > times[first][1] and not calling[first]:  # it must stop and start again
                offsets = {n: (a + 1.2 * speed, b + 1.2 * speed) for n, (a, b) in offsets.items()}
                enters = self._first_gap(path, first, last, enters, offsets[last][0])
            if first and enters - times[first][1] > LONGEST_WAIT:
                return
            times[first] = [times[first][0] if first else enters, enters]
            times |= {n: [enters + a, enters + b] for n, (a, b) in offsets.items()}
            tracks.append((self._track(path, first, last), enters, times[last][0]))
        for n in places:
            way_in = path[n - 1] if 0 < n < len(path) - 1 and n not in ends else None
            stay = times[n][0] - self.clearing, times[n][n < len(path) - 1] + self.clearing, way_in
            there = [
                each for each in self._stays[path[n]] if each[0] < stay[1] and stay[0] < each[1]
            ]
            queues = self.tramway and len(self._neighbours(path[n])) > 1
            if len(there) >= path[n].roads or (
                queues and any(not each[2] or not way_in or each[2] is way_in for each in there)
            ):
                return
            stays.append((path[n], stay))
        self._book(path, times, calling, sorted(ends), block, tracks, stays)

    def _book(self, path, times, calling, ends, block, tracks, stays):
        for track, enters, leaves in tracks:
            self._tracks[track].append((enters, leaves))
        for point, stay in stays:
            for begins, until, way_in in self._stays[point]:
                if way_in and way_in is stay[2] and (begins < stay[0]) != (until < stay[1]):
                    self.features.add("overtake")
                if not point.station and begins < stay[1] and stay[0] < until:
                    self.features.add("loop between stations")
            self._stays[point].append(stay)
        for first, last in pairwise([0, *ends]):
            calls = [[path[n], *times[n], calling[n]] for n in range(first, last + 1)]
            calls[0][1], calls[-1][2] = calls[0][2], calls[-1][1]
            self.trips.append(Trip(f"t{len(self.trips)}", block, calls))
            found = {
                "block": block,
                "turns short": not path[last].roads,
                "midnight": times[last][0] > 86_400,
            }
            self.features |= {name for name, so in found.items() if so}

    def _neighbours(self, point):
        return {
            b
            for way in self.ways
            for pair in pairwise(way)
            for a, b in (pair, pair[::-1])
            if a is point
        }

    def _track(self, path, first, last):
        """A road of double track, or a single track whichever way it is used."""
        if frozenset(path[first : first + 2]) in self.double:
            return path[first], path[last]
        for way in self.ways:
            for row in (way, way[::-1]):
                for n, pair in enumerate(pairwise(row)):
                    if pair == (path[first], path[first + 1]):
                        return frozenset(
                            (path[first], next(each for each in row[n + 1 :] if each.roads))
                        )

    def _first_gap(self, path, first, last, ready, takes):
        track = self._track(path, first, last)
        booked = self._tracks[track]
        if isinstance(track, tuple):
            tries = [max(a, b - takes) + HEADWAY for a, b in booked]
            closed = [(min(a, b - takes) - HEADWAY, max(a, b - takes) + HEADWAY) for a, b in booked]
        else:
            tries = [b + self.clearing for _, b in booked]
            closed = [(a - self.clearing - takes, b + self.clearing) for a, b in booked]
        return min(
            t for t in (ready, *tries) if t >= ready and not any(a < t < b for a, b in closed)
        )

    def tables(self):
        """The feed, with some of the habits of real ones. `self.published` has the times that it gives."""
        rng = self.random
        habits = {
            each
            for each in ("one time", "rounds down", "platforms", "two routes", "passes", "blanks")
            if rng.random() < 0.3
        }
        self.features |= habits
        stops, trips, rows, self.published = [], [], [], []
        for point in filter(lambda each: each.station, self.points):
            for side in "ab" if "platforms" in habits else [""]:
                north, east = point.y + 12 * (side == "b"), point.x
                stops.append(
                    f"{point.id}{side},Stop {point.id},{north / METRES_PER_DEGREE:.6f},{east / METRES_PER_DEGREE:.6f}"
                )
        for trip in self.trips:
            back = trip.calls[0][0].id > trip.calls[1][0].id
            trips.append(
                f"{'S' if back and 'two routes' in habits else 'R'},all,{trip.id},{trip.block}"
            )
            for n, (point, arrive, depart, calls) in enumerate(trip.calls):
                if not calls and not (point.station and "passes" in habits):
                    continue
                arrive, depart = (
                    int(each + 30 * ("rounds down" not in habits)) // 60 * 60
                    for each in (arrive, depart)
                )
                times = [depart if "one time" in habits else arrive, depart]
                blank = (
                    "blanks" in habits
                    and not point.roads
                    and 0 < n < len(trip.calls) - 1
                    and n % 3 == 0
                )
                written = [
                    "" if blank else f"{each // 3600}:{each // 60 % 60:02}:00" for each in times
                ]
                side = "ab"[back] * ("platforms" in habits)
                rows.append(
                    f"{trip.id},{','.join(written)},{point.id}{side},{n},{int(not calls)},{int(not calls)}"
                )
                if calls and not blank:
                    self.published.append((trip, n, depart))
        kind = 0 if self.tramway else 2
        tables = {
            "routes": ["route_id,route_type", f"R,{kind}", f"S,{kind}"],
            "calendar_dates": ["service_id,date,exception_type", "all,20250603,1"],
            "stops": ["stop_id,stop_name,stop_lat,stop_lon", *stops],
            "trips": ["route_id,service_id,trip_id,block_id", *trips],
            "stop_times": [
                "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type",
                *rows,
            ],
        }
        return {name: "\n".join(lines) + "\n" for name, lines in tables.items()}
