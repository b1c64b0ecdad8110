"""A demo in a process of its own, as a user would start it."""

import json
import re
import subprocess
import time
import urllib.error
import urllib.request

from support import COMMAND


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

    def picture(self):
        """What a page is told as it opens."""
        with self._open(self.url + "events") as stream:
            return json.loads(stream.readline().removeprefix(b"data: "))

    def start(self, name):
        """Begin a scenario afresh."""
        before = self.picture()["clock"]["id"]
        assert self.ask("scenario", {"name": str(name)})[0] == 200
        eventually(lambda: (self.picture()["clock"] or {}).get("id") not in (before, None))

    @staticmethod
    def _open(request):
        return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            request, timeout=30
        )
