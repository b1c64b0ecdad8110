import secrets
from contextlib import ExitStack
from itertools import count

import pytest

from .rig import BENCH, OPEN, Cable, Launched, Mosquitto, Outsider, free_port, image, until


@pytest.fixture(scope="session")
def mosquitto(tmp_path_factory):
    """The URL of a Mosquitto in a container, which tests share by naming their runs."""
    name = image("MOSQUITTO_IMAGE", "eclipse-mosquitto:2.0")
    from testcontainers.core.config import testcontainers_config
    from testcontainers.core.container import DockerContainer

    testcontainers_config.ryuk_disabled = True  # its image would have to be pulled
    config = tmp_path_factory.mktemp("mosquitto") / "mosquitto.conf"
    config.write_text(f"listener 1883\n{OPEN}")
    config.chmod(0o644)
    port = free_port()
    container = DockerContainer(name).with_volume_mapping(
        config, "/mosquitto/config/mosquitto.conf"
    )
    container.ports["1883"] = ("127.0.0.1", port)  # with_bind_ports would bind every interface
    with container:
        until(lambda: b" running" in b"".join(container.get_logs()), "Mosquitto's container")
        yield f"mqtt://127.0.0.1:{port}"


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def name():
    return f"test-{secrets.token_hex(4)}"


@pytest.fixture
def bench(tmp_path):
    """A scenario with one section, and nothing happening for an hour."""
    path = tmp_path / "bench.yaml"
    path.write_text(BENCH)
    return path


@pytest.fixture
def own_broker(tmp_path, cleanup):
    def start(settings=OPEN):
        broker = Mosquitto(tmp_path, settings)
        cleanup.callback(broker.kill)
        return broker

    return start


@pytest.fixture
def cable(cleanup):
    def lay(broker, **options):
        laid = Cable(broker.port, **options)
        cleanup.callback(laid.close)
        return laid

    return lay


@pytest.fixture
def outsider(cleanup, name):
    def connect(url, prefix=f"trolleywire/{name}/", login=None):
        client = Outsider(url, prefix, login)
        cleanup.callback(client.close)
        return client

    return connect


@pytest.fixture
def launch(tmp_path, cleanup, name):
    """Start a command, aimed at this test's run on a broker."""
    numbers = count()

    def start(url, *arguments, **env):
        aimed = [*arguments, "--broker", url, "--run", name]
        launched = Launched(tmp_path / f"process-{next(numbers)}", aimed, env)
        cleanup.callback(launched.kill)
        return launched

    return start
