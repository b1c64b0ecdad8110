"""Describes messages, incidents and times in plain words, for stories and reports."""

from __future__ import annotations

from collections.abc import Iterable

from .envelope import Envelope
from .messages import (
    Aspect,
    Bell,
    Breach,
    Buzz,
    Doing,
    Fault,
    Faults,
    Incident,
    Lever,
    Order,
    Pilot,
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

_DOING: dict[Doing, str] = {
    "duplicate": "follows tram {other} as a duplicate",
    "caution": "goes at caution, sounding the gong",
    "piloted": "follows the pilot into {section}, sounding the gong",
    "pole_changed": "changes its pole, so as to leave the signal at {box} alone",
    "driven": "is taken over from its motorman",
    "waiting_room": "waits for tram {other} to make room",
    "waiting_red": "waits at the red at {box}",
    "waiting_green": "waits at another tram's green at {box}",
    "waiting_oncoming": "waits for tram {other} to come through",
    "waiting_behind": "waits behind tram {other}",
    "waiting_pilot": "waits for a pilot through {section}",
    "waiting_authority": "waits for authority to enter {section}",
    "consulting": "consults the timetable, and waits for tram {other} to come out of {section}",
    "no_light": "gets no light of its own at {box}, and reverses to try again",
    "setting_back": "sets back",
    "facing": "stops facing tram {other}",
    "backing_out": "backs out for tram {other}",
    "passing_red": "passes the red at {box}",
    "overran": "overruns the signal",
    "tripped": "is tripped by the train stop at {box}",
    "on_order": "passes the signal at {box} at caution, on a written order",
    "lifted": "is taken off the line, to free a jam",
    "no_power": "has no power",
    "dewired": "has lost the wire",
    "held": "is held",
    "failed": "has failed",
    "wrecked": "has collided with tram {other}",
}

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
    "dewire": ("the pole of tram {target} leaves the wire", "tram {target} is rewired"),
    "fail": ("tram {target} breaks down", "tram {target} is repaired"),
    "hold": ("tram {target} is told to wait", "tram {target} is released"),
    "speed": ("tram {target} starts to speed", "tram {target} stops speeding"),
    "pass_red": ("tram {target} stops heeding reds", "tram {target} heeds reds again"),
    "overrun": ("the driver of tram {target} starts to misjudge his braking", ""),
    "wrong_token": ("tram {target} is to be handed back the token that it brings", ""),
    "forget": ("the motorman of tram {target} forgets about changing his pole", ""),
}


def clock(start: float, t: float) -> str:
    """The time of day, to the second, `t` seconds into a run that began at `start`."""
    return write_time_of_day(int(start + t) % DAY)


def listed(names: Iterable[str]) -> str:
    """`a`, `a and b`, `a, b and c`."""
    *rest, last = names
    return f"{', '.join(rest)} and {last}" if rest else last


def trams(names: Iterable[str]) -> str:
    names = list(names)
    return f"tram{'s' * (len(names) > 1)} {listed(names)}"


def describe(envelope: Envelope) -> str | None:
    """A message as a clause that can follow a time, or None for one that only machines need."""
    message = envelope.message
    name = envelope.subject if "/" in envelope.topic else ""
    match message:
        case Aspect(lit=lit):
            return f"{name} shows {listed(lit).replace('_', ' ')}" if lit else f"{name} goes dark"
        case Wheel(on=True):
            return f"tram {message.tram} works {name} at {message.speed / MPH:.0f} mph"
        case Buzz():
            return f"relay {message.relay} at {name} buzzes without end, and is taken as down"
        case Lever(position="take" | "put"):
            return f"a token is {'taken from' if message.position == 'take' else 'put into'} {name}"
        case Lever() if message.position not in ("in", "out"):
            return f"{message.lever} at {name} is set to {message.position}"
        case Supply():
            feed = "" if name == "main" else f" from {name}"
            return (
                f"power{feed} is on at {message.volts:g} V" if message.volts else f"power{feed} off"
            )
        case SectionMove(state="entered"):
            return f"tram {name} enters {message.section} from {message.origin}"
        case SectionMove():
            return f"tram {name} leaves {message.section}"
        case TripMark(state="started"):
            trip = "" if message.trip == name else f" on trip {message.trip}"
            return f"tram {name} starts from {message.place}{trip}"
        case TripMark():
            late = round(envelope.t / 1000 - message.due)
            return f"tram {name} arrives at {message.place}" + (
                f", {late} s late" if late > 9 else ""
            )
        case Status() if message.doing in _DOING:
            return f"tram {name} {_DOING[message.doing].format_map(vars(message))}"
        case Word(says="duplicate"):
            return f"tram {message.speaker} advises tram {name} that it is following"
        case Word(says="token"):
            return f"tram {name} is handed the {(message.token or '').replace('_', ' ')}"
        case Bell():
            return f"{name} beats {message.code}" + ", holding the last beat" * message.held
        case Telephone():
            return f"{envelope.sender.split('/')[-1]} telephones: {message.says.replace('_', ' ')}"
        case Train(token=str()):
            return f"tram {message.tram} gives up the {(message.token or '').replace('_', ' ')} at {name}"
        case Report(state="failed"):
            return f"tram {message.tram} reports the signal for {message.sections[0]} out of order"
        case Pilot(tram=str()):
            return f"a pilot holds {name} for tram {message.tram}"
        case Breach():
            return f"tram {name}: {message.what}. {message.rule}"
        case Faults():
            owner = envelope.topic.split("/")[2]
            changes = (
                [(message.began, 0)] if message.began else [(each, 1) for each in message.ended]
            )
            return "; ".join(_fault(fault, owner, end) for fault, end in changes) or None
        case Order() if message.action.do != "drive":
            target = ".".join(filter(None, (envelope.topic.split("/")[2], message.part)))
            if message.action.do == "lever":
                return f"{target} is set to {message.action.position}"
            return f"the lineman {message.action.do}s {target}" if message.action.target else None
        case Incident():
            return describe_incident(message)
    return None


def describe_incident(incident: Incident) -> str:
    who, where = trams(incident.trams), incident.section
    match incident.kind:
        case "unprotected":
            return f"unprotected: {who} is in {where} with no stop showing at the far end"
        case "opposing":
            return f"opposing: {who} face each other in {where}"
        case "collision":
            return f"collision: {who} collide in {where}"
    waits = (incident.waits or {}).items()
    return "deadlock: " + "; ".join(f"tram {tram} waits for {what}" for tram, what in waits)


def _fault(fault: Fault, owner: str, end: int) -> str:
    target = f"{owner}.{fault.part}" if fault.part else owner
    return _FAULTS[fault.action.do][end].format(target=target, other=fault.action.other)
