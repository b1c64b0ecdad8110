"""The bridge itself: it passes the model's inputs to a run, and the run's lamps to the model."""

from __future__ import annotations

import asyncio
import logging
from typing import NamedTuple

from ...schemas.bridge import Hookup
from ...schemas.errors import InputError
from ...schemas.layout import Layout
from ..mqtt.client import Client, Received
from ..tasks import cancel_all
from .inputs import Input, Inputs
from .levers import Levers
from .outputs import ECHO_S, Output
from .run_link import SILENT_S, TICK_S, RunLink
from .track_circuits import TrackCircuits
from .wiring import OFF, WiredLight, WiredMast, Wiring, mast_payload

FIND_S = 1.0
"""How long to look for a live run before saying that the bridge is ready."""

logger = logging.getLogger("trolleywire")


class _Joined(NamedTuple):
    """What the bridge keeps for one run."""

    layout: Layout
    pulses: dict[Input, list[str]]
    track_circuits: TrackCircuits
    levers: Levers
    signals: list[tuple[Output, WiredLight | WiredMast]]


class Bridge:
    """Joins a model to each run that takes a name, and decides when the lamps can be believed.

    `ours` is a client of the run's broker. `theirs` is a client of the model's, which is at `url`
    and may be the same broker. Making one raises `InputError` if two outputs share a topic.
    """

    def __init__(self, hookup: Hookup, ours: Client, prefix: str, theirs: Client, url: str) -> None:
        self._hookup = hookup
        self._ours = ours
        self._prefix = prefix
        self._theirs = theirs
        self._run = RunLink(ours, prefix)
        self._inputs = Inputs(hookup)
        self._joined: _Joined | None = None
        self._heard_model = False
        self._outputs: dict[tuple[str, str], Output] = {}
        self._output_on: dict[str, Output] = {}
        for name in hookup.lights:
            topics = hookup.topics_for(hookup.topics.light, name)
            self._add(("lights", name), Output(theirs, url, topics, OFF, repeated=True))
        for name, mast in hookup.masts.items():
            topics, safe = hookup.topics_for(hookup.topics.mast, name), mast_payload(mast.danger)
            self._add(("masts", name), Output(theirs, url, topics, safe, repeated=False))

    def _add(self, where: tuple[str, str], output: Output) -> None:
        self._outputs[where] = output
        for topic in output.topics:
            if topic in self._output_on or topic in self._inputs.topics:
                remedy = "Change its name, or `topics`."
                raise InputError(f"something else has the topic {topic}", remedy, where=where)
            self._output_on[topic] = output

    async def serve(self) -> None:
        """Go on until cancelled.

        Raises `InputError` if a run lacks something that is named, or `RunError` if the broker
        does not let the bridge publish.
        """
        self._ours.on_messages = self._hear_run
        self._theirs.on_messages = self._hear_model
        self._theirs.on_loss = self._lose_model
        self._theirs.on_reconnect = self._find_model
        await self._theirs.subscribe(*self._inputs.topics, *self._output_on)
        await self._run.subscribe()
        keepers = [asyncio.create_task(each.keep()) for each in self._outputs.values()]
        quiet = asyncio.get_running_loop().call_later(SILENT_S, self._warn_if_unheard)
        try:
            for _ in range(round(FIND_S / TICK_S)):
                if not self._joined:
                    await self._tick()
            logger.info("bridging %s to the model on %s", self._prefix, self._theirs.address)
            while not any(keeper.done() for keeper in keepers):
                await self._tick()
        finally:
            quiet.cancel()
            if self._joined and self._run.clock:
                self._joined.track_circuits.hold_all()
            self._joined = None
            for output in self._outputs.values():
                output.close()
            try:
                if keepers:
                    await asyncio.wait(keepers, timeout=4 * ECHO_S)
            finally:
                await cancel_all(keepers)

    async def _tick(self) -> None:
        await asyncio.sleep(TICK_S)
        self._run.tick()
        clock, layout = self._run.clock, self._run.layout
        if layout and clock and clock.state == "running" and not self._current():
            self._joined = self._join(layout)
            logger.info("following '%s'", layout.name)
        if joined := self._current():
            joined.track_circuits.tick()
        self._update()

    def _join(self, layout: Layout) -> _Joined:
        wiring, inputs, outputs = Wiring(self._hookup, layout), self._inputs, self._outputs
        return _Joined(
            layout,
            {inputs.sensors[name]: targets for name, targets in wiring.contactors.items()},
            TrackCircuits(wiring, inputs, self._run),
            Levers(wiring.switches, inputs, self._run),
            [
                *((outputs["lights", name], each) for name, each in wiring.lights.items()),
                *((outputs["masts", name], each) for name, each in wiring.masts.items()),
            ],
        )

    def _current(self) -> _Joined | None:
        """None unless the run that was joined is still alive."""
        if self._joined and not (self._run.clock and self._joined.layout is self._run.layout):
            self._joined = None
        return self._joined

    def _update(self) -> None:
        joined = self._current()
        if not joined:
            for output in self._outputs.values():
                output.want(None)
            return
        joined.track_circuits.update()
        joined.levers.update()
        believed = joined.track_circuits.in_step and not self._inputs.lost
        for output, signal in joined.signals:
            view = self._run.view(signal.box)
            output.want(signal.at_danger if not believed else view and signal.shows(view))

    def _hear_run(self, batch: list[Received]) -> None:
        self._run.hear(batch)
        self._update()

    def _hear_model(self, batch: list[Received]) -> None:
        self._heard_model = True
        for message in batch:
            if output := self._output_on.get(message.topic):
                if not message.retained:
                    output.hear(message.topic, message.payload)
                continue
            for changed in self._inputs.hear(message):
                self._act_on(changed)
            self._update()  # for each message, since a short press may come whole in one batch

    def _act_on(self, changed: Input) -> None:
        """Pass on what happens once, and is not a state to be kept up."""
        hookup, joined = self._hookup, self._current()
        if not joined or changed.active is None:
            return
        if changed is self._inputs.power and hookup.power:
            verb = "repair" if changed.active else "power_off"
            self._run.insist({"do": verb, "target": hookup.power})
        elif changed.active:
            for target in joined.pulses.get(changed, ()):
                self._run.send({"do": "touch", "target": target, "for": f"{hookup.pulse} s"})
            joined.levers.press(changed)

    def _lose_model(self) -> None:
        logger.warning("the model's broker at %s is out of reach", self._theirs.address)
        self._inputs.forget()
        self._update()

    def _find_model(self) -> None:
        logger.info("the model's broker is back")
        for output in self._outputs.values():
            output.forget()

    def _warn_if_unheard(self) -> None:
        if not self._heard_model and not self._outputs:
            logger.warning(
                "nothing has been heard on %s or the model's other topics. "
                "Check `channel`, and that the broker's ACL lets this user read them.",
                self._inputs.topics[-1],
            )
