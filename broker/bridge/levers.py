"""Works a run's levers and token magazines from the switches on the model's panel."""

from __future__ import annotations

import logging

from .inputs import Input, Inputs
from .run_link import RunLink
from .wiring import WiredLever, WiredMagazine

logger = logging.getLogger("trolleywire")


class Levers:
    """Owns the position that each lever of one run was last asked to take."""

    def __init__(
        self, switches: dict[str, WiredLever | WiredMagazine], inputs: Inputs, run: RunLink
    ) -> None:
        self._inputs = inputs
        self._run = run
        self._levers: dict[str, list[tuple[Input, WiredLever]]] = {}
        self._magazines: dict[Input, WiredMagazine] = {}
        self._asked: dict[str, str] = {}
        for name, wired in switches.items():
            if isinstance(wired, WiredLever):
                self._levers.setdefault(wired.target, []).append((inputs.switches[name], wired))
            else:
                self._magazines[inputs.switches[name]] = wired

    def update(self) -> None:
        """Of several switches for one lever, the last to become active decides."""
        for target, switches in self._levers.items():
            known = [each for each in switches if self._inputs.trusted(each[0]) is not None]
            if known:
                switch, wired = max(known, key=lambda each: (each[0].active, each[0].turn))
                position = wired.active if switch.active else wired.inactive
                if position != self._asked.get(target):
                    self._asked[target] = position
                    self._run.insist({"do": "lever", "target": target, "position": position})

    def press(self, switch: Input) -> None:
        """Move a token, if that is what this switch is for."""
        if magazine := self._magazines.get(switch):
            if magazine.move == "put" and not self._token_is_out(magazine):
                logger.warning("no token is out, so none can go into %s", magazine.target)
            else:
                self._run.send(
                    {"do": "lever", "target": magazine.target, "position": magazine.move}
                )

    def _token_is_out(self, magazine: WiredMagazine) -> bool:
        held = 0
        for box, part in magazine.fellows:
            view = self._run.view(box)
            number = view.positions.get(part, "").partition(" ")[0] if view else ""
            if not number.isdecimal():
                return False
            held += int(number)
        return held < sum(magazine.fellows.values())
