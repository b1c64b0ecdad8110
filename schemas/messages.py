"""Every message that agents exchange, with its topic under `trolleywire/RUN/`.

On the wire a payload also carries `t` (simulated seconds), `sender` and `seq`: see `envelope`.
Times inside messages are seconds since the start, and distances are metres.
"""

from __future__ import annotations

from typing import ClassVar, Literal

from pydantic import ConfigDict, Field

from .base import Model
from .events import Action
from .lazy import lazy

MESSAGES: list[type[Message]] = []
"""Every kind of message, in order of definition."""


class Message(Model):
    """A payload without its stamp, so that one object can be sent many times."""

    model_config = ConfigDict(ignored_types=(lazy,))

    topic: ClassVar[str]
    """Its topic, with `{placeholders}` for names."""
    retained: ClassVar[bool] = False
    """Whether a broker keeps the last one for late clients."""
    remembered: ClassVar[bool] = False
    """Whether an agent that subscribes gets the last one. Every retained message is."""

    def __init_subclass__(cls, *, topic: str, retained: bool = False) -> None:
        super().__init_subclass__()
        cls.topic = topic
        cls.retained = retained
        cls.remembered = cls.remembered or retained
        MESSAGES.append(cls)

    @classmethod
    def topic_for(cls, *names: str) -> str:
        """The topic for these names, one to a placeholder. `+` makes a subscription."""
        fill = iter(names)
        return "/".join(next(fill) if level[0] == "{" else level for level in cls.topic.split("/"))

    @lazy
    def body(self) -> str:
        """The fields as JSON, less the opening brace, ready to follow a stamp."""
        text = self.__pydantic_serializer__.to_json(self, exclude_none=True).decode()
        return "}" if text == "{}" else "," + text[1:]

    def forgets(self) -> bool:
        """Whether this withdraws the remembered message on its topic."""
        return False


class Aspect(Message, topic="box/{box}/aspect", retained=True):
    """The lamps alight in a box, sorted by name."""

    lit: tuple[str, ...]


class BoxState(Message, topic="box/{box}/state", retained=True):
    """Inside a box: where each moving part stands, and each current that flows."""

    positions: dict[str, str]
    amps: dict[str, float] = Field(description="From a part's first node to its second")


class Buzz(Message, topic="box/{box}/buzz"):
    """A relay would buzz for ever, and is taken as down until something disturbs its box."""

    relay: str


class Lever(Message, topic="box/{box}/lever"):
    """A hand tries to move a lever or switch, or to `take` or `put` a token."""

    lever: str
    position: str


class Refusal(Message, topic="box/{box}/refused"):
    """A lock has refused a hand, or there was no token to take. Nothing has moved."""

    lever: str
    position: str


class Terminals(Message, topic="cable/{cable}/{end}", retained=True):
    """What a meter would find at a box's terminals with this cable off: its Norton equivalent.

    Wires are numbered in the cable's order. `end` is `from` or `to`.
    """

    amps: tuple[float, ...] = Field(description="Short-circuit current out of each terminal")
    earth: tuple[float, ...] = Field(description="Siemens from each terminal to earth")
    mutual: tuple[tuple[int, int, float], ...] = Field(description="Siemens between terminals")


class Reading(Message, topic="wire/{wire}/reading", retained=True):
    """A line wire at its `from` end. Current towards the `to` end is positive."""

    volts: float
    amps: float


class Wheel(Message, topic="contactor/{contactor}/wheel"):
    """A trolley wheel runs on to a contactor, or off it."""

    tram: str
    on: bool
    speed: float = Field(description="Metres per second")


class Contact(Message, topic="contactor/{contactor}/contact", retained=True):
    """Whether a contactor is making contact."""

    closed: bool


class Supply(Message, topic="substation/{substation}/supply", retained=True):
    """The trolley voltage on a substation's feed."""

    volts: float
    off_at: float | None = Field(None, description="When the latest outage began")
    back_at: float | None = Field(None, description="When it ended, or is due to")


Segment = tuple[float, float, float, float]
"""Constant acceleration from a moment on: seconds and metres since the motion began, m/s, m/s²."""


