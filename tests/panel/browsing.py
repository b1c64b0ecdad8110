"""Helpers for the panel's tests: a demo in a process of its own, and checks of a page's layout."""

import json
import re
import subprocess
import time
import urllib.error
import urllib.request

from support import COMMAND

LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}

_OVERLAPS = """(selector) => {
  const boxes = [...document.querySelectorAll(selector)]
    .map((each) => [each.textContent, each.getBoundingClientRect()])
    .filter(([text, box]) => text && box.width);
  const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]) > 1.5;
  const pairs = boxes.flatMap(([one, a], n) => boxes.slice(0, n)
    .filter(([, b]) => shared(a, b, "left", "right") && shared(a, b, "top", "bottom"))
    .map(([other]) => [one, other]));
  return boxes.length ? pairs : null;
}"""


def overlaps(page, selector):
    """Pairs of these labels that lie on each other. None if there is no such label at all."""
    return page.evaluate(_OVERLAPS, selector)


def fits_across(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def eventually(question, seconds=30):
    """The first answer that is true."""
    deadline = time.monotonic() + seconds
    while not (answer := question()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.05)
    return answer


class Demo:
    def __init__(self, *arguments):
        command = [*COMMAND, "demo", *map(str, arguments), "--port", "0"]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)

    def __enter__(self):
        try:
            self.url = re.search(r"http://\S+", self.process.stdout.readline())[0]
            eventually(lambda: self.ask("health")[0] == 200)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.process.terminate()
        try:
            self.process.communicate(timeout=15)
        finally:
            self.process.kill()

    def ask(self, path, body=None, **headers):
        """The status and JSON of the answer. A `body` is posted."""
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        headers = {"Content-Type": "application/json"} | {
            name.replace("_", "-"): value for name, value in headers.items()
        }
        try:
            answer = self._open(urllib.request.Request(self.url + path, data, headers))
        except urllib.error.HTTPError as error:
            answer = error
        with answer:
            return answer.status, json.load(answer)

    def send(self, **command):
        assert self.ask("command", command) == (200, {"ok": True})

    def events(self):
        return self._open(self.url + "events")

    def state(self):
        """What a page is told as it opens."""
        with self.events() as stream:
            return json.loads(stream.readline().removeprefix(b"data: "))

    def start(self, name):
        """Begin a scenario afresh."""
        before = self.state()["clock"]["id"]
        assert self.ask("scenario", {"name": str(name)})[0] == 200
        eventually(lambda: (self.state()["clock"] or {}).get("id") not in (before, None))

    def run_to(self, t, speed=30):
        """Hurry on to about this many seconds, and then crawl."""
        self.send(do="pace", speed=speed)
        eventually(lambda: self.state()["clock"]["t"] >= t, 60)
        self.send(do="pace", speed=0.1)

    @staticmethod
    def _open(request):
        return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            request, timeout=30
        )
