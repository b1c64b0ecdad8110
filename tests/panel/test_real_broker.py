"""The demo on a real broker."""

import socket
import subprocess
from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import expect

from support import COMMAND, program

from .browsing import Demo, eventually

pytestmark = pytest.mark.slow


@contextmanager
def mosquitto(folder, port):
    settings = folder / "mosquitto.conf"
    settings.write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n")
    broker = subprocess.Popen([program("mosquitto"), "-c", settings], stderr=subprocess.DEVNULL)

    def answers():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    try:
        eventually(answers)
        yield broker
    finally:
        broker.kill()
        broker.wait()


@pytest.fixture
def port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def test_remote_workers_serve_one_chosen_scenario_after_another(tmp_path, port):
    url = f"mqtt://127.0.0.1:{port}"
    with mosquitto(tmp_path, port), ExitStack() as stack:
        remote = []
        for agents in ("signalling", "trams", "power"):
            command = [*COMMAND, "worker", "--broker", url, "--agents", agents, "--stay"]
            stack.callback(stack.enter_context(subprocess.Popen(command)).kill)
            remote += ["--remote", agents]
        with Demo("outage", "--broker", url, "--speed", 1, "--patience", 120, *remote) as demo:
            for name, words in (("outage", "s1.city green"), ("k2-counting", "green right")):
                demo.start(name)
                demo.run_to(40)
                assert words in str(demo.state()["lines"])


def test_the_page_recovers_from_a_broker_that_restarts_with_nothing_retained(page, tmp_path, port):
    url = f"mqtt://127.0.0.1:{port}"
    with mosquitto(tmp_path, port) as first, Demo("outage", "--broker", url, "--speed", 1) as demo:
        page.goto(f"{demo.url}#network")
        demo.run_to(20, speed=10)
        red = page.locator('.head[data-box="s1.park"]')
        expect(red).to_have_attribute("data-lit", "red")

        first.kill()
        expect(page.locator("#state")).to_contain_text("The broker is away")
        assert demo.ask("health")[0] == 503
        page.get_by_role("button", name="Cut power").click()
        expect(page.locator("#notice")).to_contain_text("The broker is away")

        with mosquitto(tmp_path, port):
            expect(page.locator("#state")).to_be_empty()
            eventually(lambda: demo.ask("command", {"do": "pace", "speed": 60})[0] == 200)
            expect(page.locator("#event-list")).to_contain_text("tram 14 arrives at city")
            expect(page.locator("#event-list").get_by_text("tram 27 enters s1")).to_have_count(1)
            expect(red).to_have_attribute("data-lit", "")
