"""The pinned results: the digest of every bundled scenario, and the verdicts of `verify`.

When a change is meant to alter a result, `make pins` runs this file to renew them. Say in the
commit which result changed, and why.
"""

import json
import shlex
import sys
import tempfile
from pathlib import Path

from support import trolleywire
from trolleywire.simulation import load, run

FOLDER = Path(__file__).parent / "pinned"

VERIFICATIONS = [
    "ballarat",
    "ballarat-short-working",
    "k2",
    "station-limits",
    "apb-normally-stop --trams 2 --value pairs=1",
    "tyers-key-token --trams 2",
]
"""The arguments of each pinned `verify`. tests/studies/ has every system with no fault."""


def scenarios():
    return sorted(path.stem for path in Path(__file__).parent.parent.glob("scenarios/*.yaml"))


def digest(name):
    return run(load(name), keep_events=False).summary["digest"]


def verdicts(arguments):
    """Each fault's verdict, with its lesser hazards."""
    with tempfile.TemporaryDirectory() as out:
        options = "--json", "--jobs", 1, "--out", out
        done = trolleywire("verify", *shlex.split(arguments), *options, timeout=1200)
    assert done.returncode == 0, done.stderr
    return {
        case["fault"]: ", ".join(
            [case["verdict"], *(key for key in ("stops_traffic", "unprotected") if case[key])]
        )
        for case in json.loads(done.stdout)["cases"]
    }


def pinned(kind):
    return json.loads((FOLDER / f"{kind}.json").read_text(encoding="utf-8"))


def renew(kind):
    find, names = {"digests": (digest, scenarios()), "verdicts": (verdicts, VERIFICATIONS)}[kind]
    file = FOLDER / f"{kind}.json"
    before = pinned(kind) if file.exists() else {}
    after = {name: find(name) for name in names}
    file.write_text(json.dumps(after, indent=2) + "\n", encoding="utf-8")
    for name in after:
        if before.get(name) != after[name]:
            print(f"changed: {name}")


if __name__ == "__main__":
    for kind in sys.argv[1:] or ("digests", "verdicts"):
        renew(kind)
