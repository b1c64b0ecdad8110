"""Publishes and reads a run's layout: whole if the broker takes it, or else in pieces."""

from __future__ import annotations

from ...schemas.errors import RunError
from ...schemas.layout import Layout
from ...schemas.live import LAYOUT, LAYOUT_PIECE
from ..mqtt.address import Address
from ..mqtt.pieces import Joiner, cut
from ..mqtt.publisher import Publisher

ALWAYS_WHOLE = 1_999_000
"""Mosquitto 2.1 takes packets of 2,000,000 bytes unless told otherwise. The rest is for the topic."""
PIECE_SIZE = 250_000
MOST_LOSSES = 3
MOST_LATER_LOSSES = 20
"""Once the broker has taken the layout, a loss is more likely to be a cut than a new limit."""

LAYOUT_FILTERS = (LAYOUT, LAYOUT_PIECE.format(number="+"))


class LayoutSender:
    """Sees the layout through to the broker.

    It is a run's largest message, so it also shows whether the broker's limit is high enough.
    """

    def __init__(self, layout: Layout, publisher: Publisher, address: Address) -> None:
        self._publisher = publisher
        self._address = address
        self._messages = {LAYOUT: layout.model_dump_json().encode()}
        self._delivered = False

    def send(self) -> None:
        for topic, payload in self._messages.items():
            self._publisher.send(topic, payload, retain=True)

    def delivered(self) -> bool:
        """Whether the broker has ever passed all of it on."""
        if not self._delivered:
            self._delivered = not any(self._publisher.awaits(*e) for e in self._messages.items())
        return self._delivered

    def check(self) -> None:
        """Change to pieces, or raise `RunError`, if the broker will not take what was sent."""
        for topic, payload in self._messages.items():
            losses = self._publisher.losses(topic, payload)
            if losses and len(payload) > ALWAYS_WHOLE:
                self._publisher.withdraw(topic, payload)
                self._messages = {
                    LAYOUT_PIECE.format(number=number): piece
                    for number, piece in enumerate(cut(payload, PIECE_SIZE), 1)
                }
                self.send()
                return
            if losses >= (MOST_LATER_LOSSES if self._delivered else MOST_LOSSES):
                self._publisher.withdraw(topic, payload)
                raise RunError(
                    f"the broker at {self._address} passes small messages on, but {losses} times "
                    f"it has not taken `{topic}`, which is {len(payload):,} bytes. Raise its limit "
                    "on packet size: for Mosquitto, set `max_packet_size 2000000` and remove any "
                    "`message_size_limit`. If it has no limit, check this user's rights there."
                )


class LayoutReader:
    """Gives a watcher of one run the layout's JSON, in whichever form it comes."""

    def __init__(self) -> None:
        self._joiner = Joiner()

    @staticmethod
    def takes(topic: str) -> bool:
        return topic.partition("/")[0] == LAYOUT

    def hear(self, topic: str, payload: bytes) -> bytes | None:
        """None until all of it has come."""
        return payload if topic == LAYOUT else self._joiner.add(payload)
