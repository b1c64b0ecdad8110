"""`campaign`: its grid, its files, resuming, and a real Dask cluster."""

import csv
import json
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from statistics import fmean
from xml.etree import ElementTree

import psutil
import pytest

from parsed_html import Html
from support import COMMAND, scenario, trolleywire, unavailable, until, wide
from trolleywire.schemas.errors import RunError
from trolleywire.simulation import InputError, load, run
from trolleywire.studies.campaign.dispatch import locally
from trolleywire.studies.campaign.grid import grid
from trolleywire.studies.campaign.run import campaign
from trolleywire.studies.campaign.trial import Trial

TINY = """
name: Tiny <b>line</b>
duration: 5 min
network:
  sight: 30 m
  sections: [{id: s1, from: a, to: b, length: 300 m}]
services:
  - {id: up, route: [a, b], first: 0 s, last: 1 min, every: 2 min}
  - {id: down, route: [b, a], first: 10 s, last: 1 min, every: 2 min}
random_faults:
  - {do: power_dip, every: 2 min, for: 3 s}
expect:
  - {trips_completed: 99}
"""
SYSTEMS = {"signalling": ["ballarat", "k2"]}


def rows(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def journalled(folder):
    path = folder / "journal.jsonl"
    return path.read_bytes().count(b"\n") - 1 if path.exists() else 0


def cells(**varied):
    return [json.loads(cell.scenario) for cell in grid(scenario(TINY), varied)]


@pytest.fixture
def tiny(tmp_path):
    path = tmp_path / "tiny.yaml"
    path.write_text(TINY, encoding="utf-8")
    return path


@pytest.fixture
def start():
    """Starts a process, and ends it with the test."""
    with ExitStack() as stack:

        def started(*command, **options):
            process = stack.enter_context(
                subprocess.Popen([*map(str, command)], text=True, **options)
            )
            stack.callback(process.kill)
            return process

        yield started


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    out = tmp_path_factory.mktemp("campaign")
    campaign(scenario(TINY), {**SYSTEMS, "fault_rate": ["0", "3"]}, range(1, 6), out, jobs=2)
    return out


def test_table_has_a_row_for_each_cell_made_from_its_runs(finished):
    table, runs = rows(finished / "table.csv"), rows(finished / "runs.csv")
    settings = [(row["signalling"], row["fault_rate"]) for row in table]
    assert settings == [("ballarat", "0"), ("ballarat", "3"), ("k2", "0"), ("k2", "3")]
    for row in table:
        own = [each for each in runs if each["scenario"] == row["scenario"]]
        assert [each["seed"] for each in own] == list("12345")
        delays = [float(each["mean_delay_s"]) for each in own if each["mean_delay_s"]]
        low, delay, high = (float(row[f"mean_delay_s{end}"]) for end in ("_low", "", "_high"))
        assert low < delay < high
        assert delay == pytest.approx(fmean(delays))
        per_trip = sum(int(each["unprotected"]) for each in own) / 10
        assert float(row["unprotected_per_1000_trips"]) == pytest.approx(1000 * per_trip)
    assert [float(row["unprotected_per_1000_trips"]) > 0 for row in table] == [
        False,
        True,
        False,
        False,
    ]


def test_each_run_can_be_repeated_alone_from_its_seed(finished):
    runs = rows(finished / "runs.csv")
    assert len(runs) == 20
    for row in runs[::3]:
        alone = run(load(finished / row["scenario"]), seed=int(row["seed"]), keep_events=False)
        assert alone.summary["digest"] == row["digest"]
        assert alone.summary["expectations"] == []


def test_report_charts_every_cell_and_keeps_names_as_text(finished):
    page = (finished / "report.html").read_text(encoding="utf-8")
    assert "<b>" not in page and "Tiny &lt;b&gt;line" in page
    chart = ElementTree.fromstring(
        page[page.index("<svg viewBox") :].partition("</svg>")[0] + "</svg>"
    )
    dots = [
        (float(dot.get("cy")), float(row["mean_delay_s"]))
        for dot, row in zip(chart.iter("circle"), rows(finished / "table.csv"), strict=True)
    ]
    assert all(0 <= height <= 260 for height, _ in dots)
    assert min(dots)[1] == max(delay for _, delay in dots)


def test_report_keeps_varied_values_as_text(tmp_path):
    hostile = "\"'></title></svg><img src=x>&amp;{{ 7*7 }}"
    line = scenario(TINY).model_copy(update={"name": f"N{hostile}", "note": f"n{hostile}"})
    varied = {"description": [f"a{hostile}", "b"], "services.up.id": ["<img src=x>"]}
    campaign(line, varied, range(1), tmp_path)
    page = Html((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "img" not in page.tags
    shown = {f"Campaign: N{hostile}", f"n{hostile}", f"description=a{hostile}", f"a{hostile}"}
    assert shown <= set(page.texts)
    charts = page.tags.count("figure")
    assert charts > 0
    assert page.texts.count("<img src=x>") == charts + 2 * 3  # and in both rows of each table
    tip = f"description=a{hostile}, services.up.id=<img src=x>: "
    assert sum(text.startswith(tip) for text in page.texts) == charts


def test_cells_that_look_like_formulas_stay_text(tmp_path):
    campaign(scenario(TINY), {"note": ["=1+1", "@x"]}, range(1), tmp_path)
    for name in ("table.csv", "runs.csv"):
        assert [row["note"] for row in rows(tmp_path / name)] == ["'=1+1", "'@x"]


def test_bench_without_trams_has_no_delay_and_no_rates(tmp_path):
    bench = scenario(
        "{duration: 1 s, network: {sections: [{id: s, from: a, to: b, length: 1 km}]}}"
    )
    (row,) = campaign(bench, {}, range(2), tmp_path).table()
    assert (row["runs"], row["mean_delay_s"], row["opposing_per_1000_trips"]) == (2, None, None)


def test_settings_reach_the_scenario():
    (cell,) = cells(
        headway=["45 s"],
        fault_rate=["4"],
        **{
            "rules.restoration": ["10 s"],
            "services.down.speed": ["9 mph"],
            "network.values.RE": ["700 ohm"],
            "network.sections.0.length": ["1 km"],
            "network.sight": ["default"],
        },
    )
    assert [(each["every"], each.get("speed")) for each in cell["services"]] == [
        ("45 s", None),
        ("45 s", "9 mph"),
    ]
    assert cell["random_faults"][0]["every"] == "30 s"
    assert cell["rules"] == {"restoration": "10 s"}
    assert cell["network"]["values"] == {"RE": "700 ohm"}
    assert cell["network"]["sections"][0]["length"] == "1 km"
    assert "sight" not in cell["network"]


def test_users_netlist_travels_inside_its_cell(tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("{name: mine, include: k2}", encoding="utf-8")
    (cell,) = cells(signalling=[str(path)])
    assert cell["netlists"][cell["network"]["signalling"]]["name"] == "mine"


@pytest.mark.parametrize(
    ("key", "values", "words"),
    [
        ("signalling", ["k22"], "Did you mean 'k2'"),
        ("headway", ["fast"], "with headway=fast: .*not a span of time"),
        ("headway", ["1 min", "1 min"], "repeated"),
        ("fault_rate", ["-1"], "not a fault rate"),
        ("fault_rate", ["nan"], "not a fault rate"),
        ("rules.restore", ["1 s"], "Did you mean 'restoration'"),
        ("services.dawn.speed", ["9 mph"], "Did you mean 'down'"),
        ("trams.*.speed", ["9 mph"], "no `trams`"),
        ("duration.long", ["1 h"], "no 'long' within it"),
        ("seed", ["1"], "Use --seeds"),
    ],
)
def test_bad_settings_are_refused_before_any_run(key, values, words):
    with pytest.raises(InputError, match=words):
        cells(**{key: values})


def test_more_seeds_reuse_earlier_runs_and_redo_one_that_was_half_written(tmp_path):
    first, whole, said, counts = tmp_path / "first", tmp_path / "whole", [], []
    campaign(scenario(TINY), {}, range(3), first)
    journal = first / "journal.jsonl"
    journal.write_bytes(journal.read_bytes()[:-20])
    campaign(
        scenario(TINY), {}, range(5), first, say=said.append, progress=lambda n, _: counts.append(n)
    )
    campaign(scenario(TINY), {}, range(5), whole)
    assert counts == [2, 3, 4, 5]
    assert said[0].startswith("Resuming: 2 of 5")
    assert [row["seed"] for row in rows(first / "runs.csv")] == list("01234")
    assert rows(first / "runs.csv") == rows(whole / "runs.csv")


def test_runs_of_a_changed_scenario_are_not_reused(tmp_path):
    counts = []
    campaign(scenario(TINY), {}, range(2), tmp_path)
    longer = scenario(TINY.replace("300 m", "400 m"))
    campaign(longer, {}, range(2), tmp_path, progress=lambda n, _: counts.append(n))
    assert counts == [0, 1, 2]


@pytest.mark.parametrize("text", ["my notes\n", '{"format": 2}\n', "notes"])
def test_file_that_is_no_journal_is_left_alone(tmp_path, text):
    (tmp_path / "journal.jsonl").write_text(text)
    with pytest.raises(InputError, match="not a campaign's journal"):
        campaign(scenario(TINY), {}, range(1), tmp_path)
    assert (tmp_path / "journal.jsonl").read_text() == text


def test_worker_with_other_code_is_refused():
    with pytest.raises(RunError, match="another version"):
        list(locally([Trial("0" * 20, json.dumps(cells()[0]), 1)], 1))


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("sent", ["SIGINT", "SIGKILL"])
def test_interrupted_campaign_keeps_its_runs_and_leaves_no_workers(tiny, tmp_path, start, sent):
    out = tmp_path / "out"
    arguments = ["campaign", tiny, "--jobs", 2, "--out", out]
    process = start(*COMMAND, *arguments, "--seeds", 5000, stderr=subprocess.PIPE)
    until(lambda: journalled(out) >= 6)
    workers = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(getattr(signal, sent))
    _, errors = process.communicate(timeout=60)
    if sent == "SIGINT":
        assert process.returncode == 130
        assert "same command to resume" in errors and "Traceback" not in errors

    def alive(worker):
        with suppress(psutil.NoSuchProcess):
            return worker.status() != psutil.STATUS_ZOMBIE

    assert len(workers) >= 2
    until(lambda: not any(map(alive, workers)), 30)
    kept, seeds = (out / "journal.jsonl").read_bytes(), journalled(out) + 8
    done = trolleywire(*arguments, "--seeds", seeds, "--json")
    assert json.loads(done.stdout)["table"][0]["runs"] == seeds
    assert f"{seeds} of {seeds} runs" in done.stderr
    assert (out / "journal.jsonl").read_bytes().startswith(kept)
    assert journalled(out) == seeds


@pytest.fixture
def cluster(tmp_path, start):
    """A scheduler and two worker processes, as `dask` starts them. Gives its address and them."""
    try:
        from distributed import Client
    except ImportError:
        unavailable("dask")
    card = tmp_path / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    common += ["--scheduler-file", card]
    dask, quietly = [sys.executable, "-m", "dask"], {"stderr": subprocess.DEVNULL, "cwd": tmp_path}
    scheduler = start(*dask, "scheduler", "--port", 0, *common, **quietly)
    workers = [
        start(*dask, "worker", "--no-nanny", "--nthreads", 1, *common, **quietly) for _ in "ab"
    ]
    with Client(scheduler_file=str(card), timeout=120, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        return client.scheduler.address, scheduler, workers


@pytest.mark.slow
@pytest.mark.parametrize("runs", [300, wide(1000)])
def test_many_runs_give_one_table_locally_and_on_dask_with_a_worker_killed(
    tiny, tmp_path, start, cluster, runs
):
    address, _, workers = cluster
    arguments = [
        "campaign",
        tiny,
        "--seeds",
        runs // 2,
        "--vary",
        "signalling=ballarat,k2",
        "--out",
    ]
    local, remote = tmp_path / "local", tmp_path / "remote"
    process = start(*COMMAND, *arguments, remote, "--scheduler", address, stdout=subprocess.PIPE)
    until(lambda: journalled(remote) >= 0.4 * runs or process.poll() is not None, 900)
    workers[0].kill()
    assert 0.4 * runs <= journalled(remote) < 0.9 * runs
    printed, _ = process.communicate(timeout=900)
    assert process.returncode == 0
    assert trolleywire(*arguments, local, timeout=900).stdout == printed
    assert len(rows(remote / "runs.csv")) == runs
    for name in ("table.csv", "runs.csv", "report.html"):
        assert (remote / name).read_bytes() == (local / name).read_bytes()


@pytest.mark.slow
def test_lost_scheduler_ends_the_campaign_with_its_runs_kept(tiny, tmp_path, start, cluster):
    address, scheduler, _ = cluster
    arguments = [
        *COMMAND,
        "campaign",
        tiny,
        "--seeds",
        5000,
        "--out",
        tmp_path,
        "--scheduler",
        address,
    ]
    process = start(*arguments, stderr=subprocess.PIPE)
    until(lambda: journalled(tmp_path) >= 10)
    scheduler.kill()
    _, errors = process.communicate(timeout=180)
    assert process.returncode == 3
    assert "was lost" in errors and "Traceback" not in errors
    assert journalled(tmp_path) >= 10
    again = subprocess.run([*map(str, arguments)], capture_output=True, text=True, timeout=180)
    assert again.returncode == 3
    assert "no Dask scheduler answers" in again.stderr
