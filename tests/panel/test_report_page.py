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
