"""Tells one build of the simulator from another, for workers, campaigns and logs."""

from __future__ import annotations

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

FOLDERS = ("agents", "broker", "circuits", "files", "rules", "schemas", "simulation")
"""Every folder that can affect the result of a run."""


def version() -> str:
    """The installed release of Trolleywire."""
    return metadata.version("trolleywire")


def fingerprint(subject: str = "") -> str:
    """A short hash of the simulator, together with any text that it is to work on."""
    return hashlib.sha256(_installed() + subject.encode()).hexdigest()[:20]


def hash_sources(root: Path) -> bytes:
    """A hash of the names and contents of the code and netlists, whatever their line endings."""
    paths = {
        path.relative_to(root).as_posix(): path
        for folder in FOLDERS
        for path in (root / folder).rglob("*")
        if path.suffix in (".py", ".yaml") and path.is_file()
    }
    hashed = hashlib.sha256()
    for name in sorted(paths):
        content = paths[name].read_bytes().replace(b"\r\n", b"\n")
        hashed.update(f"{name}\0{len(content)}\0".encode() + content)
    return hashed.digest()


@cache
def _installed() -> bytes:
    return hash_sources(Path(__file__).parents[2])
