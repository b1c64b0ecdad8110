"""How soon the live page is up, how smoothly it runs, and whether its memory grows.

    .venv/bin/python benchmarks/panel.py [start] [smooth] [memory]

It needs the `test` extra, and Chromium on the PATH.
"""

from __future__ import annotations

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from playwright.sync_api import Page, expect, sync_playwright

STARTS = 5
WATCH_S = 15
DAY = 86_400

WEEK = """
name: A week
start: "00:00"
duration: 168 h
network:
  sections:
    - {id: s1, from: a, to: b, length: 900 m}
    - {id: s2, from: b, to: c, length: 900 m}
services:
  - {id: up, route: [a, b, c], first: 0 s, last: 167 h, every: 60 min, cars: [1]}
  - {id: down, route: [c, b, a], first: 30 min, last: 167 h, every: 60 min, cars: [1]}
random_faults:
  - {do: power_off, every: 3 h, for: 20 s}
"""

FRAME_GAPS = """(seconds) => new Promise((done) => {
  const times = [];
  const note = (time) => {
    times.push(time);
    if (time - times[0] < seconds * 1000) requestAnimationFrame(note);
    else done(times.slice(1).map((each, n) => each - times[n]));
  };
  requestAnimationFrame(note);
})"""

CLOCK = """() => new Promise((done) => {
  const source = new EventSource("events");
  source.onmessage = ({ data }) => { source.close(); done(JSON.parse(data).clock?.t ?? 0); };
})"""


@contextmanager
def demo(page: Page, *arguments: str) -> Iterator[psutil.Process]:
    """A demo, with the page open on it and its network drawn."""
    command = [sys.executable, "-m", "trolleywire.cli", "demo", "--port", "0", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            page.goto(process.stdout.readline().split()[-1])
            page.locator(".label.place").first.wait_for()
            yield psutil.Process(process.pid)
        finally:
            page.goto("about:blank")
            process.terminate()


def start(page: Page) -> None:
    drawn, paced, processor = [], [], []
    for _ in range(STARTS):
        began = time.monotonic()
        with demo(page) as process:
            drawn.append(time.monotonic() - began)
            processor.append(sum(process.cpu_times()[:2]))
            expect(page.locator("#pace")).to_have_value("10", timeout=60_000)
            paced.append(time.monotonic() - began)
    for name, times in (
        ("network drawn after", drawn),
        ("server's processor time by then", processor),
        ("morning reached after", paced),
    ):
        print(f"{name}: median {statistics.median(times):.1f} s, least {min(times):.1f} s")


def smooth(page: Page) -> None:
    with demo(page, "--speed", "60"):
        expect(page.locator("#pace")).to_have_value("60", timeout=60_000)
        for view in ("network", "wiring/east"):
            page.evaluate("(view) => { location.hash = view; }", view)
            page.wait_for_timeout(1000)
            before, began = page.evaluate(CLOCK), time.monotonic()
            gaps = sorted(page.evaluate(FRAME_GAPS, WATCH_S))
            pace = (page.evaluate(CLOCK) - before) / (time.monotonic() - began)
            print(
                f"{view}: {1000 / statistics.mean(gaps):.0f} frames/s, 99% of them within "
                f"{gaps[len(gaps) * 99 // 100]:.0f} ms, at {pace:.0f} times real time"
            )


def memory(page: Page) -> None:
    tools = page.context.new_cdp_session(page)
    with tempfile.TemporaryDirectory() as folder:
        week = Path(folder, "week.yaml")
        week.write_text(WEEK)
        with demo(page, str(week), "--speed", "5000", "--no-skip") as process:
            page.get_by_role("link", name="Wiring").click()
            for day in range(1, 8):
                while page.evaluate(CLOCK) < day * DAY:
                    page.wait_for_timeout(3000)
                tools.send("HeapProfiler.collectGarbage")
                heap = tools.send("Runtime.getHeapUsage")["usedSize"]
                print(
                    f"day {day}: server {process.memory_info().rss / 1e6:.1f} MB, page's heap "
                    f"{heap / 1e6:.1f} MB, {tools.send('Memory.getDOMCounters')['nodes']} nodes",
                    flush=True,
                )


def main() -> None:
    measures = {each.__name__: each for each in (start, smooth, memory)}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name in sys.argv[1:] or measures:
            measures[name](browser.new_page(viewport={"width": 1366, "height": 768}))


if __name__ == "__main__":
    main()
