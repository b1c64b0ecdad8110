"""Run a single-track tramway with passing loops in SUMO and time it.

Layout, west to east: terminus, section, loop 1, section, ..., loop N, section,
terminus. Sections are one bidirectional track. Loops and termini have one
track per direction. A rail signal stands at each end of a loop; SUMO makes it
guard the way in as well as the way out.

Needs the ``bench`` extra. Prints one JSON object; exits with 1 unless
every tram made all its stops and arrived, with no teleport or collision.
"""

from __future__ import annotations

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import time
import xml.etree.ElementTree as ET
from itertools import pairwise
from pathlib import Path

import sumo

SECTION_M = 600
LOOP_M = 80
TRAM_M = 10
SPEED_MS = 25 / 3.6
# SUMO runs its "tram" class in moving-block mode; "rail_urban" gets fixed blocks.
VEHICLE_CLASS = "rail_urban"
DWELL_S = 20
TIMEOUT_S = 1800  # wall-clock limit for each SUMO program


def add(parent: ET.Element, tag: str, **attributes: object) -> ET.Element:
    """Append a child element. A trailing underscore is dropped (``from_``)."""
    return ET.SubElement(parent, tag, {k.rstrip("_"): str(v) for k, v in attributes.items()})


def write(root: ET.Element, path: Path) -> Path:
    ET.indent(root)
    ET.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
    return path


def run(program: str, options: dict[str, object], out: Path) -> None:
    """Run one of the wheel's binaries directly, logging to ``out``."""
    command = [str(Path(sumo.SUMO_HOME, "bin", program)), "--xml-validation", "never"]
    for name, value in options.items():
        command += [f"--{name}", str(value)]
    log = out / f"{program}.log"
    with log.open("w") as stream:
        done = subprocess.run(
            command,
            stdout=stream,
            stderr=subprocess.STDOUT,
            env={**os.environ, "SUMO_HOME": sumo.SUMO_HOME},
            timeout=TIMEOUT_S,
        )
    if done.returncode:
        sys.exit(f"{program} exited with {done.returncode}; see {log}")


def route(loops: int, direction: str) -> list[str]:
    """Edge ids from terminus to terminus. Places 0 and loops + 1 are the termini."""
    edges = [f"place0_{direction}"]
    for i in range(loops + 1):
        edges += [f"section{i}_{direction}", f"place{i + 1}_{direction}"]
    return edges if direction == "east" else edges[::-1]


def build_network(loops: int, out: Path) -> Path:
    nodes, edges, links = ET.Element("nodes"), ET.Element("edges"), ET.Element("connections")

    def track(name: str, start: str, end: str, length: int, **extra: str) -> None:
        add(
            edges,
            "edge",
            id=name,
            from_=start,
            to=end,
            length=length,
            speed=f"{SPEED_MS:.4f}",
            allow=VEHICLE_CLASS,
            spreadType="center",
            **extra,
        )

    for i in range(loops + 2):
        x = i * (LOOP_M + SECTION_M)
        west, east = f"w{i}", f"e{i}"
        add(nodes, "node", id=west, x=x, y=0, type="rail_signal" if i > 0 else "dead_end")
        add(
            nodes,
            "node",
            id=east,
            x=x + LOOP_M,
            y=0,
            type="rail_signal" if i <= loops else "dead_end",
        )
        # Distinct shapes keep SUMO from taking the two loop tracks for one.
        xs = (x, x + 20, x + LOOP_M - 20, x + LOOP_M)
        south = [f"{px},{py}" for px, py in zip(xs, (0, -3, -3, 0), strict=True)]
        north = [f"{px},{py}" for px, py in zip(xs, (0, 3, 3, 0), strict=True)]
        track(f"place{i}_east", west, east, LOOP_M, shape=" ".join(south))
        track(f"place{i}_west", east, west, LOOP_M, shape=" ".join(reversed(north)))
        if i <= loops:
            track(f"section{i}_east", east, f"w{i + 1}", SECTION_M)
            track(f"section{i}_west", f"w{i + 1}", east, SECTION_M)

    for direction in ("east", "west"):
        path = route(loops, direction)
        for before, after in pairwise(path):
            add(links, "connection", from_=before, to=after)

    network = out / "line.net.xml"
    run(
        "netconvert",
        {
            "node-files": write(nodes, out / "line.nod.xml"),
            "edge-files": write(edges, out / "line.edg.xml"),
            "connection-files": write(links, out / "line.con.xml"),
            "no-turnarounds": "true",
            "no-internal-links": "true",
            "output-file": network,
        },
        out,
    )
    shared = sum("bidi" in edge.attrib for edge in ET.parse(network).iter("edge"))
    if shared != 2 * (loops + 1):
        sys.exit(f"expected {2 * (loops + 1)} bidirectional edges, found {shared}")
    return network


