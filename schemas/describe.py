"""Describes messages, incidents and times in plain words, for stories and reports."""

from __future__ import annotations

from .describe_errands import describe_errand
from .envelope import Envelope
from .layout import Layout
from .messages import (
    Aspect,
    Bell,
    Breach,
    Buzz,
    Doing,
    Errand,
    Fault,
    Faults,
    Incident,
    Instruction,
    Lever,
    Order,
    Pilot,
    Refusal,
    Report,
    SectionMove,
    Status,
    Supply,
    Telephone,
    Train,
    TripMark,
    Wheel,
    Word,
)
from .units import DAY, MPH, write_time_of_day
from .vehicles import Vehicles, listed

_DOING: dict[Doing, str] = {
    "duplicate": "follows {other} as a duplicate",
    "caution": "goes at caution, sounding the gong",
    "piloted": "follows the pilot into {section}, sounding the gong",
    "pole_changed": "changes its pole, so as to leave the signal at {box} alone",
    "driven": "is taken over from its motorman",
    "waiting_room": "waits for {other} to make room",
    "waiting_red": "waits at the red at {box}",
    "waiting_green": "waits at another {kind}'s green at {box}",
    "waiting_oncoming": "waits for {other} to come through",
    "waiting_behind": "waits behind {other}",
    "waiting_pilot": "waits for a pilot through {section}",
    "waiting_authority": "waits for authority to enter {section}",
    "consulting": "consults the timetable, and waits for {other} to come out of {section}",
    "no_light": "gets no light of its own at {box}, and reverses to try again",
    "setting_back": "sets back",
    "facing": "stops facing {other}",
    "backing_out": "backs out for {other}",
    "passing_red": "passes the red at {box}",
    "overran": "overruns the signal",
    "tripped": "is tripped by the train stop at {box}",
    "on_order": "passes {signal} at caution, on a written order",
    "lifted": "is taken off the line",
    "shunting": "stops to shunt the siding at {box}",
    "held_back": "is held by the traffic office{short_of}{for_other}",
    "no_power": "has no power",
    "dewired": "has lost the wire",
    "held": "is held",
    "failed": "has failed",
    "wrecked": "has collided with {other}",
}
_TRAIN_DOING: dict[Doing, str] = _DOING | {
    "caution": "goes at caution",
    "piloted": "follows the pilotman into {section}",
    "driven": "is taken over from its driver",
    "waiting_pilot": "waits for a pilotman through {section}",
}

_HOLDS = {
    "jam": ", as going on would jam the line",
    "turn": " to give {other} its turn",
    "turning": " while {other} turns back",
    "unsignalled": " while {other} is on track with no signals",
}
"""The traffic office's objections that are told. A driver's own status tells the others."""

_FAULTS = {
    "power_off": ("the feed from {target} trips", "the fault on the feed from {target} is cleared"),
    "power_dip": ("the feed from {target} trips", "the feed from {target} is restored at once"),
    "low_voltage": ("the voltage from {target} sags", "the voltage from {target} recovers"),
    "break": ("wire {target} breaks", "wire {target} is mended"),
    "ground": ("wire {target} is grounded", "the ground on wire {target} is cleared"),
    "cross": ("wire {target} crosses {other}", "wires {target} and {other} part"),
    "leak": ("wire {target} leaks to earth", "the leak on wire {target} stops"),
    "delay": ("messages on wire {target} run late", "messages on wire {target} are on time again"),
    "lose": ("wire {target} starts to lose messages", "wire {target} stops losing messages"),
    "burn": ("lamp {target} burns out", "lamp {target} is replaced"),
    "blow": ("fuse {target} blows", "fuse {target} is replaced"),
    "stick": ("{target} sticks", "{target} is freed"),
    "weld": ("relay {target} welds", "relay {target} is freed"),
    "touch": ("contactor {target} is closed by hand", ""),
    "miss": ("contactor {target} starts to miss", "contactor {target} works again"),
    "bounce": ("contactor {target} starts to bounce", "contactor {target} stops bouncing"),
    "dewire": ("the pole of {vehicle} leaves the wire", "{vehicle} is rewired"),
    "fail": ("{vehicle} breaks down", "{vehicle} is repaired"),
    "hold": ("{vehicle} is told to wait", "{vehicle} is released"),
    "speed": ("{vehicle} starts to speed", "{vehicle} stops speeding"),
    "pass_red": ("{vehicle} stops heeding reds", "{vehicle} heeds reds again"),
    "overrun": ("the driver of {vehicle} starts to misjudge his braking", ""),
    "wrong_token": ("{vehicle} is to be handed back the token that it brings", ""),
    "forget": ("the {driver} of {vehicle} forgets about changing his pole", ""),
}


