"""The netlist format: what is in each box of a signalling system, and where it stands."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from .base import Model, Name
from .methods import Method, Standing
from .units import MPH, Amps, Interval, Length, Offset, Ohms, OhmsPerMetre, Speed, Volts

EARTH = "earth"
TROLLEY = "trolley"
"""The node that the box's substation feeds."""
CLOSED_OHMS = 0.001
"""A closed contact, a whole fuse, a dead ground, and the feed from the substation."""

Nodes = tuple[Name, Name]
Share = Annotated[float, Field(ge=0, le=1)]
"""A fraction of the way along a section."""


class _Item(Model):
    repeat: tuple[str, str] | None = Field(
        None, alias="for", exclude=True, description="Repeat this item for each n, first to last"
    )


class _Part(_Item):
    id: Name
    label: str | None = Field(None, description="What a drawing calls it")


class Resistor(_Part):
    kind: Literal["resistor"]
    between: Nodes
    ohms: Ohms


class Lamp(_Part):
    kind: Literal["lamp"]
    between: Nodes
    ohms: Ohms
    lit_from: Amps
    shows: Name | None = Field(None, description="Its name in the aspect, if not its id")


class Fuse(_Part):
    """Stands `whole` or `blown`."""

    kind: Literal["fuse"]
    between: Nodes
    blows_at: Amps
    blows_in: Interval = 0.1


class Battery(_Part):
    """Its first node is the positive one."""

    kind: Literal["battery"]
    between: Nodes
    volts: Volts
    ohms: Ohms = 1
    mains: Volts | None = Field(
        None, gt=0, description="It is a transformer, giving `volts` when the supply is this"
    )

    def emf(self, supply: float) -> float:
        return self.volts if self.mains is None else self.volts * supply / self.mains


class Relay(_Part):
    """A coil and its armature, which stands `down` or `up`.

    A polarised one stands `down`, `normal` (current from its first node to its second) or
    `reverse`. One that `stays` keeps its last side when the current stops.
    """

    kind: Literal["relay"]
    between: Nodes
    ohms: Ohms
    picks_at: Amps
    drops_at: Amps
    picks_in: Interval
    drops_in: Interval
    polarised: bool = False
    stays: bool = False


class Contact(_Part):
    """Closed while the moving part that it is a contact `of` stands in a position in `when`."""

    kind: Literal["contact"]
    between: Nodes
    of: Name
    when: tuple[Name, ...]


class Contactor(_Part):
    """Stands `open`, or `closed` by a passing tram. It may also work further contacts."""

    kind: Literal["contactor"]
    between: Nodes | None = None
    worked_by: Literal["signals_beyond"] | None = Field(
        None,
        description="It is closed while the signals through the station behind its box are all off",
    )


class Lever(_Part):
    """Moved by hand. It starts in the first of its positions."""

    kind: Literal["lever"]
    positions: tuple[Name, ...] = Field(min_length=2)
    needs: dict[Name, Standing] = Field({}, description="What unlocks it for each position")


class Magazine(_Part):
    """Tokens, taken and put by hand. It stands `empty` or `holding`, and also `even` or `odd`."""

    kind: Literal["magazine"]
    holds: int = Field(ge=0, le=1000, description="How many it starts with")
    needs: Standing = Field({}, description="What lets one out")


class Counter(_Part):
    """A ratchet wheel, which keeps its count without power.

    It stands `zero` or `counting`, and also `right` or `left`: the first count gives `right` and
    each further count in changes the side.
    """

    kind: Literal["counter"]
    counts_in: Name = Field(description="The relay whose pick-up adds one")
    counts_out: Name = Field(description="The relay that takes one off, once in each stroke")
    in_lock: Name | None = Field(None, description="While this relay is up, a count in is lost")
    out_lock: Name | None = Field(None, description="While this relay is up, a count out waits")
    most: int = Field(ge=1, le=1000)


Part = Annotated[
    Resistor | Lamp | Fuse | Battery | Relay | Contact | Contactor | Lever | Magazine | Counter,
    Field(discriminator="kind"),
]


class Design(Model):
    """The inside of a box. One that is `like` another replaces the parts whose ids it repeats."""

    like: Name | None = None
    without: tuple[Name, ...] = ()
    parts: tuple[Part, ...] = ()
    paths: dict[Name, tuple[Name, ...]] = Field(
        {}, description="For drawings: the parts in each named circuit, such as `setting`"
    )


class BoxSite(_Item):
    """A box. One whose id is a place's role takes the name of that place."""

    id: Name
    design: Name
    at: Name
    name: str | None = None
    towards: Name | None = Field(None, description="With `share`, it stands on the way to here")
    share: Share = 0
    faces: Name | None = Field(None, description="It is a fixed signal for trains bound this way")


