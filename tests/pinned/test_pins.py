"""No result changes by accident. `make pins` renews the pins when one is meant to change."""

import pins
import pytest


def test_every_scenario_and_verification_is_pinned():
    assert list(pins.pinned("digests")) == pins.scenarios()
    assert list(pins.pinned("verdicts")) == pins.VERIFICATIONS


@pytest.mark.parametrize("name", pins.scenarios())
def test_scenario_has_its_pinned_digest(name):
    assert pins.digest(name) == pins.pinned("digests")[name]


@pytest.mark.parametrize(
    "arguments",
    [
        each if each == "ballarat" else pytest.param(each, marks=pytest.mark.slow)
        for each in pins.VERIFICATIONS
    ],
)
def test_verify_gives_its_pinned_verdicts(arguments):
    assert pins.verdicts(arguments) == pins.pinned("verdicts")[arguments]
