"""Imports a random feed with no `--loops`, runs it, and compares it with the line that it came from.

python tests/feed_round_trip.py 0 199          # these seeds
python tests/feed_round_trip.py 0 199 quick    # with simpler signalling on most railways
python tests/feed_round_trip.py 17 folder      # keep one seed's feed and scenario
"""

import re
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

from random_feeds import RandomFeed

from trolleywire.simulation import load, run
from trolleywire.simulation.gtfs.importer import import_gtfs

MOST_ERROR = 180


class Outcome(NamedTuple):
    error: float
    """The most seconds by which a departure or a final arrival missed the feed's time."""
    where: str
    loops: int
    """Of any number of roads, but for those that stand in for the original's double track."""
    original_loops: int
    doubled: int
    """Links between stations that were single, and are now double."""
    sound: bool
    """Whether every trip finished, with no incident."""
    features: set

    @property
    def passed(self):
        return self.sound and self.error <= MOST_ERROR and self.loops <= self.original_loops


def round_trip(seed, folder, quick=False):
    """A `quick` one gives a railway signalling with few relays, if there is any that can work it."""
    feed = RandomFeed(seed)
    for name, text in feed.tables().items():
        (folder / f"{name}.txt").write_text(text, encoding="utf-8")
    options = {}
    if quick and not feed.tramway and not {"turns short", "overtake"} <= feed.features:
        options["signalling"] = "ballarat" if "turns short" in feed.features else "staff-and-ticket"
    imported = import_gtfs(folder, route=["R", "S"], day="2025-06-03", options=options)
    (folder / "line.yaml").write_text(imported.text, encoding="utf-8")
    scenario = load(folder / "line.yaml")
    summary, events = run(scenario)
    error, where = max(_errors(feed, scenario, events))
    sound = summary["trips_completed"] == summary["trips_planned"] and not summary["incidents"]
    double = {frozenset(each.id for each in pair) for pair in feed.double}
    doubled, sections = set(), scenario.network.sections
    for section in (each for each in sections if each.track == "double"):
        row = [
            _points(each)[0]
            for each in (section.origin, *(stop.id for stop in section.stops), section.to)
        ]
        doubled |= {frozenset(row[n : n + 2]) for n in range(len(row) - 1)}
    inside = {
        name
        for name, links in Counter(name for pair in double for name in pair).items()
        if links > 1
    }
    inside -= {each.id for each in feed.loops}
    loops = [
        place
        for place in scenario.network.places
        if frozenset(_points(place.id)) not in double and not set(_points(place.id)) <= inside
    ]
    features = feed.features | ({"double track"} if doubled else set())
    return Outcome(
        error, where, len(loops), len(feed.loops), len(doubled - double), sound, features
    )


def _points(name):
    """The original's station, or the two between which a place stands."""
    return re.findall(r"p\d+", name)


def _errors(feed, scenario, events):
    seen = defaultdict(list)
    for event in events:
        said = event["payload"]
        if (
            re.fullmatch(r"tram/[^/]+/(call|trip)", event["topic"])
            and said.get("state") != "started"
        ):
            leaving = "arrived" in said
            seen[said["trip"], *_points(said["place"]), leaving].append(scenario.start + said["t"])
            if leaving:
                seen[said["trip"], *_points(said["place"]), False].append(
                    scenario.start + said["arrived"]
                )
    names = {tram.id for tram in scenario.trams}
    for trip, index, due in feed.published:
        point, last = trip.calls[index][0], index == len(trip.calls) - 1
        # One that begins at a halt is the second half of the trip that came there.
        name = trip.id if trip.id in names else f"t{int(trip.id[1:]) - 1}"
        times = seen[name, point.id, not last]
        yield min((abs(each - due) for each in times), default=1e9), f"{trip.id} at {point.id}"


def main(first, second, mode=""):
    if not second.isdecimal():
        Path(second).mkdir(parents=True, exist_ok=True)
        print(round_trip(int(first), Path(second), mode == "quick"))
        return
    outcomes = []
    for seed in range(int(first), int(second) + 1):
        with tempfile.TemporaryDirectory() as folder:
            found = round_trip(seed, Path(folder), mode == "quick")
            if mode == "quick" and not found.passed:
                print(seed, "is tried again with the signalling that the import chooses")
                found = round_trip(seed, Path(folder))
        outcomes.append(found)
        if not found.passed or found.doubled or found.error > 120:
            print(seed, "passed" if found.passed else "FAILED", found, flush=True)
    errors = sorted(each.error for each in outcomes)
    print(f"{sum(each.passed for each in outcomes)} of {len(outcomes)} passed")
    print(f"worst error: median {errors[len(errors) // 2]:.0f} s, greatest {errors[-1]:.0f} s")
    print(
        f"loops: {sum(each.loops for each in outcomes)} of {sum(each.original_loops for each in outcomes)}"
    )
    print(Counter(name for each in outcomes for name in each.features))
    sys.exit(not all(each.passed for each in outcomes))


if __name__ == "__main__":
    main(*sys.argv[1:])
