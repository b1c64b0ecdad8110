"""`capacity` agrees with hand arithmetic and with ordinary runs, and says what limits a line."""

import json
import os

import pytest

from parsed_html import Html
from support import scenario
from trolleywire.simulation import InputError, run
from trolleywire.simulation.plan.build import make_plan
from trolleywire.studies.capacity.offer import offer
from trolleywire.studies.capacity.report import report
from trolleywire.studies.capacity.run import capacity
from trolleywire.studies.capacity.trial import try_headway
from trolleywire.studies.capacity.wording import as_text

SPEED = 25 / 3.6


def line(*lengths, every=1200, trips=2, network="", each=""):
    places = [f"p{number}" for number in range(len(lengths) + 1)]
    sections = [
        f"{{id: s{n + 1}, from: p{n}, to: p{n + 1}, length: {metres} m}}"
        for n, metres in enumerate(lengths)
    ]
    times = f"first: 0 s, last: {every * (trips - 1)} s, every: {every} s{each}"
    return f"""
name: <b>Line</b>
duration: {every * trips * 2} s
network: {{sections: [{", ".join(sections)}]{network}}}
services:
  - {{id: out, route: [{", ".join(places)}], {times}}}
  - {{id: back, route: [{", ".join(places[::-1])}], {times}}}
"""


def trial(text, headway, thorough=False):
    return try_headway(offer(make_plan(scenario(text)))[0], headway, thorough)


@pytest.fixture(scope="module")
def answer():
    return capacity(scenario(line(2000)), jobs=2)


def test_headway_is_the_time_for_one_tram_each_way_through_the_section(answer):
    # From a stand 30 m short of the section, to its restoring contactor a little way beyond.
    def by_hand(metres):
        return 2 * ((metres + 50) / SPEED + SPEED / 0.8 / 2)

    assert answer.headway_s == pytest.approx(by_hand(2000), rel=0.03)
    assert 0 < answer.headway_s - answer.too_short_s < 0.02 * answer.headway_s
    assert (answer.limited_by, answer.bottleneck) == ("section", "s1")
    (loop,) = answer.new_loops
    assert (loop.section, loop.at_m) == ("s1", 1000)
    assert loop.headway_s == pytest.approx(by_hand(960), rel=0.04)


def test_ordinary_run_has_level_delays_at_the_headway_and_growing_ones_just_under_it(answer):
    def rise(every):
        trips = run(scenario(line(2000, every=every, trips=40)), keep_events=False).summary["trips"]
        delays = [each["delay_s"] for each in sorted(trips, key=lambda each: each["depart"])]
        return (sum(delays[60:70]) - sum(delays[10:20])) / 10

    assert abs(rise(answer.headway_s)) < 20
    assert rise(round(answer.headway_s * 0.97)) > 200


def test_command_gives_the_same_answer_in_one_process_and_writes_its_report(
    answer, write, command, tmp_path
):
    page = tmp_path / "capacity.html"
    done = command("capacity", write(line(2000)), "--json", "--jobs", 1, "--report", page)
    assert json.loads(done.stdout) == answer.as_json()
    assert f"{len(answer.runs)} of {len(answer.runs)} runs" in done.stderr
    shown = Html(page.read_text(encoding="utf-8"))
    assert "b" not in shown.tags
    assert {"<b>Line</b>", "Section s1 (p0 to p1).", "In s1, 1,000 m from p0."} <= set(shown.texts)


@pytest.mark.slow
def test_one_loop_gains_nothing_between_equal_bottlenecks_and_two_do():
    found = capacity(scenario(line(900, 900, each=", reaction: 0 s")), jobs=2)
    assert (found.bottleneck, found.equal_bottlenecks) == ("s1", ["s2"])
    assert [(each.section, each.gain_s) for each in found.new_loops] == [("s1", 0), ("s2", 0)]
    assert found.together.headway_s < 0.6 * found.headway_s
    assert "One new loop gains nothing" in as_text(found)


@pytest.mark.slow
def test_one_car_is_the_limit_and_the_track_is_told_apart():
    text = """
    duration: 1 h
    network: {sections: [{id: s1, from: a, to: b, length: 1500 m}, {id: s2, from: b, to: c, length: 600 m, track: double}]}
    services:
      - {id: shuttle, route: [a, b, c, b, a], first: 0 s, last: 30 min, every: 15 min, cars: [7]}
    """
    found = capacity(scenario(text), jobs=2)
    assert found.limited_by == "cars"
    assert found.headway_s == pytest.approx(2 * 2260 / SPEED + 3 * 20 + 4 * 8, rel=0.05)
    assert found.track_headway_s < 0.8 * found.headway_s
    assert "The number of cars" in as_text(found)


def test_line_that_jams_at_every_headway_is_said_to_have_none():
    rules = "rules: {regulation: false}"
    text = line(300, 300, network=", places: [{id: p1, roads: 1}]") + rules
    found = capacity(scenario(text))
    assert (found.headway_s, found.bottleneck, found.new_loops) == (None, None, [])
    assert "No headway was found" in as_text(found)
    assert "No headway was found" in report(found)


def test_counting_signals_carry_in_platoons_what_one_at_a_time_cannot():
    assert not trial(line(600), 150).steady
    counted = trial(line(600, network=", signalling: k2"), 150)
    assert counted.steady and counted.followed


def test_slow_growth_is_no_proof_where_platoons_could_still_form():
    plain, counted = (
        trial(line(2000, network=f", signalling: {each}"), 600) for each in ("ballarat", "k2")
    )
    assert not plain.steady and not plain.may_level_off
    assert counted.steady or counted.may_level_off


def test_unknown_section_and_a_report_over_the_scenario_are_refused(write, command):
    path = write(line(600))
    with pytest.raises(InputError, match=r"no section 's11'\. Did you mean 's1'"):
        command("capacity", path, "--loop-in", "s11")
    with pytest.raises(InputError, match="must be different files"):
        command("capacity", path, "--report", os.path.relpath(path))
