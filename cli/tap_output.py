"""What `tap` prints."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from contextlib import suppress

from ..broker.kernel.router import matches
from ..broker.mqtt.client import Client
from ..broker.tools.tap import Gap, Heard, Tap
from ..schemas.describe import describe
from ..schemas.envelope import decode
from ..schemas.errors import InputError
from ..schemas.layout import Layout
from ..schemas.live import CLOCK, LAYOUT, ROOT
from ..schemas.sync import SYNC
from ..schemas.units import DAY, write_time_of_day

_STAMP = ("t", "sender", "seq")


class Printer:
    """Prints the messages that `filters` take, as words or as JSON.

    Without filters it leaves out the layout, the clock and the workers' own traffic.
    """

    def __init__(self, filters: Sequence[str], *, as_json: bool, name_runs: bool) -> None:
        for pattern in filters:
            *levels, last = pattern.split("/")
            if "#" in levels or any(len(e) > 1 and {*e} & {*"+#"} for e in (*levels, last)):
                remedy = "Use + for one whole level, and # for all the rest, as in box/+/aspect."
                raise InputError(f"'{pattern}' is not a topic filter", remedy)
        self._filters = filters
        self._as_json = as_json
        self._name_runs = name_runs
        self._starts: dict[str, float] = {}
        self._layouts: dict[str, Layout] = {}

    def show(self, heard: Heard) -> bool:
        """Print a message if it is wanted, and say whether it was."""
        run, topic, payload, retained = heard
        start = payload.get("start") if topic == LAYOUT and isinstance(payload, dict) else None
        if isinstance(start, int | float) and 0 <= start < 1e9:
            self._starts[run] = start
        if topic == LAYOUT and not self._as_json:
            with suppress(ValueError):
                self._layouts[run] = Layout.model_validate(payload)
        if not self._wants(run, topic):
            return False
        if self._as_json:
            record = {"t": heard.t, "topic": topic, "payload": payload, "run": run}
            print(json.dumps(record | {"retained": retained}), flush=True)
        else:
            words = _words(heard, self._layouts.get(run))
            line = f"{self._when(heard):12} {f'{run}/' * self._name_runs}{topic}  {words}"
            print("".join(mark if mark.isprintable() else "?" for mark in line), flush=True)
        return True

    def _wants(self, run: str, topic: str) -> bool:
        if not self._filters:
            return topic not in (LAYOUT, CLOCK) and not topic.startswith(SYNC)
        return any(
            matches(each, f"{ROOT}/{run}/{topic}" if each.startswith(f"{ROOT}/") else topic)
            for each in self._filters
        )

    def _when(self, heard: Heard) -> str:
        if heard.t is None:
            return ""
        if heard.run not in self._starts:
            return f"{heard.t:.3f} s"
        return write_time_of_day((self._starts[heard.run] + heard.t) % DAY)


def _words(heard: Heard, layout: Layout | None) -> str:
    payload = heard.payload
    if not isinstance(payload, dict):
        return str(payload)
    try:
        words = describe(decode(heard.topic, payload), layout)
    except (ValueError, LookupError):
        words = None
    fields = {key: value for key, value in payload.items() if key not in _STAMP}
    return words or json.dumps(fields, ensure_ascii=False)


def _ends(heard: Heard) -> bool:
    live_clock = heard.topic == CLOCK and not heard.retained and isinstance(heard.payload, dict)
    return live_clock and heard.payload.get("state") in ("finished", "stopped", "failed")


async def watch(
    url: str, run: str | None, printer: Printer, *, once: bool, count: int | None
) -> None:
    """Print the present state and then what follows, until a named run ends."""
    shown = 0
    async with Client(url) as client:
        client.on_reconnect = lambda: _note("gap: the broker was out of reach for a while")
        tap = Tap(client, run)
        for stored in await tap.present():
            shown += printer.show(stored)
            if shown == count:
                return
        if once:
            return
        _note(f"watching {'every run' if run is None else repr(run)} on {client.address}")
        async for news in tap.news():
            if isinstance(news, Gap):
                span = f"{news.first}" + f" to {news.last}" * (news.last > news.first)
                _note(f"gap: missed seq {span} of {news.sender} in run {news.run}")
                continue
            shown += printer.show(news)
            if shown == count or (run is not None and _ends(news)):
                return


def _note(text: str) -> None:
    print("".join(filter(str.isprintable, text)), file=sys.stderr, flush=True)
