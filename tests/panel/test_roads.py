"""Loops of any number of roads on the live page, driven by made-up messages."""

import json
import math
import re

import pytest
from playwright.sync_api import expect

from .browsing import overlaps
from .made_up import mixed_layout, path_by

ONE_UPDATE = """window.EventSource = class {
  constructor() { setTimeout(() => this.onmessage({ data: %s })); }
  close() {}
};"""
ON_A_ROAD = """([place, tram]) => {
  const roads = document.querySelector(`[data-place="${place}"] .rail`).getAttribute("d");
  return [roads, document.querySelector(`[data-tram="${tram}"]`).getAttribute("transform")];
}"""


def standing(layout, tram, road):
    path, step = path_by(layout, tram, road)
    motion = {"t": 0, "path": path.id, "x": step.start + 45, "segments": [[0, 0, 0, 0]]}
    return [f"tram/{tram}/motion", motion]


def show(page, demo, layout, messages, view="network"):
    update = json.dumps({"layout": json.loads(layout.model_dump_json()), "messages": messages})
    page.add_init_script(ONE_UPDATE % json.dumps(update))
    page.goto(f"{demo.url}#{view}")


def numbers(text):
    return [float(each) for each in re.findall(r"-?[\d.]+", text)]


def where(page, place, tram):
    """How many roads are drawn, the one whose middle the tram is on, and its way across the page."""
    expect(page.locator(f'[data-tram="{tram}"]')).to_have_attribute("transform", re.compile("."))
    drawn, transform = page.evaluate(ON_A_ROAD, [place, tram])
    middles = [numbers(road)[16:18] for road in drawn.split("M")[1:]]
    assert len({tuple(each) for each in middles}) == len(middles)
    x, y, angle, _ = numbers(transform)
    on = [number for number, middle in enumerate(middles, 1) if math.dist(middle, (x, y)) < 1]
    return len(middles), on, round(math.cos(math.radians(angle)))


@pytest.mark.parametrize(
    ("roads", "down", "up"), [(2, 1, 2), (2, 2, 1), (3, 2, 3), (5, 5, 4), (20, 19, 20)]
)
def test_trains_stand_on_their_roads_facing_their_way(demo, page, roads, down, up):
    layout = mixed_layout(roads)
    messages = [standing(layout, "goods", f"c.road{down}"), standing(layout, "mail", f"c.road{up}")]
    show(page, demo, layout, messages)
    assert where(page, "c", "goods") == (roads, [down], 1)
    assert where(page, "c", "mail") == (roads, [up], -1)
    assert page.locator(".label.place").count() == 4
    assert overlaps(page, ".label") == []


@pytest.mark.parametrize(("tram", "way"), [("goods", 1), ("mail", -1)])
def test_one_road_is_used_both_ways(demo, page, tram, way):
    layout = mixed_layout()
    show(page, demo, layout, [standing(layout, tram, "d.road1")])
    assert where(page, "d", tram) == (1, [1], way)


def test_page_shows_a_hold_and_calls_a_train_a_train(demo, page):
    layout = mixed_layout()
    held = {"t": 0, "doing": "held_back", "section": "s3", "other": "3"}
    show(page, demo, layout, [standing(layout, "goods", "c.road3"), ["tram/goods/status", held]])
    page.get_by_role("button", name="Trams and trains").click()
    expect(page.locator("#tram-list")).to_contain_text(
        "for d, held by the traffic office short of s3 for tram 3"
    )
    page.get_by_role("link", name="Cab of train goods").click()
    expect(page.locator("#tools")).to_contain_text("Train goods")
    expect(page.locator("[data-control=gong]")).to_contain_text("Whistle")
    expect(page.locator(".windscreen .rails")).to_have_attribute("d", re.compile("M"))
