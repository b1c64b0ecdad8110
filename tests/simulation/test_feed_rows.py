"""A feed's row limit is applied before any time is spent on its rows."""

import pytest

from trolleywire.schemas.limits import FEED_ROWS
from trolleywire.simulation import InputError
from trolleywire.simulation.gtfs.feed import open_feed


def first_row(folder, count):
    """Of a table with so many rows that are wanted, after some that are not."""
    (folder / "stop_times.txt").write_text("trip_id,stop_id\nbus,a\n , \n\n" + "up,a\n" * count)
    with open_feed(folder) as feed:
        return next(feed.rows("stop_times", "trip_id", among={"up"}))


def test_table_past_the_limit_is_refused_before_its_first_row_is_given(tmp_path):
    with pytest.raises(InputError, match=rf"txt:{FEED_ROWS.most + 5}: this goes past the limit"):
        first_row(tmp_path, FEED_ROWS.most + 1)


def test_table_at_the_limit_is_read(tmp_path):
    assert first_row(tmp_path, FEED_ROWS.most).line == 5
