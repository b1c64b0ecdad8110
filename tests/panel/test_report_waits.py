"""The report tells of no wait, blame or knock-on delay that did not happen."""

import csv
import io

import pytest

from support import scenario
from trolleywire.panel.report import chapters
from trolleywire.panel.report.delay_summary import delay_summary
from trolleywire.panel.report.delays import delays
from trolleywire.panel.report.history import History
from trolleywire.panel.report.waits import waits

from .made_up import mixed_layout, sent
from .test_report import watched, words

ONE_SECTION = """
duration: 70 min
network:
  sections: [{id: s1, from: a, to: b, length: 600 m}]
trams:
  - {id: 1, route: [a, b], depart: "09:00"}
  - {id: 2, route: [b, a], depart: "09:00:30"}
events: [%s]
"""
TWO_SECTIONS = """
duration: 40 min
network:
  sections:
    - {id: s1, from: a, to: b, length: 600 m}
    - {id: s2, from: b, to: c, length: 600 m}
trams: [%s]
events: [%s]
"""
SLACK_AT_B = '{id: A, route: [a, b, c], depart: "08:00", calls: [{at: b, depart: "08:10"}]}'


def history_of(text):
    return watched(scenario(text), History)[0]


def waited(history, tram):
    return sum(each.length for each in waits(history) if each.tram == tram)


@pytest.mark.parametrize("verb", ["hold", "fail", "dewire"])
@pytest.mark.parametrize("at", ["08:10", "09:05"], ids=["before its trip", "after it"])
def test_stoppage_of_a_tram_that_is_not_due_to_run_is_no_wait_and_no_knock_on(verb, at):
    event = f'{{at: "{at}", do: {verb}, target: 1, for: 3 min}}'
    report, _ = watched(scenario(ONE_SECTION % event))
    quiet, _ = watched(scenario(ONE_SECTION % ""))
    assert report.csv() == quiet.csv()
    first, second = (float(row["waited_s"]) for row in csv.DictReader(io.StringIO(report.csv())))
    assert first == 0 and 60 < second < 120
    assert f"Spent waiting 1 min {second - 60:02.0f} s" in words(report.html())
    assert "Knock-on" not in report.html()


def test_hold_that_outlasts_the_departure_counts_from_then():
    history = history_of(ONE_SECTION % '{at: "08:58", do: hold, target: 1, for: 140 s}')
    assert waited(history, "1") == pytest.approx(20, abs=0.1)


@pytest.mark.parametrize("duration", ["40 min", "9 min"], ids=["left", "still there"])
@pytest.mark.parametrize("event", ["do: hold, target: A", "do: power_off, target: main"])
def test_stoppage_during_a_booked_stop_is_no_wait(event, duration):
    text = TWO_SECTIONS % (SLACK_AT_B, f'{{at: "08:04", {event}, for: 3 min}}')
    history = history_of(text.replace("40 min", duration))
    assert history.stoppages["A"][0].length == pytest.approx(180, abs=1)
    assert waits(history) == []


def test_time_that_was_made_up_is_not_passed_on():
    trams = SLACK_AT_B + ', {id: B, route: [c, b], depart: "08:10:30"}'
    history = history_of(TWO_SECTIONS % (trams, "{at: 40 s, do: hold, target: A, for: 3 min}"))
    summary = delay_summary(history)
    assert [rank.labels for rank in summary.pairs] == [("B", "A")]
    assert waited(history, "A") == pytest.approx(180, abs=0.1)
    assert summary.chains == []


def test_short_hold_is_not_blamed_for_the_whole_of_a_long_wait():
    history = history_of(ONE_SECTION % '{at: "09:00:20", do: hold, target: 1, for: 10 s}')
    [chain] = delay_summary(history).chains
    assert chain.total == pytest.approx(20, abs=0.1)
    assert chain.following[0].whole > 60


def test_hold_is_passed_on_to_a_tram_that_was_already_waiting():
    history = history_of(ONE_SECTION % '{at: "09:01", do: hold, target: 1, for: 2 min}')
    [chain] = delay_summary(history).chains
    assert (chain.text, round(chain.total)) == ("tram 1 is held", 240)