def build_routes(loops: int, departures: int, headway: float, out: Path) -> Path:
    routes = ET.Element("routes")
    add(
        routes,
        "vType",
        id="tram",
        vClass=VEHICLE_CLASS,
        length=TRAM_M,
        maxSpeed=f"{SPEED_MS:.4f}",
        sigma=0,
        speedDev=0,
    )
    for direction in ("east", "west"):
        path = route(loops, direction)
        element = add(routes, "route", id=direction, edges=" ".join(path))
        for edge in path[2:-1:2]:
            add(element, "stop", lane=f"{edge}_0", endPos=LOOP_M - 10, duration=DWELL_S)
        add(
            routes,
            "flow",
            id=direction,
            type="tram",
            route=direction,
            begin=0,
            period=headway,
            number=departures,
        )
    return write(routes, out / "line.rou.xml")


def simulate(loops: int, hours: float, headway: float, step: float, out: Path) -> dict[str, object]:
    out.mkdir(parents=True, exist_ok=True)
    departures = math.ceil(hours * 3600 / headway)
    free_trip_s = (loops + 2) * ((SECTION_M + LOOP_M) / SPEED_MS + DWELL_S)
    options = {
        "net-file": build_network(loops, out),
        "route-files": build_routes(loops, departures, headway, out),
        "step-length": step,
        "tripinfo-output": out / "trips.xml",
        "statistic-output": out / "statistics.xml",
        "no-step-log": "true",
        # No --end, so the run stops when the last tram arrives. A tram stuck
        # this long is teleported, which ends a deadlock and fails the check.
        "time-to-teleport": round(3 * free_trip_s),
    }

    cpu_before, started = os.times(), time.perf_counter()
    run("sumo", options, out)
    wall, cpu_after = time.perf_counter() - started, os.times()

    trips = list(ET.parse(out / "trips.xml").iter("tripinfo"))
    totals = ET.parse(out / "statistics.xml")
    teleports = int(totals.find("teleports").get("total"))
    collisions = int(totals.find("safety").get("collisions"))

    def values(name: str) -> list[float]:
        return [float(trip.get(name)) for trip in trips] or [0.0]

    return {
        "ok": len(trips) == 2 * departures
        and teleports == collisions == 0
        and min(values("stopTime")) >= loops * DWELL_S,
        "loops": loops,
        "hours": hours,
        "headway_s": headway,
        "step_s": step,
        "wall_s": round(wall, 3),
        "cpu_s": round(sum(cpu_after[2:4]) - sum(cpu_before[2:4]), 3),
        "simulated_s": max(values("arrival")),
        "trips_expected": 2 * departures,
        "trips_completed": len(trips),
        "mean_trip_s": round(statistics.fmean(values("duration")), 1),
        "mean_wait_s": round(statistics.fmean(values("waitingTime")), 1),
        "mean_depart_delay_s": round(statistics.fmean(values("departDelay")), 1),
        "teleports": teleports,
        "collisions": collisions,
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--loops", type=int, default=10, metavar="N")
    parser.add_argument("--hours", type=float, default=18, metavar="H")
    parser.add_argument("--headway", type=float, default=600, metavar="SECONDS")
    parser.add_argument("--step", type=float, default=1.0, metavar="S")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    args = parser.parse_args()
    if min(args.loops, args.hours, args.headway, args.step) <= 0:
        parser.error("--loops, --hours, --headway and --step must be positive")
    result = simulate(args.loops, args.hours, args.headway, args.step, args.out)
    print(json.dumps(result))
    return 0 if result["ok"] else 1


if __name__ == "__main__":
    sys.exit(main())