class Motion(Message, topic="tram/{tram}/motion", retained=True):
    """Where a tram's front is along its path, and how it will move until further notice."""

    path: str | None = Field(None, description="Absent when the tram is off the line")
    x: float
    segments: tuple[Segment, ...] = Field(description="The last one is at rest")
    backing_to: float | None = Field(None, description="Where the motorman wants to set back to")
    may_return_to: float | None = Field(None, description="Where he will, if he gets no signal")
    refuge: float | None = Field(None, description="Where he could back out to, told on meeting")
    meeting: str | None = Field(None, description="The oncoming tram that he has stopped for")
    struck: str | None = Field(None, description="The tram that it is wrecked against")


class Presence(Message, topic="track/{track}/{tram}"):
    """A tram is on a track, or has gone from it.

    A point `x` of the tram's path lies `heading * (x - origin)` along the track.
    """

    remembered: ClassVar[bool] = True

    state: Literal["on", "off", "claim"]
    origin: float = 0
    heading: int = 1
    length: float = 0
    turn: tuple[int, int] | None = Field(None, description="With `claim`, only in logs of 0.1.0")

    def forgets(self) -> bool:
        return self.state == "off"


class SectionMove(Message, topic="tram/{tram}/section"):
    """A tram's front goes on to a single track or a signalled double line, or its rear comes off."""

    section: str
    origin: str = Field(alias="from")
    state: Literal["entered", "left"]


class TripMark(Message, topic="tram/{tram}/trip"):
    """A tram begins or completes a trip."""

    trip: str
    state: Literal["started", "completed"]
    place: str
    due: float = Field(description="When the timetable has it")


class Call(Message, topic="tram/{tram}/call"):
    """A tram is ready to leave a loop or stop, or runs through it."""

    trip: str
    place: str
    arrived: float
    due: float = Field(description="When the timetable has it leave")


Doing = Literal[
    "running", "duplicate", "caution", "piloted", "pole_changed", "driven", "stabled",
    "waiting_room", "waiting_red", "waiting_green", "waiting_oncoming", "waiting_behind",
    "waiting_pilot", "waiting_authority", "consulting", "no_light", "setting_back", "facing",
    "backing_out", "passing_red", "no_power", "dewired", "held", "failed", "wrecked",
    "overran", "tripped", "held_back", "on_order", "lifted", "shunting",
]  # fmt: skip


class Status(Message, topic="tram/{tram}/status", retained=True):
    """What a motorman is doing. Under `caution` and `piloted` he is sounding the gong."""

    doing: Doing
    section: str | None = None
    box: str | None = None
    other: str | None = Field(None, description="The tram that he waits for, or follows")


class Word(Message, topic="tram/{tram}/word"):
    """Something said to a motorman."""

    speaker: str
    says: Literal["duplicate", "understood", "follow_pilot", "pass_signal", "set_back", "token"]
    token: str | None = Field(None, description="What he is handed: a token, staff or ticket")


class Train(Message, topic="signalman/{signalman}/train"):
    """A signalman sees a train wait for his signal, pass it, or arrive complete.

    One that has `returned` has come out where it went in. One `withdrawn` is no longer waiting.
    """

    tram: str
    trip: str
    state: Literal["waiting", "passed", "arrived", "returned", "withdrawn"]
    token: str | None = Field(None, description="What the driver gives up")


class Bell(Message, topic="signalman/{signalman}/bell"):
    """A signalman begins to beat a code. The other end learns it only from the strokes."""

    code: str
    held: bool


class Telephone(Message, topic="circuit/{circuit}/telephone"):
    """A word from one signalman to the others of his circuit."""

    says: str


class View(Message, topic="tram/{tram}/view", retained=True):
    """What a person who has taken over a tram can see and feel from the cab."""

    driven: bool
    handle: Literal["power", "coast", "brake"] = "brake"
    reversed: bool = False
    power: bool = True
    gong: bool = False
    pole_changed: bool = False
    signals: dict[str, tuple[str, ...]] = Field({}, description="Lamps alight in boxes in sight")
    marks: tuple[tuple[str, str, float], ...] = Field(
        (),
        description="Things in sight: kind (contactor, points, signal, selector, stop, end), name, x",
    )
    trams: tuple[tuple[str, float, bool], ...] = Field(
        (), description="Trams in sight: name, x of the nearer end, whether it faces this one"
    )
    selector: tuple[str, ...] = Field((), description="Positions of a selector within reach")


