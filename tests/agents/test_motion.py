"""The motion planner, against the equations of constant acceleration."""

import random
from itertools import accumulate

import pytest

from trolleywire.agents.line.motion import CREEP, EMERGENCY, Trajectory, closing, plan
from trolleywire.broker.kernel.agent import NEVER


def test_long_run_accelerates_cruises_and_brakes():
    assert plan(0, ((400, 10, False),), 0.5, 1, 1) == (
        (0, 0, 0, 0.5),
        (20, 100, 10, 0),
        (45, 350, 10, -1),
        (55, 400, 0, 0),
    )


def test_short_run_never_reaches_its_top_speed():
    assert plan(0, ((16, 10, False),), 1, 1, 1) == ((0, 0, 0, 1), (4, 8, 4, -1), (8, 16, 0, 0))


def test_setting_back_is_the_mirror_image():
    assert plan(0, ((16, 10, False),), 1, 1, -1) == ((0, 0, 0, -1), (4, -8, -4, 1), (8, -16, 0, 0))


def test_tram_that_cannot_stop_in_time_overruns_under_the_hardest_braking():
    assert plan(10, ((5, 10, False),), 1, 1, 1)[-1][1] == pytest.approx(100 / (2 * EMERGENCY))


def test_coasting_tram_takes_power_only_to_creep():
    assert max(v for _, _, v, _ in plan(0, ((50, 10, True),), 1, 1, 1)) == CREEP


@pytest.mark.parametrize("seed", range(20))
def test_plan_keeps_every_limit_and_stops_at_the_end(seed):
    rng = random.Random(seed)
    stretches = tuple((rng.uniform(1, 300), rng.uniform(1, 30), False) for _ in range(5))
    ends = list(accumulate(length for length, _, _ in stretches))
    moving = Trajectory(0, 0, plan(0, stretches, 0.8, 1.1, 1))
    assert moving.final == pytest.approx(ends[-1], abs=1e-3)
    for now in range(0, moving.end, 250):
        x, speed, rate = moving.at(now)
        assert speed <= stretches[sum(x > end for end in ends[:-1])][1] + 1e-3
        assert -1.1 - 1e-3 <= rate <= 0.8
    assert moving.at(moving.reach(ends[2]) - 1)[0] < ends[2] <= moving.at(moving.reach(ends[2]))[0]
    assert moving.reach(ends[-1] + 1) == NEVER


def test_gap_closes_when_the_arithmetic_says():
    fast = Trajectory(0, 0, plan(10, ((1000, 10, False),), 1, 1, 1))
    slow = Trajectory(0, 0, plan(5, ((1000, 5, False),), 1, 1, 1))
    assert closing(0, 150, fast, -1, slow, 1) == 30_000
    assert closing(0, 150, fast, -1, slow, -1) == 10_000
    assert closing(0, 1001, fast, -1, Trajectory(0, 0), 1) == NEVER
