"""The live page in Chromium, against a real demo."""

import re

import pytest
from playwright.sync_api import expect

from .browsing import LAPTOP, PHONE, Demo, eventually, fits_across, overlaps

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def line(demo, page):
    """The test line at its start, with the page open on it."""
    demo.start("line.yaml")
    page.goto(demo.url)
    expect(page.locator("#name")).to_have_text("A test line")
    return demo


def head(page, box):
    return page.locator(f'.head[data-box="{box}"]')


def part(page, name):
    return page.locator(f'[data-part="{name}"]')


def seconds_left(page):
    minutes, seconds = re.search(r"(\d+):(\d+)", page.inner_text("#power output")).groups()
    return 60 * int(minutes) + int(seconds)


def test_cutting_the_power_puts_the_lamps_out_and_the_countdown_runs(line, page):
    line.run_to(22)
    expect(head(page, "s1.city")).to_have_attribute("data-lit", "green")
    expect(head(page, "s1.park")).to_have_attribute("data-lit", "red")
    shapes = {each.get_attribute("d") for each in page.locator(".head .glyph").all()}
    assert len(shapes) == 2, "red and green must differ in shape"

    page.get_by_role("button", name="Cut power").click()
    expect(page.locator(".head .glyph")).to_have_count(0)
    expect(page.locator("#power output")).to_have_text(re.compile(r"Off, back in 1:(30|2\d)"))
    expect(page.locator("#event-list")).to_contain_text("power off; s1 goes dark with tram 27")
    before = seconds_left(page)
    page.select_option("#pace", "10")
    eventually(lambda: seconds_left(page) < before - 3)

    page.select_option("#pace", "300")
    expect(page.locator("#power output")).to_have_text("600 V")
    page.get_by_role("button", name="Incidents").click()
    page.get_by_text("unprotected: tram 27 is in s1").last.click()
    expect(page.locator("#incident-list .causes").last).to_contain_text("the feed from main trips")


def test_a_relay_is_seen_to_lift_and_each_path_to_light(line, page):
    page.get_by_role("button", name="Wiring of s1").press("Enter")
    relay = part(page, "s1.city.C")
    expect(relay).to_have_attribute("data-position", "down")
    armature = relay.locator(".armature")
    hanging = armature.bounding_box()

    part(page, "s1.city.setting").click()
    page.get_by_role("menuitem", name="Close it by hand").click()
    expect(page.locator("[data-path=setting]")).to_have_class("flowing")
    expect(relay).to_have_attribute("data-position", "up")
    expect(relay).to_contain_text("0.45 A")
    bottom = hanging["y"] + hanging["height"]
    eventually(lambda: (box := armature.bounding_box())["y"] + box["height"] < bottom - 4)
    expect(part(page, "s1.city.PD")).to_have_attribute("data-position", "closed")
    expect(part(page, "s1.city.BA")).to_have_attribute("data-position", "open")
    expect(part(page, "s1.park.red")).to_have_attribute("data-position", "lit")

    line.send(do="pace", speed=1)
    expect(page.locator(".paths .flowing")).to_have_text(["operating"])
    line.send(do="stick", target="s1.park.restoring")
    expect(page.locator(".paths .flowing")).to_have_text(["restoring"])
    expect(relay).to_have_attribute("data-position", "down")

    page.get_by_role("button", name="city: C lifts").first.click()
    expect(relay).to_have_attribute("data-position", "up")
    expect(page.locator(".stamp")).to_contain_text("As at 08:00:0")


def test_a_wire_is_grounded_broken_and_repaired_from_the_keyboard(line, page):
    line.run_to(22)
    page.get_by_role("link", name="Wiring").press("Enter")
    wire = page.locator('[data-wire="s1.line1"]')
    for key in ("Enter", "ArrowDown", "Enter"):
        wire.press(key) if page.locator("#menu").is_hidden() else page.keyboard.press(key)
    expect(wire).to_have_attribute("data-faults", "ground")
    expect(part(page, "s1.park.red")).to_have_attribute("data-position", "dark")
    expect(part(page, "s1.city.green")).to_have_attribute("data-position", "lit")

    page.get_by_role("button", name="Repair s1.line1").press("Enter")
    expect(part(page, "s1.park.red")).to_have_attribute("data-position", "lit")
    wire.press("Enter")
    page.keyboard.press("Enter")
    expect(page.locator("#faults")).to_contain_text("s1.line1 broken")
    expect(part(page, "s1.city.C")).to_have_attribute("data-position", "down")