def clock(start: float, t: float) -> str:
    """The time of day, to the second, `t` seconds into a run that began at `start`."""
    return write_time_of_day(int(start + t) % DAY)


def describe(envelope: Envelope, layout: Layout | None = None) -> str | None:
    """A message as a clause that can follow a time, or None for one that only machines need.

    Without the run's layout, every vehicle is called a tram.
    """
    message, vehicles = envelope.message, Vehicles(layout)
    called = vehicles.one
    name = envelope.subject if "/" in envelope.topic else ""
    match message:
        case Aspect(lit=lit):
            return f"{name} shows {listed(lit).replace('_', ' ')}" if lit else f"{name} goes dark"
        case Wheel(on=True):
            return f"{called(message.tram)} works {name} at {message.speed / MPH:.0f} mph"
        case Buzz():
            return f"relay {message.relay} at {name} buzzes without end, and is taken as down"
        case Lever(position="take" | "put"):
            return f"a token is {'taken from' if message.position == 'take' else 'put into'} {name}"
        case Lever() if message.position not in ("in", "out"):
            return f"{message.lever} at {name} is set to {message.position}"
        case Refusal(position="take"):
            return f"no token comes out of {name}: the lock refuses, or there is none"
        case Refusal():
            return f"the lock refuses to let {message.lever} at {name} go to {message.position}"
        case Supply():
            feed = "" if name == "main" else f" from {name}"
            return (
                f"power{feed} is on at {message.volts:g} V" if message.volts else f"power{feed} off"
            )
        case SectionMove(state="entered"):
            return f"{called(name)} enters {message.section} from {message.origin}"
        case SectionMove():
            return f"{called(name)} leaves {message.section}"
        case TripMark(state="started"):
            trip = "" if message.trip == name else f" on trip {message.trip}"
            return f"{called(name)} starts from {message.place}{trip}"
        case TripMark():
            late = round(envelope.t / 1000 - message.due)
            return f"{called(name)} arrives at {message.place}" + (
                f", {late} s late" if late > 9 else ""
            )
        case Status() if message.doing in _DOING:
            return f"{called(name)} {_doing(name, message, vehicles)}"
        case Word(says="duplicate"):
            return f"{called(message.speaker)} advises {called(name)} that it is following"
        case Word(says="pass_signal"):
            return f"{called(name)} is given a written order to pass the signal at caution"
        case Word(says="set_back"):
            return f"{called(name)} is given leave to set back"
        case Word(token="right_away"):
            return f"{called(name)} is given the right away"
        case Word(says="token"):
            return f"{called(name)} is handed the {(message.token or '').replace('_', ' ')}"
        case Bell():
            return f"{name} beats {message.code}" + ", holding the last beat" * message.held
        case Telephone():
            return f"{envelope.sender.split('/')[-1]} telephones: {message.says.replace('_', ' ')}"
        case Train(state="returned"):
            token = (message.token or "").replace("_", " ")
            gives_up = f", and gives up the {token}" * bool(token)
            return f"{called(message.tram)} comes back out at {name}{gives_up}"
        case Train(state="withdrawn"):
            return f"{called(message.tram)} is no longer waiting at {name}"
        case Train(state="waiting", token=str()):
            return None  # the guard's doings tell it
        case Train(token=str()):
            return f"{called(message.tram)} gives up the {(message.token or '').replace('_', ' ')} at {name}"
        case Report(state="failed"):
            return (
                f"{called(message.tram)} reports the signal for {message.sections[0]} out of order"
            )
        case Report(state="overrun"):
            return f"{called(message.tram)} reports the overrun, and waits for orders"
        case Report(state="unsure"):
            return f"{called(message.tram)} looks out for a motorist to pilot it"
        case Pilot(tram=str(tram), motorist=True):
            return f"a passing motorist goes ahead through {name}, as pilot for {called(tram)}"
        case Pilot(tram=str(tram)):
            pilot = "pilotman" if vehicles.kind(tram) == "train" else "pilot"
            return f"a {pilot} holds {name} for {called(tram)}"
        case Instruction():
            return _instruction(envelope.topic.split("/")[2], message, vehicles)
        case Errand() if envelope.t or message.job != "carry" or message.state != "done":
            # At the start, tokens are only being put where they are first needed.
            return describe_errand(name, message, layout)
        case Breach():
            return f"{called(name)}: {message.what}. {message.rule}"
        case Faults():
            owner = envelope.topic.split("/")[2]
            changes = (
                [(message.began, 0)] if message.began else [(each, 1) for each in message.ended]
            )
            return "; ".join(_fault(fault, owner, end, vehicles) for fault, end in changes) or None
        case Order() if message.action.do != "drive":
            target = ".".join(filter(None, (envelope.topic.split("/")[2], message.part)))
            if message.action.do == "lever":
                return f"{target} is set to {message.action.position}"
            return f"the lineman {message.action.do}s {target}" if message.action.target else None
        case Incident():
            return describe_incident(message, layout)
    return None


