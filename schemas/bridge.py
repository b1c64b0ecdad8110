"""The bridge's file format, which maps a model's sensors, levers and signals to a layout's."""

from __future__ import annotations

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from .base import Model, Name, tidy_text
from .units import Interval

LONGEST_TOPIC = 200


def _in_topic(text: str) -> str:
    if not text.isprintable() or "+" in text or "#" in text or len(text) > LONGEST_TOPIC:
        raise ValueError(
            "this is part of a topic. Leave out '+', '#' and control characters, "
            f"and keep it within {LONGEST_TOPIC} characters"
        )
    return text


def _jmri_name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise ValueError("this is not a name. Write the end of JMRI's system name")
    return _in_topic(tidy_text(str(value)).strip())


def _aspect(text: str) -> str:
    if ";" in text or not text.isprintable():
        raise ValueError("an aspect's name cannot hold ';' or control characters")
    return text


def _short_for(*keys: str, written: Any) -> BeforeValidator:
    """Lets a mapping be written as just the value of these keys."""
    return BeforeValidator(
        lambda value: value if isinstance(value, dict | Model) else dict.fromkeys(keys, value),
        json_schema_input_type=written,
    )


JmriName = Annotated[str, BeforeValidator(_jmri_name, json_schema_input_type=str | int)]
"""Unlike a name of ours, it may hold `/`."""
Topic = Annotated[str, Field(min_length=1), AfterValidator(_in_topic)]
AspectName = Annotated[str, Field(min_length=1), AfterValidator(_aspect)]
Names = Annotated[
    tuple[Name, ...],
    Field(min_length=1),
    BeforeValidator(
        lambda value: value if isinstance(value, list | tuple) else [value],
        json_schema_input_type=Name | list[Name],
    ),
]


class TopicPair(Model):
    """Two of JMRI's settings. A name replaces `{0}`, or else is added at the end."""

    send: Topic = Field(description="Where JMRI publishes")
    receive: Topic = Field(description="Where JMRI listens")


_Pair = Annotated[TopicPair, _short_for("send", "receive", written=str | TopicPair)]


class Topics(Model):
    """The settings of JMRI's MQTT connection, without the channel."""

    sensor: _Pair = Field("track/sensor/", validate_default=True)
    turnout: _Pair = Field("track/turnout/", validate_default=True)
    light: _Pair = Field("track/light/", validate_default=True)
    power: _Pair = Field("track/power", validate_default=True)
    mast: Topic = "track/signalmast/"
    will: Topic = Field("track/$state", description="Where the model's last will appears")
    will_message: str = Field("lost", min_length=1, description="What that will says")


class Sensor(Model):
    """A detector on the model's track."""

    works: Names = Field(description="Contactors or track circuits")
    inverted: bool = Field(False, description="Whether INACTIVE means that a train is there")


class Switch(Model):
    """A switch or button on the model's panel."""

    works: Name = Field(description="A lever or a magazine of tokens, as BOX.PART")
    active: Name | None = Field(
        None, description="The position while active, else the second. For tokens, take or put"
    )
    inactive: Name | None = Field(None, description="The position otherwise, else the first")
    inverted: bool = Field(False, description="Whether INACTIVE or CLOSED counts as active")
    turnout: bool = Field(False, description="Whether JMRI has it as a turnout, not a sensor")


class Light(Model):
    """One of the model's lights."""

    follows: Name = Field(description="BOX.LAMP, or BOX.PART with `when`")
    when: Name | None = Field(None, description="The position of the part that lights it")


class Mast(Model):
    """One of JMRI's signal masts."""

    follows: Name = Field(description="A box")
    aspects: dict[Name, AspectName] | None = Field(
        None, description="JMRI's aspect for each lamp. The first that is alight counts"
    )
    danger: AspectName = Field("Stop", description="The aspect when none of those is alight")


class Hookup(Model):
    """Keys are JMRI's names, as they stand in its topics."""

    channel: Annotated[str, AfterValidator(_in_topic)] = Field(
        "", description="What JMRI puts before every topic, such as /trains/"
    )
    topics: Topics = Field(default_factory=lambda: Topics())
    sensors: dict[
        JmriName, Annotated[Sensor, _short_for("works", written=Name | list[Name] | Sensor)]
    ] = Field({}, description="The contactor or track circuit that each sensor works")
    levers: dict[JmriName, Annotated[Switch, _short_for("works", written=Name | Switch)]] = Field(
        {}, description="The lever, BOX.LEVER, that each switch works"
    )
    lights: dict[JmriName, Annotated[Light, _short_for("follows", written=Name | Light)]] = Field(
        {}, description="The lamp, BOX.LAMP, that each light follows"
    )
    masts: dict[JmriName, Annotated[Mast, _short_for("follows", written=Name | Mast)]] = Field(
        {}, description="The box that each signal mast follows"
    )
    power: Name | None = Field(None, description="The substation that track power switches")
    pulse: Interval = Field(0.4, description="How long a sensor closes a contactor")

    def topics_for(self, setting: TopicPair | str, name: str) -> tuple[str, ...]:
        """The whole topics of one of JMRI's objects. The one that JMRI listens on is first."""
        forms = [setting] if isinstance(setting, str) else [setting.receive, setting.send]
        return tuple(
            self.channel + (form.replace("{0}", name) if "{0}" in form else form + name)
            for form in dict.fromkeys(forms)
        )
