"""Confidence intervals, against the figures of statistical tables."""

import random

import pytest

from trolleywire.studies.campaign.intervals import Estimate, mean, rate, share


@pytest.mark.parametrize(
    ("runs", "t"), [(2, 12.706), (3, 4.303), (6, 2.571), (31, 2.042), (1001, 1.962)]
)
def test_mean_has_students_interval(runs, t):
    values = [100.0] * (runs - 2) + [99.0, 101.0]
    error = (2 / (runs - 1) / runs) ** 0.5
    assert mean(values).high - 100 == pytest.approx(t * error, rel=1e-3)


def test_one_run_has_no_interval_and_none_no_value():
    assert mean([4.0]) == Estimate(4.0, None, None)
    assert mean([]) == Estimate(None, None, None)


@pytest.mark.parametrize(
    ("total", "low", "high"), [(0, 0, 3.689), (10, 4.795, 18.39), (100, 81.36, 121.63)]
)
def test_even_counts_have_the_exact_poisson_interval(total, low, high):
    assert rate([total // 10] * 10).times(10) == pytest.approx((total, low, high), rel=1e-3)


def test_clustered_counts_have_a_wider_interval():
    assert rate([0] * 9 + [100]).high > 2 * rate([10] * 10).high


def test_share_has_wilsons_interval():
    assert share(0, 10) == pytest.approx((0, 0, 0.2775), abs=1e-4)
    assert share(5, 10) == pytest.approx((0.5, 0.2366, 0.7634), abs=1e-4)


def test_intervals_cover_the_truth_as_often_as_they_claim():
    stream = random.Random(1)
    intervals = [mean([stream.gauss(50, 5) for _ in range(5)]) for _ in range(1000)]
    assert 930 <= sum(each.low <= 50 <= each.high for each in intervals) <= 970
