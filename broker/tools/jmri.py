"""Joins a run to a model tramway that speaks JMRI's topics."""

from __future__ import annotations

import asyncio
import json
import logging
import secrets
from contextlib import suppress
from itertools import count

from ...schemas.bridge import Hookup
from ...schemas.errors import InputError
from ...schemas.layout import Layout
from ...schemas.live import CLOCK, COMMAND, LAYOUT, RESULT, Clock, Result
from ...schemas.messages import Aspect
from ..mqtt.client import Client, Received
from ..mqtt.codec import unpack
from ..sync.peer import parse

ECHO_S = 0.5
"""The longest that a light waits for JMRI to repeat one change before it makes the next."""
SHORTEST_S = 0.05

logger = logging.getLogger("trolleywire")


class _Light:
    """JMRI listens on the topic that it sends on, and repeats whatever changes a light.

    If ON and OFF are on their way together, it hears its own ON after the OFF, repeats that, and
    so on for ever. So each change waits until the last has come back twice: ours, and JMRI's.
    """

    def __init__(self, client: Client, topic: str) -> None:
        self._client = client
        self._topic = topic
        self._wanted = b"OFF"
        self._shown: bytes | None = None
        self._copies = 0
        self._closing = False
        self._stirred = asyncio.Event()

    def want(self, *, on: bool) -> None:
        self._wanted = b"ON" if on and not self._closing else b"OFF"
        self._stirred.set()

    def hear(self, payload: bytes | None) -> None:
        self._copies = self._copies + 1 if payload == self._shown else 0
        self._shown = payload
        self._stirred.set()

    async def keep(self) -> None:
        while True:
            while self._shown == self._wanted:
                if self._closing:
                    return
                self._stirred.clear()
                await self._stirred.wait()
            self._shown, self._copies = self._wanted, 0
            self._client.publish(self._topic, self._wanted, retain=True)
            for _ in range(round(ECHO_S / SHORTEST_S)):
                await asyncio.sleep(SHORTEST_S)
                if self._copies >= 2:
                    break

    def put_out(self) -> None:
        """`keep` returns once the light is out."""
        self._closing = True
        self.want(on=False)


class Bridge:
    """Turns JMRI's sensors into commands for a run, and the run's lamps into JMRI's lights.

    It owns the last known state of each. `ours` is a client of the run's broker and `theirs` of
    JMRI's, which may be the same one.
    """

    def __init__(self, hookup: Hookup, ours: Client, prefix: str, theirs: Client) -> None:
        self._hookup = hookup
        self._ours = ours
        self._prefix = prefix
        self._theirs = theirs
        self._track = f"{hookup.channel}track/"
        self._lights = {
            name: _Light(theirs, f"{self._track}light/{name}") for name in hookup.lights
        }
        self._lamps: dict[str, tuple[str, str]] = {}
        self._lit: dict[str, tuple[str, ...]] = {}
        self._over = False
        self._inputs: dict[str, bytes] = {}
        self._tag, self._numbers = f"bridge-{secrets.token_hex(3)}-", count(1)
        self._misfit: asyncio.Future[None] = asyncio.get_running_loop().create_future()

    async def serve(self) -> None:
        """Go on until cancelled. Raises `InputError` if the run lacks something that is named."""
        self._ours.on_messages = self._hear_run
        self._theirs.on_messages = self._hear_track
        self._theirs.on_reconnect = self._forget_lights
        topics = (LAYOUT, CLOCK, RESULT, Aspect.topic_for("+"))
        await self._ours.subscribe(*(self._prefix + topic for topic in topics))
        await self._theirs.subscribe(*(self._track + t for t in ("sensor/+", "light/+", "power")))
        keepers = [asyncio.create_task(light.keep()) for light in self._lights.values()]
        logger.info("bridging %s to %s on %s", self._prefix, self._track, self._theirs.address)
        try:
            await self._misfit
        finally:
            for light in self._lights.values():
                light.put_out()
            with suppress(TimeoutError):
                await asyncio.wait_for(asyncio.gather(*keepers), 4 * ECHO_S)

    def _forget_lights(self) -> None:
        for light in self._lights.values():
            light.hear(None)

    def _hear_run(self, batch: list[Received]) -> None:
        for whole, payload, _ in batch:
            topic = whole.removeprefix(self._prefix)
            if topic == LAYOUT:
                self._fit(parse(Layout, payload))
            elif topic == CLOCK:
                self._over = (clock := parse(Clock, payload)) is None or clock.over
            elif topic == RESULT:
                result = parse(Result, payload)
                if result and result.error and str(result.id).startswith(self._tag):
                    logger.warning("the run refused a command: %s", result.error)
            else:
                self._lit[topic.split("/")[1]] = _lit(topic, payload)
        for name, (box, lamp) in self._lamps.items():
            self._lights[name].want(on=not self._over and lamp in self._lit.get(box, ()))

    def _fit(self, layout: Layout | None) -> None:
        try:
            if layout:
                self._lamps = self._hookup.lamps(layout)
        except InputError as error:
            if not self._misfit.done():
                self._misfit.set_exception(error)

    def _hear_track(self, batch: list[Received]) -> None:
        hookup = self._hookup
        for whole, payload, retained in batch:
            topic = whole.removeprefix(self._track)
            kind, _, name = topic.partition("/")
            if kind == "light":
                if name in self._lights and not retained:
                    self._lights[name].hear(payload)
                continue
            # A retained value is what happened some time ago, and a repeated one is an echo.
            changed, self._inputs[topic] = self._inputs.get(topic) != payload, payload
            if retained or not changed:
                continue
            if kind == "sensor" and name in hookup.sensors and payload == b"ACTIVE":
                pulse = f"{hookup.pulse} s"
                self._command({"do": "touch", "target": hookup.sensors[name], "for": pulse})
            elif kind == "power" and hookup.power and payload in (b"ON", b"OFF"):
                verb = "repair" if payload == b"ON" else "power_off"
                self._command({"do": verb, "target": hookup.power})

    def _command(self, fields: dict[str, str]) -> None:
        tag = f"{self._tag}{next(self._numbers)}"
        self._ours.publish(self._prefix + COMMAND, json.dumps({**fields, "id": tag}))


def _lit(topic: str, payload: bytes) -> tuple[str, ...]:
    try:
        aspect = unpack([(topic, payload.decode())])[0].message
    except ValueError:
        return ()
    return aspect.lit if isinstance(aspect, Aspect) else ()
