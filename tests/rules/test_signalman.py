"""The interpreter of signalmen's methods, with no clock, bus or circuit."""

import pytest

from trolleywire.rules.signalman import (
    Beat,
    Finish,
    Habits,
    Hand,
    Heard,
    Interpreter,
    Job,
    Listen,
    News,
    Outlook,
    Pause,
    Place,
    Say,
    State,
    Watch,
    Work,
)
from trolleywire.schemas.methods import Method

WAITING, PASSED = News("waiting", "t"), News("passed", "t")
OFFER = {
    "on": "waiting",
    "steps": [{"beat": "3-1"}, {"hear": "3-1"}, {"say": "taking"}, {"take": "tokens"}],
    "otherwise": [{"move": ["key", "rest"]}, {"say": "sorry"}],
}


def interpreter(*routines, **habits):
    return Interpreter(Method.model_validate({"routines": routines}), Habits(**habits))


def routine(on, **keys):
    return {"on": on, "steps": [{"pause": "1 s"}], **keys}


def box(**positions):
    return lambda part: positions.get(part, "")


def told(man, *news):
    state = State()
    for each in news:
        state = man.tell(state, each)
    return state


def begun(man, state, followed=False, **positions):
    return man.begin(man.take_up(state), box(**positions), lambda news: Outlook(followed))


def at_step(man, step):
    state = begun(man, told(man, WAITING))
    for _ in range(step):
        state = man.done(state)
    return state


def recovered(man, state):
    """The state after a step has failed, and `otherwise` has been done."""
    state = man.failed(state)
    while not isinstance(man.action(state), Finish):
        state = man.done(state)
    return man.finish(state)


@pytest.mark.parametrize(
    ("step", "action"),
    [
        ({"beat": "3-1", "hold": "2 s"}, Beat("3-1", 2000)),
        ({"say": "clear"}, Say("clear")),
        ({"hear": "2"}, Listen("2", 8000)),
        ({"until": {"G": ["up"]}, "within": "0 s"}, Watch({"G": ("up",)}, 0)),
        ({"move": ["key", "half"]}, Work("key", "half")),
        ({"take": "tokens"}, Work("tokens", "take", token=True)),
        ({"put": "tokens"}, Work("tokens", "put", token=True)),
        ({"hand": "staff"}, Hand("staff")),
        ({"pause": "0 s"}, Pause(0)),
    ],
)
def test_each_step_asks_for_its_action_and_then_the_job_is_finished(step, action):
    man = interpreter({"on": "waiting", "steps": [step]})
    state = at_step(man, 0)
    assert man.action(state) == action
    assert man.action(man.done(state)) == Finish(failed=False)
    assert man.finish(man.done(state)) == State()


def test_trains_that_have_moved_come_first_and_in_order():
    man = interpreter()
    news = [WAITING, News("arrived", "u"), News("waiting", "v"), News("passed", "w")]
    state, order = told(man, *news), []
    while state.jobs:
        state = man.take_up(state)
        order.append(state.job.news.tram)
    assert order == ["u", "w", "t", "v"]


def test_train_waits_only_once_even_while_its_job_is_in_hand():
    man = interpreter(OFFER)
    assert told(man, WAITING, WAITING).jobs == (Job(WAITING),)
    assert man.tell(at_step(man, 1), WAITING) == at_step(man, 1)


def test_train_that_has_passed_no_longer_waits_but_another_does():
    other = News("waiting", "t", trip="later")
    assert told(interpreter(), WAITING, other, PASSED).jobs == (Job(other), Job(PASSED))


@pytest.mark.parametrize("keeps", [True, False])
def test_job_is_not_tried_again_if_its_train_passed_meanwhile(keeps):
    man = interpreter(OFFER, keeps_withdrawn_job=keeps)
    state = man.tell(at_step(man, 1), PASSED)
    assert (state.job is not None) == keeps
    assert recovered(man, state) == State(jobs=(Job(PASSED),))


def test_first_routine_that_fits_is_chosen():
    man = interpreter(
        routine("passed"),
        routine("arrived", carrying="staff"),
        routine("arrived", followed=True),
        routine("arrived", provided={"tokens": ["holding"], "key": ["rest", "half"]}),
    )

    def chosen(token=None, **keys):
        state = begun(man, told(man, News("arrived", "t", token=token)), **keys)
        return state and state.place.routine

    assert chosen("staff", followed=True) == 1
    assert chosen("ticket", followed=True) == 2
    assert chosen(tokens="3 holding odd", key="half") == 3
    assert chosen(tokens="0 empty even", key="half") is None


def test_with_no_routine_a_waiting_train_keeps_its_turn_and_other_news_is_dropped():
    man = interpreter()
    waiting = told(man, WAITING)
    assert man.pass_over(man.tell(waiting, News("passed", "u"))) == waiting
    assert man.pass_over(waiting) == waiting


def test_job_that_is_put_back_is_ahead_of_later_ones():
    man, later = interpreter(), News("waiting", "u")
    state = man.tell(man.take_up(told(man, WAITING)), later)
    assert man.put_back(state) == told(man, WAITING, later)


def test_failure_leads_through_otherwise_where_another_failure_is_ignored():
    man = interpreter(OFFER)
    state = man.failed(at_step(man, 1))
    assert man.action(state) == Work("key", "rest")
    state = man.worked(state, "half", "half")
    assert man.action(state) == Say("sorry")
    assert man.action(man.done(state)) == Finish(failed=True)


