"""The demo's command line and its server, without a browser."""

import socket
from urllib.parse import urlsplit

import psutil
import pytest

from support import scenario, trolleywire
from trolleywire.cli.demo import opening
from trolleywire.simulation.loading.scenario import load_plan
from trolleywire.simulation.plan.build import make_plan

from .browsing import Demo

PAUSE = {"do": "pause"}


def test_it_listens_only_on_the_loopback_interface(demo):
    sockets = psutil.Process(demo.process.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Host": "elsewhere.example", "Origin": "http://elsewhere.example"}, 403),
        ({"Content_Type": "text/plain"}, 415),
    ],
)
def test_a_command_from_another_origin_is_refused(demo, headers, status):
    demo.send(do="resume")
    assert demo.ask("command", PAUSE, **headers)[0] == status
    assert demo.ask("scenario", {"name": "outage"}, **headers)[0] == status
    assert not demo.state()["clock"]["paused"]


def test_the_page_goes_by_its_address_local_names_and_allowed_ones(demo):
    for host in (urlsplit(demo.url).netloc, "localhost:8000", "[::1]:8000", "panel.example"):
        assert demo.ask("command", {"do": "resume"}, Host=host, Origin=f"http://{host}")[0] == 200
    assert demo.ask("events", Host="elsewhere.example")[0] == 403


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (b"pause", 400, "JSON object"),
        (b"[]", 400, "JSON object"),
        (b'{"do": "\\ud800"}', 400, "JSON object"),
        ({"do": "break", "target": "s1.lime1"}, 400, "Did you mean 's1.line1'?"),
        ({"do": "pause", "padding": "x" * 5000}, 413, "bytes"),
    ],
)
def test_a_bad_command_is_answered_with_why(demo, body, status, words):
    demo.start("line.yaml")
    code, answer = demo.ask("command", body)
    assert (code, answer["ok"]) == (status, False)
    assert words in answer["error"]


def test_only_a_listed_scenario_can_be_chosen(demo, tmp_path):
    other = tmp_path / "other.yaml"
    other.write_text(
        "duration: 1 min\nnetwork: {sections: [{id: s, from: a, to: b, length: 1 km}]}"
    )
    assert demo.ask("scenario", {"name": str(other)})[0] == 400
    assert {"line.yaml", "outage", "ballarat-1937"} <= set(demo.ask("scenarios")[1]["names"])


def test_a_port_in_use_is_bad_input():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = trolleywire("demo", "--port", taken.getsockname()[1])
    assert done.returncode == 2
    assert "address already in use" in done.stderr


@pytest.mark.slow
def test_a_missing_broker_is_status_3():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        done = trolleywire(
            "demo", "outage", "--port", 0, "--broker", f"mqtt://127.0.0.1:{deaf.getsockname()[1]}"
        )
    assert done.returncode == 3
    assert "cannot reach the broker" in done.stderr


@pytest.mark.slow
def test_terminating_it_with_a_page_open_ends_its_workers_too():
    with Demo("outage", "--workers", 2, "--speed", 1) as demo, demo.events():
        demo.run_to(15)
        children = psutil.Process(demo.process.pid).children()
        demo.process.terminate()
        assert demo.process.wait(15) == 0
    assert len(children) == 2
    assert not any(child.is_running() for child in children)


def test_only_a_long_run_opens_late_and_never_after_an_event():
    assert opening(load_plan("outage")) == 0
    day = """
        duration: 12 h
        network: {sections: [{id: s1, from: a, to: b, length: 600 m}]}
        trams: [{id: 1, route: [a, b], depart: "09:00"}]
    """
    assert opening(make_plan(scenario(day))) == 3600
    assert opening(make_plan(scenario(day + '    events: [{at: "08:20", do: power_off}]'))) == 900