def test_driving_past_a_red_brings_the_inspectors_warning(line, page):
    line.run_to(22)
    page.get_by_role("button", name="Tram 14").click()
    page.get_by_role("menuitem", name="Ride in its cab").click()
    page.get_by_role("button", name="Take over").click()
    expect(page.locator("[data-kind=signal]")).to_contain_text("red")
    expect(page.locator("aside")).to_be_hidden()
    assert "27" not in page.inner_text(".ahead"), "tram 27 is out of sight"

    page.keyboard.press("w")
    line.send(do="pace", speed=10)
    expect(page.locator(".remarks")).to_contain_text("Entered s1 against a red")
    expect(page.locator(".remarks")).to_contain_text("Paragraph 3")
    page.get_by_role("link", name="Network").click()
    expect(page.locator('[data-tram="14"]')).not_to_have_attribute("data-doing", "driven")


def test_reloading_mid_run_gives_the_same_state(line, page):
    line.run_to(40)
    line.send(do="break", target="s2.line1")
    expect(page.locator("#faults")).to_contain_text("s2.line1 broken")
    page.get_by_role("button", name="Pause").click()
    expect(page.locator("#pause")).to_have_text("Resume")

    def state():
        trams = {each.get_attribute("transform") for each in page.locator("[data-tram]").all()}
        lamps = [each.get_attribute("data-lit") for each in page.locator(".head").all()]
        return trams, lamps, *map(page.inner_text, ("#clock", "#faults", "#event-list", "#pause"))

    page.wait_for_timeout(600)
    before = state()
    assert (len(before[0]), before[1]) == (2, ["green", "red", "", ""])
    page.reload()
    expect(page.locator("[data-tram][transform]")).to_have_count(2)
    assert state() == before

    page.get_by_role("button", name="Step").click()
    eventually(lambda: state()[2] > before[2])
    expect(page.locator("#pause")).to_have_text("Resume")


@pytest.mark.slow
def test_another_scenario_can_be_chosen_and_run_again(line, page):
    page.select_option("#scenario", "outage")
    page.get_by_role("button", name="Start").click()
    expect(page.locator("#name")).to_have_text("The minute and a half")
    expect(page.locator("#description")).to_contain_text("Power fails")
    line.send(do="pace", speed=1000)
    expect(page.locator("#state")).to_have_text("The run is over")
    page.get_by_role("button", name="Run again").click()
    expect(page.locator("#clock")).to_contain_text("08:00:0")
    expect(page.locator("#event-list li")).to_have_count(0)


@pytest.mark.slow
@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_ballarat_opens_with_trams_about_and_fits_the_screen(page, size):
    page.set_viewport_size(size)
    with Demo() as demo:
        page.goto(demo.url)
        expect(page.locator("#pace")).to_have_value("10", timeout=180_000)
        demo.send(do="pause")
        expect(page.locator("#note")).to_contain_text("A reconstruction")
        assert page.locator("[data-tram]").count() >= 5
        places = demo.state()["layout"]["places"].values()
        assert page.locator(".label.place").count() == sum(bool(each["length"]) for each in places)
        for view, labels in (("network", ".label"), ("wiring/east", ".drawing text")):
            page.goto(f"{demo.url}#{view}")
            expect(page.locator(labels).first).to_be_attached()
            expect(page.locator("#note")).to_be_visible()
            assert overlaps(page, labels) == []
            assert fits_across(page)


@pytest.mark.slow
def test_names_stay_text(page, tmp_path):
    path = tmp_path / "names.yaml"
    path.write_text(f"""
        name: "{MARKUP}"
        note: "{MARKUP}"
        description: "{MARKUP}"
        duration: 60 min
        network:
          sections: [{{id: "{MARKUP}", from: "<b>a", to: "b&amp;", length: 5000 m}}]
        trams: [{{id: "<i>27", route: ["<b>a", "b&amp;"]}}]
    """)
    with Demo(path) as demo:
        page.goto(f"{demo.url}#network")
        expect(page.locator("#name")).to_have_text(MARKUP)
        expect(page.locator("#event-list")).to_contain_text(f"tram <i>27 enters {MARKUP} from <b>a")
        expect(page.locator(".label.place")).to_have_text(["<b>a", "b&amp;"])
        assert page.locator("img, i").count() == 0
        page.get_by_role("button", name="Wiring of").press("Enter")
        expect(page.locator(".box-name").first).to_contain_text("<B>A")
        assert page.locator("img, i").count() == 0
        page.get_by_role("link", name="Cab").click()
        page.get_by_role("link", name="<i>27").click()
        expect(page.locator("#tools")).to_contain_text("Tram <i>27")
        assert page.locator("img, i").count() == 0
