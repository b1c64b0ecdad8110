"""Passwords, TLS, and what strangers and dead runs can and cannot do to a run."""

import asyncio
import json
import subprocess

import pytest

from support import ROOT, program
from trolleywire.simulation import InputError, RunError, load, run
from trolleywire.simulation.loading.scenario import load_plan
from trolleywire.simulation.runtime.run import play

from .rig import digest_of, in_memory, until

PASSWORD = "s3cr/t@word"
LOGIN = "trolleywire:s3cr%2Ft%40word"


@pytest.fixture
def guarded(tmp_path):
    """Settings for a broker that knows one user."""
    file = tmp_path / "passwords"
    command = [program("mosquitto_passwd"), "-c", "-b", file, "trolleywire", PASSWORD]
    subprocess.run(command, check=True)
    return f"set_tcp_nodelay true\npassword_file {file}\n"


@pytest.fixture
def secure(tmp_path, guarded, own_broker):
    """The port of a broker that wants TLS and a password, and the certificate to trust."""
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1"
    names = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    command = [program("openssl"), *request.split(), *names, "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    return own_broker(f"{guarded}certfile {certificate}\nkeyfile {key}\n").port, certificate


def test_tls_and_a_password_work_and_no_secret_is_shown(secure, launch, tmp_path):
    port, certificate = secure
    log, report = tmp_path / "run.jsonl", tmp_path / "run.html"
    url = f"mqtts://{LOGIN}@127.0.0.1:{port}?ca={certificate}"
    options = ["--json", "--workers", 1, "--log", log, "--report", report]
    running = launch(url, "run", "outage", *options)
    (child,) = until(running.children, "the worker")
    command = " ".join(until(lambda: "-P" in child.cmdline() and child.cmdline(), "its command"))
    assert running.summary()["digest"] == digest_of("outage")
    assert "The minute and a half" in report.read_text()
    for text in (command, running.stdout, running.stderr, log.read_text(), report.read_text()):
        assert "s3cr" not in text


def test_a_wrong_password_or_certificate_is_explained_without_the_secret(secure):
    port, certificate = secure
    for url, cause in [
        (f"mqtts://trolleywire:s3cr-no@127.0.0.1:{port}?ca={certificate}", "not authorized"),
        (f"mqtts://{LOGIN}@127.0.0.1:{port}", "certificate is not trusted"),
        (f"mqtt://{LOGIN}@127.0.0.1:{port}", "right scheme and port"),
    ]:
        with pytest.raises(RunError, match=cause) as caught:
            run(load("outage"), broker=url)
        assert "s3cr" not in str(caught.value)


def test_a_client_certificate_lets_a_run_in(secure, own_broker):
    _, certificate = secure
    key = certificate.with_name("key.pem")
    files = f"cafile {certificate}\ncertfile {certificate}\nkeyfile {key}\n"
    broker = own_broker(f"allow_anonymous true\nrequire_certificate true\n{files}")
    url = f"mqtts://127.0.0.1:{broker.port}?ca={certificate}"
    with pytest.raises(RunError, match="cannot reach the broker"):
        run(load("outage"), broker=url)
    assert run(load("outage"), broker=f"{url}&cert={certificate}&key={key}") == in_memory("outage")


@pytest.mark.parametrize(
    "url",
    [
        "mqtt://user:s3cr/t@127.0.0.1:1",
        "mqtt://user:12?s3cr@127.0.0.1:1",
        "mqtt://user:12#s3cr@127.0.0.1:1",
        "user:s3cr@127.0.0.1:1",
        "mqtt://user:s3cr@[127.0.0.1",
        "mqtts://user:s3cr@127.0.0.1:1?ca=missing.pem",
    ],
)
def test_a_malformed_url_is_not_quoted(url):
    with pytest.raises(InputError, match=r"URL|for TLS") as caught:
        run(load("outage"), broker=url)
    assert "s3cr" not in str(caught.value)


def test_under_the_compose_rules_a_stranger_reads_and_commands_but_cannot_forge(
    guarded, own_broker, outsider, launch, bench
):
    rules = f"allow_anonymous true\nacl_file {ROOT / 'broker/mosquitto.acl'}\n"
    broker = own_broker(guarded + rules)
    stranger = outsider(broker.url)
    url = broker.url.replace("//", "//trolleywire@")
    launch(url, "run", bench, "--speed", 1, TROLLEYWIRE_PASSWORD=PASSWORD)
    stranger.await_clock()
    for topic in ("clock", "wire/s1.line1/reading", "command/accepted", "sync/frame"):
        stranger.publish(topic, '{"forged": true}', retain=True)
    assert stranger.ask({"do": "touch", "target": "s1.a.setting"})["ok"]
    stranger.await_lit("s1.b", ["red"])
    assert not [each for each in stranger.heard if b"forged" in each[1]]


def test_a_run_that_may_not_publish_says_so(guarded, own_broker, monkeypatch):
    monkeypatch.setattr("trolleywire.broker.sync.run_name.CONNECT_S", 0.3)
    broker = own_broker(f"{guarded}allow_anonymous true\nacl_file {ROOT}/broker/mosquitto.acl\n")
    with pytest.raises(RunError, match="may publish and subscribe to trolleywire/default/#"):
        run(load("outage"), broker=broker.url)


def test_stale_retained_messages_never_affect_a_new_run_and_are_swept_away(
    mosquitto, name, outsider
):
    dead = {"t": 9, "seq": 9, "speed": None, "paused": True, "state": "running", "id": "0"}
    stale = {
        "command": '{"do": "power_off"}',
        "clock": json.dumps(dead),
        "substation/main/supply": '{"t":0.0,"sender":"substation/main","seq":1,"volts":0.0}',
        "box/gone/aspect": '{"t":5.0,"sender":"box/gone","seq":3,"lit":["red"]}',
    }
    client = outsider(mosquitto)
    for topic, payload in stale.items():
        client.publish(topic, payload, retain=True)
    assert run(load("outage"), broker=mosquitto, name=name) == in_memory("outage")
    late = outsider(mosquitto)
    late.publish("end", "1")
    until(lambda: late.on("end"), "the retained messages")
    assert not late.on("command") + late.on("box/gone/aspect")
    assert late.latest("clock")["state"] == "finished"


def test_a_message_forged_on_an_open_broker_is_not_believed(mosquitto, launch, outsider):
    client = outsider(mosquitto)
    running = launch(mosquitto, "run", "outage", "--json", "--speed", 0.001)
    client.await_clock()
    forged = '{"t":20.0,"sender":"substation/main","seq":2,"volts":0.0}'
    client.publish("substation/main/supply", forged)
    client.publish("sync/frame", "nonsense")
    assert client.ask({"do": "pace"})["t"] < 20  # a message from the past is ignored in any case
    assert running.summary()["digest"] == digest_of("outage")


def test_a_second_live_run_of_one_name_is_refused(mosquitto, name, launch, outsider, bench):
    client, first = outsider(mosquitto), launch(mosquitto, "run", bench, "--json", "--speed", 1)
    client.await_clock()
    with pytest.raises(InputError, match=f"a run called '{name}' is already live"):
        run(load("outage"), broker=mosquitto, name=name)
    client.ask({"do": "pace"})
    assert first.summary()["digest"] == digest_of(bench)
    assert len({clock["id"] for clock in client.on("clock")}) == 1


async def test_of_two_runs_that_start_together_exactly_one_goes_on(mosquitto, name):
    plan = load_plan("outage")
    both = (play(plan, broker=mosquitto, name=name) for _ in range(2))
    outcomes = await asyncio.gather(*both, return_exceptions=True)
    assert {type(outcome) for outcome in outcomes} == {dict, InputError}
