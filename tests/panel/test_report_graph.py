"""The train graph's lines, names and booked paths."""

import re

import pytest

from support import scenario
from trolleywire.panel.report.booked import booked_traces
from trolleywire.panel.report.history import History
from trolleywire.panel.report.train_graph import train_graphs

from .test_report import KNOCK_ON, watched

RING = """
duration: 30 min
network:
  sections:
    - {id: s1, from: a, to: b, length: 600 m}
    - {id: s2, from: b, to: c, length: 600 m}
    - {id: s3, from: c, to: a, length: 600 m}
trams:
  - {id: first, car: 7, route: [a, b, c, a], depart: "08:00"}
  - {id: second, car: 7, route: [a, b, c, a], depart: "08:12"}
"""
TIMED = """
duration: 20 min
network:
  sections:
    - {id: s1, from: a, to: b, length: 600 m}
    - {id: s2, from: b, to: c, length: 600 m}
trams:
  - id: A
    route: [a, b, c]
    depart: "08:01"
    calls: [{at: b, arrive: "08:04", depart: "08:06"}, {at: c, arrive: "08:09"}]
events: [{at: 90 s, do: %s, target: A}]
"""


@pytest.mark.parametrize("fault", ["hold, for: 5 min", "fail"])
def test_booked_path_keeps_to_the_timetable_whatever_the_tram_does(fault):
    history, _ = watched(scenario(TIMED % fault), History)
    [booked] = booked_traces(history)
    assert list(dict.fromkeys(t for t, _ in booked.points)) == [60, 240, 360, 540]
    a, b, c = history.layout.paths[booked.path].halts
    for (_, x), halt in zip(booked.points, (a, b, b, c), strict=False):
        assert halt.start <= x <= halt.start + halt.length


def test_booked_path_of_an_untimed_trip_is_how_it_runs_when_unhindered():
    late, _ = watched(scenario(KNOCK_ON), History)
    alone = re.sub(r" *- \{id: [AC], .*\n|events:[\s\S]*", "", KNOCK_ON)
    punctual = watched(scenario(alone), History)[0].trips["B"]
    [booked] = [each for each in booked_traces(late) if each.trip == "B"]
    happened = [0, punctual.stops[1].arrived, punctual.stops[1].ready, punctual.completed]
    assert [t for t, _ in booked.points] == pytest.approx(happened, abs=3)
    assert late.trips["B"].delay > 200


def test_each_round_of_a_ring_is_one_line_from_top_to_bottom():
    [graph] = train_graphs(watched(scenario(RING), History)[0])
    for lines in (graph.lines, graph.booked):
        assert [line.trip for line in lines] == ["first", "second"]
        for line in lines:
            top, *falls = map(float, re.split("[l ]", line.path[1:])[1::2])
            assert top < 30 and min(falls) >= 0 and sum(falls) > 0.8 * graph.height


def test_lines_are_named_without_the_script():
    page = watched(scenario(KNOCK_ON))[0].html()
    assert sorted(re.findall(r"<text [^>]*>(.*?)</text>", page)) == ["A", "B", "C"]
