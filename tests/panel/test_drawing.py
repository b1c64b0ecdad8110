"""Whatever the netlist or the network, the drawing must be true to it and legible."""

import json
import random
from itertools import combinations, pairwise

import pytest

from support import scenario, wide
from trolleywire.simulation import load
from trolleywire.simulation.loading.scenario import bundled_scenarios
from trolleywire.simulation.plan.build import make_plan

from .browsing import LAPTOP, PHONE, overlaps

DRAW_CIRCUIT = """async ([layout, id]) => {
  const { Drawing } = await import("./wiring/drawing.js");
  const { PIN } = await import("./wiring/box.js");
  const drawing = new Drawing(layout, layout.circuits[id], () => {});
  const { width, height, boxes, wires } = drawing.sheet;
  drawing.show({ t: 0, values: new Map() });
  drawing.element.setAttribute("width", width);
  drawing.element.setAttribute("height", height);
  document.body.replaceChildren(drawing.element);
  const on = (plan, [x, y]) => [plan.x + x, plan.y + y];
  return {
    runs: boxes.flatMap((plan) => plan.runs.map((run) => run.points.map((at) => on(plan, at)))),
    wires: wires.map(({ id, points, ends }) => [id, ends[0].lead.atFrom ? points : points.toReversed()]),
    pins: boxes.flatMap((plan) => plan.parts.map(({ part, sign, x, y }) =>
      [plan.box.id, part.id, [-sign, sign].map((end) => on(plan, [x, y + end * PIN]))])),
    earths: boxes.flatMap((plan) => plan.earths.map((at) => [plan.box.id, on(plan, at)])),
    trolleys: boxes.flatMap((plan) => plan.dots.filter(([, y]) => plan.trolley && y === 0)
      .map((at) => [plan.box.id, on(plan, at)])),
  };
}"""

DRAW_NETWORK = """async ([layout, size]) => {
  const { Schematic } = await import("./map/schematic.js");
  const { Run } = await import("./run.js");
  const schematic = new Schematic(new Run(layout), size);
  document.body.replaceChildren(schematic.element);
  return [...schematic.at.values()];
}"""


@pytest.fixture
def easel(demo, page):
    """The page's styles and modules, without the page."""
    page.route("**/main.js", lambda route: route.fulfill(body="", content_type="text/javascript"))
    page.goto(demo.url)
    return page


def as_published(loaded):
    return json.loads(make_plan(loaded).layout.model_dump_json())


class Nets(dict):
    """Things that are joined."""

    def find(self, thing):
        while (parent := self.setdefault(thing, thing)) != thing:
            thing = parent
        return thing

    def join(self, *things):
        for one, other in pairwise(things):
            self[self.find(one)] = self.find(other)


def check_drawing(easel, layout, circuit):
    """Read the drawing as an electrician would, and compare that with the netlist.

    Returns how many grid lines carry several pieces of wire, and so were checked for overlaps.
    """
    drawn = easel.evaluate(DRAW_CIRCUIT, [layout, circuit])
    nets, named = Nets(), []
    runs = [list(map(tuple, points)) for points in drawn["runs"]]
    for points in runs:
        nets.join(*points)
    for name, key in (("earth", "earths"), ("trolley", "trolleys")):
        for box, point in drawn[key]:
            nets.join((box, name), tuple(point))
            named.append(((box, name), tuple(point)))
    pins = {(box, part): ends for box, part, ends in drawn["pins"]}
    for box in layout["circuits"][circuit]["boxes"]:
        for part in layout["designs"][layout["boxes"][box]["design"]]["parts"]:
            ends = pins.pop((box, part["id"]))
            named += [
                ((box, n), tuple(at))
                for n, at in zip(part.get("between") or (), ends, strict=False)
            ]
    assert not pins
    wires = {name: list(map(tuple, points)) for name, points in drawn["wires"]}
    for cable in (layout["cables"][name] for name in layout["circuits"][circuit]["cables"]):
        for wire in cable["wires"]:
            named.append(((cable["from"], wire["nodes"][0]), wires[wire["id"]][0]))
            named.append(((cable["to"], wire["nodes"][1]), wires[wire["id"]][-1]))
    pairs = {(node, nets.find(point)) for node, point in named}
    assert len(pairs) == len({node for node, _ in pairs}), "a node is drawn in pieces"
    assert len(pairs) == len({net for _, net in pairs}), "two nodes are drawn joined"

    lines = {}
    for owner, points in [*((nets.find(run[0]), run) for run in runs), *wires.items()]:
        for a, b in pairwise(points):
            for axis in (axis for axis in (0, 1) if a[axis] == b[axis]):
                lines.setdefault((axis, a[axis]), []).append(
                    (owner, *sorted((a[1 - axis], b[1 - axis])))
                )
    for line in lines.values():
        for one, other in combinations(line, 2):
            assert one[0] == other[0] or min(one[2], other[2]) <= max(one[1], other[1]), (
                one,
                other,
            )
    assert overlaps(easel, ".drawing text") == []
    return sum(len(line) > 1 for line in lines.values())