def test_failed_job_resumes_at_the_last_thing_sent_whatever_the_instruments_show():
    man = interpreter(OFFER | {"provided": {"needle": ["down"]}})
    state = begun(man, told(man, WAITING), needle="down")
    state = recovered(man, man.done(man.done(man.done(state))))
    assert state == State(jobs=(Job(WAITING, failed=True, resume=Place(0, 2)),))
    assert begun(man, state, needle="up") == State(Place(0, 2), Job(WAITING))


def test_job_that_failed_after_only_its_first_beat_is_chosen_afresh():
    man = interpreter(OFFER)
    assert recovered(man, at_step(man, 1)).jobs == (Job(WAITING, failed=True),)


@pytest.mark.parametrize(
    ("step", "before", "after", "succeeds"),
    [
        ({"move": ["key", "half"]}, "rest", "half", True),
        ({"move": ["key", "half"]}, "half", "half", True),
        ({"move": ["key", "half"]}, "rest", "rest", False),
        ({"take": "tokens"}, "1 holding odd", "0 empty even", True),
        ({"take": "tokens"}, "1 holding odd", "1 holding odd", False),
    ],
)
def test_lever_must_end_in_its_position_and_a_magazine_must_change(step, before, after, succeeds):
    man = interpreter({"on": "waiting", "steps": [step]})
    assert man.action(man.worked(at_step(man, 0), before, after)) == Finish(failed=not succeeds)


def test_watch_ends_when_the_instruments_agree():
    man = interpreter({"on": "waiting", "steps": [{"until": {"G": ["up"]}}]})
    assert man.waited(at_step(man, 0), box(G="down")) is None
    assert man.waited(at_step(man, 0), box(G="up")) == at_step(man, 1)


def test_listening_uses_up_only_the_code_awaited():
    man = interpreter(OFFER)
    state = man.hear_code(at_step(man, 1), "2", 5)
    assert man.waited(state, box()) is None
    state = man.waited(man.hear_code(state, "3-1", 9), box())
    assert (man.action(state), state.heard) == (Say("taking"), (Heard("2", 5),))


def test_beating_forgets_earlier_codes_but_not_words():
    man = interpreter(OFFER)
    state = man.hear_word(man.hear_code(at_step(man, 0), "3-1", 0), "clear")
    assert man.start_beating(state).heard == (Heard("clear"),)


def test_things_heard_are_answered_in_order_and_a_failed_answer_is_not_tried_again():
    man = interpreter(routine("hearing", code="2"))
    state = man.answer(man.hear_code(man.hear_word(State(), "what"), "2"), box())
    assert state == State(heard=(Heard("2"),))
    assert man.ignore(state) == State()
    assert man.answer(state, box()) == State(Place(0))
    assert recovered(man, man.answer(state, box())) == State()


@pytest.mark.parametrize(("counts", "kept"), [(True, "aba"), (False, "ba")])
def test_habit_of_counting_repeats(counts, kept):
    man, state = interpreter(counts_repeats=counts), State()
    for word in "aba":
        state = man.hear_word(state, word)
    assert state.heard == tuple(map(Heard, kept))


@pytest.mark.parametrize(("hears", "kept"), [(True, ["2", "3-1", "x"]), (False, ["3-1", "x"])])
def test_habit_of_hearing_the_bell_while_busy(hears, kept):
    man = interpreter(OFFER, hears_bell_while_busy=hears)
    state = man.hear_word(man.hear_code(man.hear_code(at_step(man, 1), "2"), "3-1"), "x")
    assert state.heard == tuple(map(Heard, kept))


@pytest.mark.parametrize("answers", [True, False])
@pytest.mark.parametrize("condition", [{"carrying": "staff"}, {"followed": True}])
def test_habit_of_answering_whatever_the_train(answers, condition):
    man = interpreter(routine("hearing", code="2", **condition), answers_whatever_the_train=answers)
    assert (man.answer(man.hear_code(State(), "2"), box()).place is not None) == answers


def test_states_that_are_reached_by_different_ways_are_one_in_a_set():
    man = interpreter(OFFER)
    again = begun(man, recovered(man, at_step(man, 1)))
    assert len({at_step(man, 0), again, at_step(man, 1)}) == 2


def test_train_that_returns_counts_as_arrived_only_if_no_routine_fits():
    man = interpreter(routine("arrived"), routine("returned", carrying="staff"))
    states = (begun(man, told(man, News("returned", "t", token=each))) for each in ("staff", None))
    assert [state.place.routine for state in states] == [1, 0]


def test_withdrawn_train_loses_its_job_but_keeps_one_in_hand_by_asking_again():
    man, withdrawn = interpreter(OFFER), News("withdrawn", "t")
    assert told(man, WAITING, withdrawn) == State()
    assert recovered(man, man.tell(at_step(man, 1), withdrawn)) == State()
    assert man.tell(man.tell(at_step(man, 1), withdrawn), WAITING) == at_step(man, 1)


def test_he_puts_a_job_aside_to_answer_the_bell_and_goes_on_from_the_same_beat():
    arrived = {"on": "arrived", "steps": [{"put": "tokens"}, {"beat": "2-1"}]}
    man, news = interpreter(arrived, routine("hearing", code="2")), News("arrived", "t")
    state = man.done(begun(man, told(man, news)))
    assert man.give_way(man.hear_code(state, "1-1", 5)) is None
    aside = man.give_way(man.hear_code(state, "2", 5))
    assert aside == State(jobs=(Job(news, resume=Place(0, 1)),), heard=(Heard("2", 5),))
