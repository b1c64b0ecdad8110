"""A line and a workable timetable, written as a feed, come back as a line that works it."""

import pytest
from feed_round_trip import MOST_ERROR, round_trip
from random_feeds import RandomFeed

SEEDS = (2, 5, 13, 21, 40, 89, 95, 134, 158, 177, 1072)


@pytest.mark.parametrize("seed", SEEDS)
def test_imported_line_keeps_time_with_no_more_loops(seed, tmp_path):
    outcome = round_trip(seed, tmp_path, quick=True)
    assert outcome.sound and outcome.error <= MOST_ERROR, outcome
    assert outcome.loops <= outcome.original_loops and not outcome.doubled


def test_seeds_cover_every_kind_of_line_and_feed():
    feeds = [RandomFeed(seed) for seed in SEEDS]
    assert all(feed.tables() for feed in feeds) and any(feed.double for feed in feeds)
    assert {name for feed in feeds for name in feed.features} == {
        *("line", "branch", "ring", "loop between stations"),
        *("overtake", "turns short", "block", "midnight"),
        *("one time", "rounds down", "platforms", "two routes", "passes", "blanks"),
    }
