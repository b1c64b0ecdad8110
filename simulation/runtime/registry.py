"""Makes the agents that a plan calls for. A new kind of agent is added here."""

from __future__ import annotations

from ...agents.injector import Injector
from ...agents.lineside.contactor import Contactor
from ...agents.lineside.lineman import linemen
from ...agents.lineside.signal_box import SignalBox
from ...agents.lineside.signalman import Signalman
from ...agents.lineside.substation import Substation
from ...agents.monitor.agent import Monitor
from ...agents.office.agent import TrafficOffice
from ...agents.tram.agent import TramAgent
from ...broker.kernel.agent import Agent
from ...circuits.box import box_circuits
from ...circuits.solution_cache import SolutionCache
from ..plan.build import Plan


def make_agents(plan: Plan) -> list[Agent]:
    """Every agent, fresh. Each is named for its kind and id, like `box/s1.a` or `tram/27`."""
    layout = plan.layout
    circuits = box_circuits(layout)
    shared = {circuit: SolutionCache(circuit) for circuit in set(circuits.values())}
    return [
        *(SignalBox(box, shared[circuits[box.id]], layout) for box in layout.boxes.values()),
        *(Contactor(contactor, layout) for contactor in layout.contactors.values()),
        *(TramAgent(tram, plan.timetable) for tram in layout.trams.values()),
        *(Signalman(post, plan.timetable) for post in layout.signalmen.values()),
        *linemen(plan.timetable),
        *(Substation(name, layout) for name in layout.substations),
        TrafficOffice(plan.timetable.courses),
        Injector(plan.scenario, plan.targets),
        Monitor(layout),
    ]
