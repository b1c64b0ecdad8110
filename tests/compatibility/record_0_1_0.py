"""Writes `release_0_1_0/written/` from `release_0_1_0/inputs/`.

Run it with a Python that has release 0.1.0 (commit 74a63f8) installed. Never run it to make a
test pass: what it wrote stands for the files that users of that release have.
"""

import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from unittest.mock import Mock

from interface import interface

from trolleywire.panel.server import make_app
from trolleywire.simulation import load, run

RELEASE = Path(__file__).resolve().parent / "release_0_1_0"
COMMANDS = [
    "new new.yaml",
    "new new-with-sheet.yaml --sheet",
    "import gtfs feed --route 3 --date 2024-06-08 --loops quay,hill --out imported.yaml",
    "verify ballarat --only burn --trams 2 --jobs 1 --out verified",
    "run tramway.yaml --log tramway.jsonl",
    "run railway.yaml --log railway.jsonl",
    "report tramway.jsonl --csv tramway-trips.csv",
    "report railway.jsonl --csv railway-trips.csv",
    "campaign tramway.yaml --seeds 2 --vary fault_rate=0,1 --jobs 1 --out study",
]


def write_json(name, entries):
    """One entry to a line."""
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(each)}" for key, each in entries.items())
    Path(name).write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")


def routes():
    """The page's own scripts and styles are left out, since only the page asks for them."""
    found = make_app(Mock(), Mock())._app.routes
    return sorted(f"{min(each.methods)} {each.path}" for each in found if "." not in each.path)


def understood(path):
    scenario = load(path)
    return {
        "scenario": json.loads(scenario.model_dump_json(exclude_defaults=True)),
        "summary": run(scenario, keep_events=False).summary,
    }


def record():
    for command in COMMANDS:
        subprocess.run([sys.executable, "-m", "trolleywire.cli", *shlex.split(command)], check=True)
    first, *_ = sorted(Path("verified").rglob("*.yaml"))
    first.rename("counterexample.yaml")
    shutil.rmtree("verified")
    scenarios = sorted(path for path in Path().rglob("*.yaml") if path.name != "pilot-lamp.yaml")
    write_json("scenarios.json", {path.as_posix(): understood(path) for path in scenarios})
    write_json("interface.json", interface())
    write_json("routes.json", {"routes": routes()})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(RELEASE / "inputs", ".", dirs_exist_ok=True)
        record()
        inputs = [path.name for path in (RELEASE / "inputs").iterdir()]
        shutil.copytree(".", RELEASE / "written", ignore=shutil.ignore_patterns(*inputs))