def random_layout(seed, boxes, parts):
    """Boxes of tangled parts, some of a kind that nobody has heard of, cabled in a random tree."""
    chance = random.Random(seed)
    nodes = ["trolley", "earth", *(f"n{n}" for n in range(parts // 2))][seed % 2 :]
    kinds = ["resistor", "lamp", "relay", "battery", "fuse", "contactor", "thyratron"]
    design = [
        {
            "id": f"p{n}",
            "kind": chance.choice(kinds),
            "between": chance.sample(nodes, 2),
            "ohms": 10,
        }
        for n in range(parts)
    ]
    design += [
        {"id": "L", "kind": "lever", "positions": ["normal", "reverse"]},
        {"id": "X", "kind": "gyro"},
    ]
    cables = {
        f"c{n}": {
            "from": ends[0],
            "to": ends[1],
            "wires": [{"id": f"c.w{n}{w}", "nodes": chance.choices(nodes, k=2)} for w in range(4)],
        }
        for n in range(1, boxes)
        for ends in [chance.sample([f"b{chance.randrange(n)}", f"b{n}"], 2)]
    }
    sites = {
        name: {
            "id": name,
            "name": name,
            "design": "d",
            "feed": "main",
            "cables": [
                key for key, cable in cables.items() if name in (cable["from"], cable["to"])
            ],
        }
        for name in (f"b{n}" for n in range(boxes))
    }
    return {
        "substations": {"main": 600},
        "designs": {"d": {"parts": design, "paths": {}}},
        "boxes": sites,
        "cables": cables,
        "circuits": {"c": {"id": "c", "boxes": list(sites), "cables": list(cables)}},
    }


def test_the_tramway_circuits_are_drawn_as_wired(easel):
    ballarat = as_published(load("ballarat-1937"))
    for circuit in ("west_1", "west_2", "sheds", "east"):
        assert check_drawing(easel, ballarat, circuit) > 0
    assert check_drawing(easel, as_published(load("k2-counting")), "s1") > 0


@pytest.mark.parametrize(
    ("seed", "boxes", "parts"),
    [
        (2, 4, 12),
        pytest.param(1, 1, 6, marks=pytest.mark.slow),
        *(pytest.param(seed, 3, 8 + seed, marks=pytest.mark.slow) for seed in (3, 15)),
        *(wide(seed, 3, 8 + seed) for seed in range(4, 15)),
        wide(16, 20, 50),
    ],
)
def test_a_random_netlist_is_drawn_as_wired(easel, seed, boxes, parts):
    check_drawing(easel, random_layout(seed, boxes, parts), "c")


@pytest.mark.slow
def test_every_bundled_scenario_is_drawn(easel):
    seen = set()
    for name in bundled_scenarios():
        layout = as_published(load(name))
        easel.evaluate(DRAW_NETWORK, [layout, LAPTOP])
        assert overlaps(easel, ".label") == [], name
        for circuit in layout["circuits"].values():
            if (kind := (circuit["system"], len(circuit["boxes"]))) not in seen:
                seen.add(kind)
                check_drawing(easel, layout, circuit["id"])
    assert len(seen) > 4


NETWORKS = {
    "line": [(n, n + 1) for n in range(24)],
    "tree": [((n - 1) // 2, n) for n in range(1, 14)],
    "ring": [*((n, (n + 1) % 9) for n in range(9)), (0, 9), (9, 10), (4, 11)],
    "islands": [(0, 1), (1, 2), (3, 4)],
}


@pytest.mark.parametrize("shape", NETWORKS)
def test_a_network_without_positions_is_laid_out_with_every_loop_named(easel, shape):
    sections = [
        {"id": f"s{n}", "from": f"Loop {a}", "to": f"Loop {b}", "length": "500 m"}
        for n, (a, b) in enumerate(NETWORKS[shape])
    ]
    layout = as_published(
        scenario(json.dumps({"duration": "1 min", "network": {"sections": sections}}))
    )
    for size in (LAPTOP, PHONE):
        points = easel.evaluate(DRAW_NETWORK, [layout, size])
        assert min(abs(complex(*a) - complex(*b)) for a, b in combinations(points, 2)) > 40
        assert easel.locator(".label.place").count() == len(layout["places"])
        assert overlaps(easel, ".label") == []
