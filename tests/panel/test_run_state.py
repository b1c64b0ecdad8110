"""What the server keeps of a run."""

import json

import pytest

from support import scenario
from trolleywire.panel.live.state import RECENT_MESSAGES, RunState
from trolleywire.schemas.envelope import model_for
from trolleywire.simulation import run
from trolleywire.simulation.plan.build import make_plan

SHUTTLE = """
    duration: 4 h
    network: {sections: [{id: s1, from: a, to: b, length: 600 m}]}
    services:
      - {id: up, route: [a, b], first: "08:00", last: "11:50", every: 6 min, cars: [1]}
      - {id: down, route: [b, a], first: "08:03", last: "11:53", every: 6 min, cars: [1]}
"""


@pytest.fixture(scope="module")
def shuttle():
    loaded = scenario(SHUTTLE)
    return make_plan(loaded).layout, run(loaded).events


def hear(state, events):
    for event in events:
        state.hear(event["topic"], json.dumps(event["payload"], separators=(",", ":")).encode())


def retained(pairs):
    return {topic: payload for topic, payload in pairs if model_for(topic).retained}


def test_a_late_page_gets_every_retained_value_and_only_the_recent_past(shuttle):
    layout, events = shuttle
    state = RunState()
    state.lay_out(layout)
    hear(state, events)
    state.news()
    messages = json.loads(state.whole()["messages"])
    latest = retained((event["topic"], event["payload"]) for event in events)
    assert "box/s1.a/aspect" in latest
    assert retained(messages) == latest
    assert len(messages) <= RECENT_MESSAGES + len(latest) < len(events)


def test_messages_that_come_before_the_layout_or_twice_are_told_once(shuttle):
    layout, events = shuttle
    state = RunState()
    hear(state, events[:60])
    assert state.news() == {}
    state.lay_out(layout)
    assert len(json.loads(state.news()["messages"])) == 60
    hear(state, events[:60])
    assert state.news() == {}


def test_strangers_on_the_runs_topics_do_no_harm(shuttle):
    state = RunState()
    state.lay_out(shuttle[0])
    stamp = b'{"t":1.0,"sender":"x","seq":1,'
    for payload in (b"", b"\xff", b"{}", stamp + b'"lit":7}'):
        state.hear("box/s1.a/aspect", payload)
    assert state.news() == {}
    state.hear("box/nowhere/aspect", stamp + b'"lit":["red"]}')
    assert list(state.news()) == ["messages"]  # passed on, but with no line in the story
