"""Topic filters and retained messages behave as MQTT's do."""

import pytest

from trolleywire.broker.kernel.router import Router, matches
from trolleywire.schemas.envelope import Envelope
from trolleywire.schemas.messages import Contact


@pytest.mark.parametrize("first", ["subscribe", "publish"])
@pytest.mark.parametrize(
    ("pattern", "taken"),
    [
        ("a/b/c", True), ("a/+/c", True), ("+/+/+", True), ("a/#", True), ("#", True), ("a/b/c/#", True),
        ("a/b", False), ("a/+", False), ("a/+/d", False), ("b/#", False), ("a/b/c/+", False),
    ],
)  # fmt: skip
def test_wildcards_follow_mqtt(pattern, taken, first):
    router, envelope = Router(), Envelope(0, "s", 1, "a/b/c", Contact(closed=True))
    if first == "publish":
        router.remember(envelope, router.route("a/b/c"))
        assert bool(router.subscribe(pattern, "me")) == taken
    router.subscribe(pattern, "me")
    assert any("me" in channel.subscribers for channel in router.route("a/b/c")) == taken
    assert matches(pattern, "a/b/c") == taken
