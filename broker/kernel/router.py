"""MQTT's topics, wildcards and retained values, without sockets."""

from __future__ import annotations

from typing import Generic, TypeVar

from ...schemas.envelope import Envelope

Subscriber = TypeVar("Subscriber")


def matches(pattern: str, topic: str) -> bool:
    """Whether an MQTT topic filter takes a topic."""
    wanted, levels = pattern.split("/"), topic.split("/")
    if wanted[-1] == "#":
        wanted.pop()
        levels = levels[: len(wanted)]
    return len(wanted) == len(levels) and all(
        want in ("+", level) for want, level in zip(wanted, levels, strict=True)
    )


class Channel(Generic[Subscriber]):
    """One topic filter: who follows it, and the remembered messages that it takes."""

    __slots__ = ("remembered", "subscribers")

    def __init__(self) -> None:
        self.subscribers: dict[Subscriber, None] = {}
        self.remembered: dict[str, Envelope] = {}


class Router(Generic[Subscriber]):
    """Finds a topic's subscribers at a cost that does not grow with the network.

    A filter's *shape* is where its wildcards stand. There are few shapes, so a topic's filters are
    found by putting the topic into each shape. The answer is kept, and stays true as subscribers
    come and go, because it lists channels and not their members.
    """

    def __init__(self) -> None:
        self._channels: dict[str, Channel[Subscriber]] = {}
        self._shapes: dict[tuple[str, ...], None] = {}
        self._shapes_for: dict[str, list[tuple[str, ...]]] = {}
        """The shapes that could take topics with each first level."""
        self.routes: dict[str, list[Channel[Subscriber]]] = {}
        """What `route` has worked out so far."""

    def subscribe(self, pattern: str, subscriber: Subscriber | None) -> list[Envelope]:
        channel = self._channels.get(pattern) or self._open(pattern)
        if subscriber is not None:
            channel.subscribers[subscriber] = None
        found = list(channel.remembered.values())
        if len(found) > 1:
            found.sort()
        return found

    def unsubscribe(self, pattern: str, subscriber: Subscriber) -> None:
        self._channels[pattern].subscribers.pop(subscriber, None)

    def route(self, topic: str) -> list[Channel[Subscriber]]:
        """The channels that take a topic. The first is the topic's own."""
        route = self.routes.get(topic)
        if route is None:
            route = self.routes[topic] = [self._channel(topic)]
            levels = topic.split("/")
            first = levels[0]
            if first not in self._shapes_for:
                fitting = [shape for shape in self._shapes if shape[0] in (first, "+", "#")]
                self._shapes_for[first] = fitting
            for shape in self._shapes_for[first]:
                if fitted := _fit(shape, levels):
                    route.append(self._channel(fitted))
        return route

    def remember(self, envelope: Envelope, route: list[Channel[Subscriber]]) -> None:
        """Keep a message for later subscribers, or drop the one that it withdraws."""
        topic = envelope.topic
        if not envelope.message.forgets():
            for channel in route:
                channel.remembered[topic] = envelope
            return
        for channel in route:
            channel.remembered.pop(topic, None)
        if not route[0].subscribers:
            del self.routes[topic], self._channels[topic]

    def _channel(self, pattern: str) -> Channel[Subscriber]:
        channel = self._channels.get(pattern)
        if channel is None:
            channel = self._channels[pattern] = Channel()
        return channel

    def _open(self, pattern: str) -> Channel[Subscriber]:
        shape = _shape(pattern)
        if shape and shape not in self._shapes:
            self._shapes[shape] = None
            self._shapes_for.clear()
            for topic, route in self.routes.items():
                if fitted := _fit(shape, topic.split("/")):
                    route.append(self._channel(fitted))
                    route[-1].remembered.update(route[0].remembered)
        return self._channel(pattern)


def _shape(pattern: str) -> tuple[str, ...]:
    """A filter with its names after the first level blanked; empty if it has no wildcard."""
    if "+" not in pattern and "#" not in pattern:
        return ()
    first, *rest = pattern.split("/")
    return (first, *(level if level in ("+", "#") else "" for level in rest))


def _fit(shape: tuple[str, ...], levels: list[str]) -> str | None:
    """The one filter of this shape that takes the topic, if there is one."""
    if shape[0] not in (levels[0], "+", "#"):
        return None
    if len(levels) < len(shape) - 1 if shape[-1] == "#" else len(levels) != len(shape):
        return None
    return "/".join([want or levels[number] for number, want in enumerate(shape)])