def test_tram_is_not_blamed_for_a_signal_that_stays_on_after_it_has_gone():
    history = history_of(ONE_SECTION % '{at: "09:00", do: miss, target: s1.b.restoring}')
    [passage] = [each for each in history.passages["s1"] if each.what == "1"]
    blamed = [each.wait for each in delays(history) if each.blocker == "1"]
    assert waited(history, "2") > 400
    assert blamed and max(each.end for each in blamed) < passage.end + 20


def test_tram_that_has_set_the_signal_is_waited_for_before_it_enters():
    history = history_of(ONE_SECTION % '{at: "09:00:05", do: hold, target: 1, for: 5 min}')
    assert history.passages["s1"][0].start > 3900
    [pair] = delay_summary(history).pairs
    assert pair.labels == ("2", "1")
    assert pair.seconds == pytest.approx(waited(history, "2"), abs=1)


def made_up(*messages):
    history = History(mixed_layout())
    history(messages)
    return history


def status(tram, doing, t, **fields):
    return sent(f"tram/{tram}/status", t, doing=doing, **fields)


def passes(tram, t, state, origin="b"):
    return sent(f"tram/{tram}/section", t, section="s2", state=state, **{"from": origin})


def test_wait_at_a_signal_is_shared_among_those_that_went_through():
    history = made_up(
        passes("mail", 50, "entered", "c"),
        status("goods", "waiting_authority", 60, section="s2"),
        passes("mail", 100, "left", "c"),
        passes("5", 110, "entered", "c"),
        passes("5", 200, "left", "c"),
        status("goods", "running", 500),
    )
    shares = [(each.blocker, each.wait.length) for each in delays(history)]
    assert shares == [("mail", 50), ("5", 90), (None, 300)]


def test_train_is_not_said_to_wait_for_one_behind_it():
    history = made_up(
        passes("goods", 10, "entered"),
        passes("3", 50, "entered"),
        status("goods", "waiting_authority", 60, section="s2"),
        status("goods", "running", 100),
    )
    assert [each.blocker for each in delays(history)] == [None]


def test_time_off_the_line_is_a_wait_and_a_wreck_waits_for_nobody():
    history = made_up(
        status("goods", "lifted", 60),
        status("3", "wrecked", 70, other="5"),
        status("goods", "running", 180),
    )
    found = [(each.wait.what, each.wait.length, each.blocker) for each in delays(history)]
    assert found == [
        ("train goods is taken off the line", 120, None),
        ("tram 3 has collided with tram 5", 1730, None),
    ]


def test_trams_that_wait_for_each_other_make_one_chain():
    history = made_up(
        status("3", "held_back", 60, other="goods"),
        status("goods", "held_back", 70, other="3"),
    )
    [chain] = delay_summary(history).chains
    assert (chain.t, chain.total) == (60, 1740 + 1730)


def test_hold_by_the_office_is_listed_with_the_wait_that_it_really_caused():
    def instruction(t, says):
        return sent("office/instruction/3", t, says=says, request=1, why="jam", place="s1")

    history = made_up(
        instruction(10, "wait"),
        instruction(12, "go_on"),
        instruction(50, "wait"),
        status("3", "held_back", 60),
        instruction(90, "go_on"),
        status("3", "running", 90),
    )
    assert [row[2] for row in chapters.interventions(history)] == ["no wait", "", "30 s", ""]


def test_pilot_is_listed_once_and_not_for_a_written_order():
    history = made_up(
        sent("section/s2/pilot", 10, tram="goods"),
        sent("tram/goods/word", 20, speaker="office", says="pass_signal"),
        status("3", "piloted", 30, section="s1"),
        status("3", "no_power", 40),
        status("3", "piloted", 50, section="s1"),
    )
    assert [row[1] for row in chapters.interventions(history)] == [
        "train goods is given a written order to pass the signal at caution",
        "tram 3 follows the pilot into s1, sounding the gong",
    ]
