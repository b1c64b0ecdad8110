import pytest
from playwright.sync_api import expect, sync_playwright

from support import program

from .browsing import LAPTOP, Demo

# One tram sets out at 08:00:10, and another comes to wait at the red for it.
LINE = """
name: A test line
duration: 60 min
network:
  sections:
    - {id: s1, from: city, to: park, length: 3000 m}
    - {id: s2, from: park, to: lake, length: 600 m}
trams:
  - {id: 27, route: [city, park], depart: "08:00:10"}
  - {id: 14, route: [park, city], depart: "08:00:20"}
"""

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    """For one module at a time: while Playwright runs, this thread can start no event loop."""
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program("chromium"))
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A page that fails its test if a script fails, or anything is fetched from another machine."""
    page = browser.new_page(viewport=LAPTOP)
    errors, addresses = [], []
    page.on("pageerror", lambda error: errors.append(error.stack))
    page.on("request", lambda request: addresses.append(request.url))
    yield page
    page.close()
    assert not errors
    assert addresses, "the page's requests were not seen"
    assert all(each.startswith(("http://127.0.0.1:", "file:", "data:")) for each in addresses)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """It plays `line.yaml`, at a crawl until a test sets the pace."""
    path = tmp_path_factory.mktemp("demo") / "line.yaml"
    path.write_text(LINE)
    with Demo(path, "--speed", 0.1, "--allow-host", "panel.example") as running:
        yield running
