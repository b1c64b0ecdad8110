"""The report in Chromium."""

import pytest
from playwright.sync_api import expect

from support import trolleywire

from .browsing import LAPTOP, PHONE, fits_across, overlaps

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    log = tmp_path_factory.mktemp("report") / "outage.jsonl"
    assert trolleywire("run", "outage", "--log", log).returncode == 0
    assert trolleywire("report", log).returncode == 0
    return log.with_suffix(".html")


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_it_fits_the_screen_zooms_and_gives_its_csv(page, report, size):
    page.set_viewport_size(size)
    page.goto(report.as_uri())
    assert fits_across(page)
    assert overlaps(page, ".names span, .axis span") == []
    outage = page.locator("rect.outage").first
    width = outage.bounding_box()["width"]
    page.get_by_role("button", name="Show less time").click()
    expect(page.locator("#shown")).to_have_text("08:02:30 to 08:07:30")
    assert outage.bounding_box()["width"] == pytest.approx(2 * width, abs=5)
    with page.expect_download() as saving:
        page.get_by_role("link", name="Save the trip times").click()
    assert saving.value.path().read_text().splitlines()[1].startswith("27,27,,city,park,08:00:10")


BUSY = """
duration: 5 h
network:
  sections:
    - {id: s1, from: Łódź, to: b, length: 900 m}
    - {id: s2, from: b, to: c, length: 900 m}
trams: [%s]
"""


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    """Forty-eight trips, one each way every twelve minutes."""
    path = tmp_path_factory.mktemp("busy") / "line.yaml"
    trips = [
        f"{{id: t{n}, car: {n % 2}, route: {route}, depart: {n // 2 * 12} min}}"
        for n, route in enumerate(
            ["[Łódź, b, c]", "[c, b, Łódź]", "[c, b, Łódź]", "[Łódź, b, c]"] * 12
        )
    ]
    path.write_text(BUSY % ", ".join(trips), encoding="utf-8")
    assert trolleywire("run", path, "--report", path.with_suffix(".html")).returncode == 0
    return path.with_suffix(".html")


@pytest.mark.parametrize("size", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_lines_in_view_are_named_without_overlap_by_tram_or_by_trip(page, busy, size):
    page.set_viewport_size(size)
    page.goto(busy.as_uri())
    names = page.locator(".labels text:visible")
    assert set(names.all_text_contents()) == {"0", "1"} and names.count() >= 12
    assert overlaps(page, ".labels text") == []
    page.get_by_label("Label lines by trip").check()
    assert {f"t{n}" for n in range(12)} <= set(names.all_text_contents())
    expect(page.locator("path.booked:visible")).to_have_count(48)
    page.get_by_label("Show booked paths").uncheck()
    expect(page.locator("path.booked:visible")).to_have_count(0)


def test_print_has_every_trip_named_on_strips_that_fit_the_paper(page, busy):
    page.goto(busy.as_uri())
    page.get_by_label("Label lines by trip").check()
    page.set_viewport_size({"width": 703, "height": 1000})  # A4, less its margins
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert fits_across(page)
    assert page.locator("#time .chart:visible").count() > 1
    names = page.locator(".labels text:visible").all_text_contents()
    assert set(names) == {f"t{n}" for n in range(48)}
    expect(page.locator("#trips tbody tr:visible")).to_have_count(48)
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    page.emulate_media(media="screen")
    expect(page.locator(".strips, #trips details[open]")).to_have_count(0)


def test_csv_saved_from_the_page_has_the_mark_that_excel_needs_for_accents(page, busy):
    page.goto(busy.as_uri())
    with page.expect_download() as saving:
        page.get_by_role("link", name="Save the trip times").click()
    saved = saving.value.path().read_bytes()
    assert saved.startswith(b"\xef\xbb\xbftrip,") and "Łódź".encode() in saved