def describe_incident(incident: Incident, layout: Layout | None = None) -> str:
    vehicles = Vehicles(layout)
    who, where = vehicles.several(incident.trams), incident.section
    match incident.kind:
        case "unprotected":
            return f"unprotected: {who} is in {where} with no stop showing at the far end"
        case "opposing":
            return f"opposing: {who} face each other in {where}"
        case "collision":
            return f"collision: {who} collide in {where}"
    waits = (incident.waits or {}).items()
    return "deadlock: " + "; ".join(
        f"{vehicles.one(tram)} waits for {vehicles.renamed(what)}" for tram, what in waits
    )


def _doing(name: str, status: Status, vehicles: Vehicles) -> str:
    other = _other(status.other, name, vehicles)
    return (_TRAIN_DOING if vehicles.kind(name) == "train" else _DOING)[status.doing].format(
        section=status.section,
        box=status.box,
        other=other,
        kind=vehicles.kind(status.other or name),
        signal=f"the signal at {status.box}" if status.box else "the signal",
        short_of=f" short of {status.section}" if status.section else "",
        for_other=f" for {other}" if status.other else "",
    )


def _instruction(name: str, instruction: Instruction, vehicles: Vehicles) -> str | None:
    who, place = vehicles.one(name), instruction.place
    if instruction.says == "leave_line":
        return f"the traffic office orders {who} off the line, to free a jam that a fault has left"
    if instruction.why not in _HOLDS:
        return None
    if instruction.says == "go_on":
        return f"the traffic office lets {who} go on" + (f" towards {place}" if place else "")
    why = _HOLDS[instruction.why].format(other=_other(instruction.other, name, vehicles))
    return f"the traffic office holds {who}" + (f" short of {place}" if place else "") + why


def _other(other: str | None, name: str, vehicles: Vehicles) -> str:
    return vehicles.one(other) if other else f"another {vehicles.kind(name)}"


def _fault(fault: Fault, owner: str, end: int, vehicles: Vehicles) -> str:
    target = f"{owner}.{fault.part}" if fault.part else owner
    return _FAULTS[fault.action.do][end].format(
        target=target,
        other=fault.action.other,
        vehicle=vehicles.one(owner),
        driver="driver" if vehicles.kind(owner) == "train" else "motorman",
    )
