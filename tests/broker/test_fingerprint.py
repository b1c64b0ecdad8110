"""One fingerprint tells workers, campaigns and logs whether the simulator is the same."""

import asyncio
import json

import pytest

from support import ROOT
from trolleywire.broker.mqtt.embedded import embedded_broker
from trolleywire.simulation import RunError, load, run
from trolleywire.simulation.loading.scenario import load_plan
from trolleywire.simulation.runtime import fingerprint as fingerprinting
from trolleywire.simulation.runtime.fingerprint import fingerprint, hash_sources, version
from trolleywire.simulation.runtime.run import play
from trolleywire.simulation.runtime.worker_process import work
from trolleywire.studies.campaign.trial import key_of

FOLDERS = ["agents", "broker", "circuits", "files", "rules", "schemas", "simulation"]


@pytest.fixture
def other_build(monkeypatch):
    return lambda: monkeypatch.setattr(fingerprinting, "_installed", lambda: b"other code")


@pytest.mark.parametrize(
    "file", [*(f"{folder}/deep/er/code.py" for folder in FOLDERS), "circuits/systems/k.yaml"]
)
def test_adding_changing_or_renaming_a_source_changes_the_hash(file, write, tmp_path):
    hashes = [hash_sources(tmp_path)]
    for text in ("one", "two"):
        path = write(text, file)
        hashes.append(hash_sources(tmp_path))
    path.rename(path.with_stem("renamed"))
    assert len({*hashes, hash_sources(tmp_path)}) == 4


def test_place_line_endings_and_files_that_affect_no_result_leave_the_hash_alone(write, tmp_path):
    write(b"a\nb\n", "here/agents/code.py")
    write(b"a\r\nb\r\n", "there/agents/code.py")
    for other in ("panel/page.py", "cli/app.py", "agents/__pycache__/code.pyc"):
        write("anything", f"there/{other}")
    assert hash_sources(tmp_path / "here") == hash_sources(tmp_path / "there")


def test_the_installed_sources_are_the_ones_hashed():
    assert fingerprinting._installed() == hash_sources(ROOT)


def test_a_campaigns_key_depends_on_the_scenario_and_the_simulator(other_build):
    before = {key_of("one"), key_of("two")}
    other_build()
    assert len({*before, key_of("one")}) == 3


async def test_a_worker_of_another_build_stops_the_run(other_build, outsider, name):
    async with embedded_broker() as url:
        watcher = await asyncio.to_thread(outsider, url)
        playing = asyncio.create_task(
            play(load_plan("outage"), broker=url, name=name, remote=["trams"])
        )
        await asyncio.to_thread(watcher.await_clock, 0, "waiting")
        other_build()
        with pytest.raises(RunError, match="Trolleywire is not the same as the run's"):
            await work(url, name, wants="trams", patience=60)
        with pytest.raises(RunError, match="in worker trams, Trolleywire is not the same"):
            await playing


def test_a_logs_first_line_records_the_version_and_the_fingerprint(tmp_path):
    run(load("outage"), log=tmp_path / "run.jsonl")
    header = json.loads((tmp_path / "run.jsonl").read_text().splitlines()[0])
    assert (header["version"], header["fingerprint"]) == (version(), fingerprint())
    assert f'\nversion = "{header["version"]}"\n' in (ROOT / "pyproject.toml").read_text()