class Breach(Message, topic="tram/{tram}/breach"):
    """A person driving has broken one of the 1937 instructions."""

    what: str
    rule: str


class Crossing(Message, topic="points/{junction}/{tram}"):
    """A tram is across the points of a junction, or has cleared them."""

    remembered: ClassVar[bool] = True

    between: tuple[str, str] | None = Field(None, description="Its two tracks; absent once clear")

    def forgets(self) -> bool:
        return self.between is None


class Request(Message, topic="tram/{tram}/request"):
    """A driver tells the traffic office that he is `ready` to go on to a step of his path.

    Unless it objects at once, he has its leave, though he must still get his signal. He is
    `waiting` while that is against him. When he is `back`, he gives up all leave that he had.
    """

    number: int = Field(description="Counts his requests")
    trip: str
    leg: int
    step: int
    state: Literal["ready", "waiting", "back"]


Objection = Literal["jam", "turn", "turning", "unsignalled", "order", "room"]


class Instruction(Message, topic="office/instruction/{tram}"):
    """The traffic office's answer to a request. It is never an authority to enter a section.

    A tram must `wait` because going on would `jam` the line, or another has its `turn`, is `turning`
    back, is on `unsignalled` track, comes first in `order`, or has taken the `room`.
    """

    says: Literal["wait", "go_on", "leave_line"]
    request: int = Field(description="The `number` of the request that it answers")
    why: Objection | None = Field(
        None, description="With `go_on`, why it had to wait. Absent if only `other` has changed"
    )
    other: str | None = None
    place: str | None = Field(None, description="The section or loop that it asked for")
    road: int = Field(
        0, description="Which road it is given, if not its own: see a path's variants"
    )


class Report(Message, topic="office/report"):
    """A driver tells the traffic office of a signal that has `failed`, or that he is `through`.

    After some minutes at any signal he says that he is `standing` there, in case it has failed.
    Among automatic signals he must say that he has `overrun` one, and wait for orders. After an
    outage he is `unsure` of the section ahead, and looks out for a passing motorist.
    """

    tram: str
    sections: tuple[str, ...]
    state: Literal["failed", "standing", "through", "overrun", "unsure"]


class Errand(Message, topic="circuit/{circuit}/errand"):
    """Work on a circuit by a lineman or a motorman. Boxes and signalmen act on it once `done`.

    To `reset`, or to `put_back` a signal by hand, drops the relays and zeroes the counters. To
    `restore` also puts every lever to normal, and the signalmen begin afresh. To `carry` moves
    tokens between magazines.
    """

    job: Literal["reset", "put_back", "restore", "carry"]
    state: Literal["called", "done", "dropped"]
    boxes: tuple[str, ...] = Field((), description="Only these, if any are named")
    tokens: dict[str, int] = Field({}, description="What each magazine, as box.part, then holds")


class Pilot(Message, topic="section/{section}/pilot", retained=True):
    """A pilot is holding other trams out of a section for this one, or has finished."""

    tram: str | None = None
    motorist: bool | None = Field(None, description="He is a passing motorist")


class Fault(Model):
    """One condition in force on its owner: a wire, box, contactor, tram or substation."""

    action: Action
    part: str | None = Field(None, description="Which part, when the owner is a box")


class Faults(Message, topic="fault/{kind}/{owner}", retained=True):
    """Every condition now in force on one owner, and the change that led here."""

    active: tuple[Fault, ...]
    began: Fault | None = None
    ended: tuple[Fault, ...] = ()


class Order(Message, topic="order/{kind}/{owner}"):
    """A repair, reset, lever or cab control for one owner to carry out."""

    action: Action
    part: str | None = None


class Command(Message, topic="command/accepted"):
    """An outside command, stamped on arrival so that the run can be replayed."""

    action: Action


class Cause(Model):
    """A logged event in the chain that led to an incident."""

    t: float
    topic: str
    seq: int
    text: str


class Incident(Message, topic="incident"):
    """Something that the safety monitor found."""

    kind: Literal["unprotected", "opposing", "collision", "deadlock"]
    section: str | None = Field(None, description="The section, or else the loop")
    trams: tuple[str, ...]
    waits: dict[str, str] | None = Field(None, description="In a deadlock, who waits for what")
    why: tuple[Cause, ...] = ()
