"""Tells a log that was cut short from that of a run which fell quiet.

A log has no closing line. It was cut short if the run was sure to have said more before its end.
"""

from __future__ import annotations

from ...files.log import Header
from ...schemas.events import Action
from ...schemas.layout import Trip
from ...schemas.scenario import Scenario
from ...schemas.targets import is_for_trams
from .history import History
from .movements import JUMP

SLACK = 5.0
"""Seconds by which a message may follow the time that it was due."""
PATIENCE = 360.0
"""Seconds, besides those in the rules, before the traffic office acts for a tram that waits."""
WHISTLE = 60.0
"""Seconds after which a driver asks a signalman again."""
MISSED_FAULTS = 15
"""So many random faults all fail to strike by chance about once in three million runs."""

_BRIEF = ("no_light", "setting_back", "backing_out")


def more_was_due(history: History, header: Header, end: float) -> bool:
    """Whether a run that went on to `end` would have sent a message after the history's last."""
    has_office = header.version is not None  # release 0.1.0 had neither
    return (
        not history.messages
        or _a_change_was_due(history, header.scenario, end)
        or any(_tram_was_due(history, tram, end) for tram in history.layout.trams)
        or (has_office and _help_was_due(history, end))
    )


def _a_change_was_due(history: History, scenario: Scenario, end: float) -> bool:
    """An event, a random fault, or the end of a fault or an outage."""
    times = [scenario.tick(each.at) / 1000 for each in scenario.events if _is_told(history, each)]
    times += [each.back_at for each in history.supplies.values() if each.back_at and not each.volts]
    for faults in history.in_force.values():
        times += [since + each.action.lasts for since, each in faults if each.action.lasts]
    if any(history.last + 0.002 < t < end for t in times):
        return True
    for fault in scenario.random_faults:
        first = scenario.tick(fault.first) / 1000 if fault.first else 0
        last = scenario.tick(fault.last) / 1000 if fault.last else end
        silence = min(last, end) - max(first, history.last)
        sure_to_strike = fault.do != "repair" and not is_for_trams(fault.do)
        if sure_to_strike and silence > MISSED_FAULTS * fault.every:
            return True
    return False


def _is_told(history: History, event: Action) -> bool:
    """A repair of something that is sound may pass without a message."""
    layout = history.layout
    if event.do != "repair" or event.target in (*layout.trams, *layout.boxes):
        return True
    return (event.target is None and bool(layout.trams or layout.boxes)) or any(
        event.target in (None, owner, f"{owner}.{fault.part}")
        for (_, owner), faults in history.in_force.items()
        for _, fault in faults
    )


def _tram_was_due(history: History, tram: str, end: float) -> bool:
    """To run on to another track, to stop and go on, to begin a trip, or to be stabled."""
    layout, last = history.layout, history.last
    moving, trip = history.movements.moving.get(tram), _trip_in_hand(history, tram)
    if moving:
        here, there = moving.x_at(last), moving.x_at(end)
        if any(
            here + JUMP < each.start < there - JUMP
            for each in layout.paths[moving.trace.path].steps
        ):
            return True
    if trip is None:
        return bool(moving) and last + SLACK < end
    if history.trips[trip.id].started is None:
        faults = history.in_force.get(("tram", tram), ())
        if any(fault.action.do == "hold" for _, fault in faults):
            return False
        if trip.depart > last:
            return trip.depart + SLACK < end
    if _waits_for_a_signalman(history, tram):
        return max(last, moving.rests if moving else last) + WHISTLE + SLACK < end
    if _may_stand_for_long(history, tram) or _is_jammed(history):
        return False
    ready = max(last, moving.rests if moving else last) + trip.dwell
    if stand := history.movements.booked_stand(tram):
        ready = max(ready, stand[1])
    return ready + trip.dwell_spread + trip.reaction + SLACK < end


def _waits_for_a_signalman(history: History, tram: str) -> bool:
    doing = _doing(history, tram)
    if doing != "waiting_red":
        return doing == "waiting_authority"
    box = history.statuses[tram].box
    entries = [each for each in history.layout.entries if box in each.boxes]
    return bool(entries) and all(each.signalman for each in entries)


def _may_stand_for_long(history: History, tram: str) -> bool:
    doing = _doing(history, tram)
    if doing == "no_power":
        feeds = history.layout.substations
        return any(each.volts < feeds[name] for name, each in history.supplies.items())
    if doing in ("held", "failed", "dewired"):
        return bool(history.in_force.get(("tram", tram)))
    return doing in ("driven", "shunting") or (history.is_stopped(tram) and doing not in _BRIEF)


def _help_was_due(history: History, end: float) -> bool:
    """Trams that only wait are got going by the office, or else the monitor finds a deadlock."""
    rules, movements = history.layout.rules, history.movements
    if _is_jammed(history) or any(
        faults for (kind, _), faults in history.in_force.items() if kind in ("tram", "substation")
    ):
        return False
    about = {*movements.moving, *filter(history.is_stopped, history.layout.trams)}
    for_pilots = all(_doing(history, tram) == "waiting_pilot" for tram in about)
    help_comes = rules.pilot_wait + (SLACK if for_pilots else rules.lineman_wait + PATIENCE)
    if not about or history.last + help_comes >= end:
        return False
    return all(
        (tram in movements.working or tram not in movements.moving)
        and history.is_stopped(tram)
        and _doing(history, tram) not in ("consulting", "wrecked")
        and not movements.booked_stand(tram)
        for tram in about
    )


def _doing(history: History, tram: str) -> str | None:
    return history.statuses[tram].doing if tram in history.statuses else None


def _is_jammed(history: History) -> bool:
    """Whether the trams of some deadlock have not got going since."""
    return any(
        incident.kind == "deadlock" and all(map(history.is_stopped, incident.trams))
        for _, incident in history.incidents
    )


def _trip_in_hand(history: History, tram: str) -> Trip | None:
    names = history.layout.trams[tram].trips
    name = next((each for each in names if history.trips[each].completed is None), None)
    return None if name is None else history.layout.trips[name]