class CableRun(_Item):
    """Line wires between two boxes: for each, the node that it joins at either end."""

    origin: Name = Field(alias="from")
    to: Name
    wires: dict[Name, Nodes] = Field(min_length=1)


class StripSite(_Item):
    """Where a contactor hangs, for trams `going` from one place to the next.

    Give one of `before` (the points at the start), `along` (the section; negative from its end)
    and `after` (the points at the end). In a loop, distances are for 80 m and scale with it.
    """

    box: Name
    part: Name
    going: Nodes
    coming_from: Name | None = Field(None, description="Only for trams that come from this place")
    before: Length | None = None
    along: Offset | None = None
    after: Length | None = None
    reversing: Name | None = Field(None, description="The part closed by a wheel running back")


class TrackSite(_Item):
    """A track circuit: a contactor that any axle closes, from `start` to `end` or for `length`."""

    box: Name
    part: Name
    going: Nodes
    start: Share = 0
    end: Share = 1
    length: Length | None = None


class SignalmanSite(_Item):
    """A signalman, who works one box. The first listed at a place receives arriving trains."""

    id: Name
    box: Name
    method: Name


class EntrySite(_Item):
    """Where a motorman `going` by these places must get his signal. The longest match applies."""

    going: tuple[Name, ...] = Field(min_length=2)
    coming_from: Name | None = Field(None, description="Only for trams that come from this place")
    boxes: tuple[Name, ...] = ()
    contactor: Nodes | None = Field(None, description="Box and part; without it he only looks")
    limit: Offset = Field(0, description="How far past the first place he may go with no signal")
    selector: tuple[Name, Name, Name] | None = Field(None, description="Box, lever and position")
    follows_green: tuple[Nodes, ...] | None = Field(
        None, description="He may go on another's green, changing his pole for these contactors"
    )
    duplicate_avoids: tuple[Nodes, ...] = Field(
        (), description="Contactors for which a duplicate changes his pole"
    )
    retires: bool = Field(False, description="At a red he backs to the last loop")
    share: Share = Field(0, description="Above 0, it is a fixed signal within the section")
    signalman: Name | None = Field(None, description="Whom a driver asks")
    token: bool = Field(False, description="He may not pass without a token")


class GuardSite(_Item):
    """A tram `going` over this section is protected while one of these boxes shows stop."""

    going: Nodes
    boxes: tuple[Name, ...] = Field(min_length=1)


class System(Model):
    """A netlist file. `$name` anywhere in it stands for an entry of `values`."""

    format: Annotated[Literal[1], BeforeValidator(lambda text: 1 if text == "1" else text)] = 1
    name: Name
    title: str = ""
    include: Name | None = Field(None, description="A bundled system to start from")
    values: dict[Name, str] = {}
    documented: tuple[Name, ...] = Field((), description="Values that a source gives")
    track: Literal["single", "double"] = Field("single", description="The line that it is for")
    on_double: Name | None = Field(None, description="The bundled system for it on double line")
    working: str = Field("non-counting", description="The rule book that motormen follow")
    stop: tuple[Name, ...] = Field(("red",), description="Lamps that mean stop")
    proceed: tuple[Name, ...] = Field(("green",), description="Lamps that mean proceed")
    clear: tuple[Name, ...] = Field((), description="Lamps that say that the next signal is off")
    medium: tuple[Name, ...] = Field((), description="Lamps that mean medium speed from here")
    reduce: tuple[Name, ...] = Field((), description="Lamps that mean it from the next signal")
    medium_speed: Speed = 40 / 3.6
    trips: tuple[Name, ...] = Field((), description="Lamps that stand for a raised train stop")
    defaults: dict[Name, dict[Name, Any]] = Field({}, description="Keys for each kind of part")
    wire_resistance: OhmsPerMetre = 0.005
    wire_delay: Interval = 0.001
    strip_length: Length = 1.1
    strip_speed: Speed = 6 * MPH
    strip_pulse: Interval | None = Field(
        None, description="Contactors are pendulums, which close for this long when struck"
    )
    strip_furthest: Length | None = Field(
        None, description="How far from the points a long loop may put a contactor"
    )
    designs: dict[Name, Design] = {}
    places: tuple[Name, ...] = Field(("a", "b"), description="Roles; a section fills two")
    boxes: tuple[BoxSite, ...] = ()
    cables: tuple[CableRun, ...] = ()
    contactors: tuple[StripSite, ...] = ()
    tracks: tuple[TrackSite, ...] = ()
    methods: dict[Name, Method] = {}
    signalmen: tuple[SignalmanSite, ...] = ()
    sidings: tuple[Name, ...] = Field(
        (), description="Signalmen who work a siding, for a train that calls at their box"
    )
    entries: tuple[EntrySite, ...] = ()
    guards: tuple[GuardSite, ...] = ()
