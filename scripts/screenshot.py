"""Makes the pictures in docs/images from a real demo: `.venv/bin/python scripts/screenshot.py`.

It needs the `test` extra, and Chromium on the PATH.
"""

from __future__ import annotations

import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

IMAGES = Path(__file__).parent.parent / "docs" / "images"
PATIENCE_MS = 120_000


def photograph(page: Page, address: str) -> None:
    page.goto(address)
    expect(page.locator("#pace")).to_have_value("10", timeout=PATIENCE_MS)
    page.get_by_role("button", name="Pause").click()
    page.wait_for_timeout(1000)
    page.screenshot(path=IMAGES / "network.png")

    # A tram has just set its signal, and the relay is holding it.
    page.goto(f"{address}#wiring/north_2")
    page.get_by_role("button", name="Resume").click()
    page.locator(".strip .track.occupied").wait_for(state="attached", timeout=PATIENCE_MS)
    page.wait_for_timeout(2500)
    page.get_by_role("button", name="Pause").click()
    page.get_by_role("button", name="C lifts").first.click()
    page.mouse.move(0, 0)
    page.wait_for_timeout(1000)
    page.screenshot(path=IMAGES / "panel.png")


def main() -> None:
    command = [sys.executable, "-m", "trolleywire.cli", "demo", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        try:
            assert demo.stdout
            address = demo.stdout.readline().split()[-1]
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(
                    executable_path=shutil.which("chromium"), args=["--disable-lcd-text"]
                )
                photograph(browser.new_page(viewport={"width": 1366, "height": 740}), address)
        finally:
            demo.terminate()


if __name__ == "__main__":
    main()
