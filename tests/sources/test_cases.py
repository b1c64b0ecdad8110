"""Small runs that once contradicted a source. Each file cites the passage, and says what should happen."""

from itertools import product

import pytest

from support import Played, play
from trolleywire.schemas.units import Moment
from trolleywire.simulation import load, run

from .watching import CASES, do, moves, wheels

FILES = sorted(CASES.glob("*.yaml"))


def test_the_cases_are_all_there():
    assert len(FILES) == 16


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_case_has_the_outcome_that_it_states(path):
    verdicts = run(load(path), keep_events=False).summary["expectations"]
    assert verdicts
    assert [each for each in verdicts if not each["ok"]] == []


def test_story_says_that_the_lock_refused_and_not_that_the_lever_moved(command, write):
    locked = CASES / "locked-lever-reported-as-moved.yaml"
    story = command("run", locked).stdout
    assert "08:00:05 the lock refuses to let key at s1.a go to half" in story
    assert "is set to half" not in story

    release = "events:\n  - {at: 2 s, do: lever, target: s1.b.plunger, position: in}"
    free = locked.read_text(encoding="utf-8").replace("events:", release).replace("rest", "half")
    story = command("run", write(free)).stdout
    assert "s1.a.key is set to half" in story and "lock refuses" not in story


def retimed(case, departures, sight=150, **rules):
    """Play a case with its trams leaving at other times, for long enough that all can finish."""
    given = load(CASES / f"{case}.yaml")
    trams = tuple(
        tram.model_copy(update={"depart": Moment(seconds, of_day=False)})
        for tram, seconds in zip(given.trams, departures, strict=True)
    )
    changes = {"trams": trams, "duration": 900, "expect": ()}
    changes["rules"] = given.rules.model_copy(update=rules)
    changes["network"] = given.network.model_copy(update={"sight": sight})
    return Played(given.model_copy(update=changes))


# When the shunter and the outbound tram leave, after the inbound one. These give every order of
# meeting the contactors that was found by a sweep, in steps of 0.5 s where the trams race.
GRENVILLE = [
    *[(0, 5), (82, 87), (86, 91), (92, 97), (105, 110), (120, 125), (122, 127), (124, 129)],
    *[(126, 131), (150, 155), (200, 205), (12, 0), (122, 400)],
]


@pytest.mark.parametrize("regulation", [True, False])
@pytest.mark.parametrize(("shunter", "outbound"), GRENVILLE)
def test_shunter_works_no_signal_at_any_offset(shunter, outbound, regulation):
    departures = 0, shunter, outbound
    played = retimed("grenville-shunter-clears-bridge-st", departures, regulation=regulation)
    [restored] = wheels(played, "east.bridge_st.restoring")
    assert restored["tram"] == "inbound"
    entered = played.when("inbound", "entered", "bridge")[0]
    dropped = next(t for t in moves(played, "main_road.C", "down", "east") if t > entered)
    assert played.lit("east.bridge_st", entered) == ["red"] and dropped > restored["t"]
    assert played.all_arrived and not played.kinds


# When the duplicate and the opposing tram leave, after the leader. Chosen in the same way.
DEPOT = [*product([2], [-130, -2, 0, 3, 4, 20, 22, 24, 150]), (50, 24), (60, 24)]


@pytest.mark.parametrize("regulation", [True, False])
@pytest.mark.parametrize("reach", [91.44, 300], ids=["100 yd", "300 m"])
@pytest.mark.parametrize(("duplicate", "opposing"), DEPOT)
def test_duplicate_never_clears_its_leaders_signal_at_any_offset(
    duplicate, opposing, reach, regulation
):
    """A tram waits for the one ahead to be off the points, so only a long reach lets it follow."""
    departures = 130, 130 + duplicate, 130 + opposing
    rules = {"regulation": regulation, "duplicate_distance": reach}
    played = retimed("depot-duplicate-clears-leader", departures, sight=400, **rules)
    [entered], [left] = (played.when("27", move, "lakeside") for move in ("entered", "left"))
    if reach == 300 and duplicate == 2:
        assert played.when("28", "entered", "lakeside")[0] < left
    assert played.lit("c.gardens", entered) == ["red"]
    assert not [t for t in moves(played, "sheds.C", "down", "c") if entered < t < left]
    # The leader clears the signal, so a duplicate's last yards are unprotected, as the rule allows.
    incidents = {(each["kind"], *each["trams"]) for each in played.summary["incidents"]}
    assert incidents <= {("unprotected", "28")}
    assert played.all_arrived


def counts_left(pulse_ms, moments, values=""):
    """On one section for each moment, count two cars in and one out, and burn the red meanwhile."""
    lines, events = [], []
    for moment in moments:
        name = f"s{moment + 10}"
        lines.append(f"{{id: {name}, from: {name}a, to: {name}b, length: 600 m}}")
        events += [do(t, "touch", f"{name}.{name}a.setting", 0.07) for t in (1, 2)]
        events.append(do(3, "touch", f"{name}.{name}b.restoring", pulse_ms / 1000))
        events.append(do((3000 + moment) / 1000, "burn", f"{name}.{name}a.red"))
    played = play(f"""
        duration: 4 s
        network: {{signalling: k2, values: {{{values}}}, sections: [{", ".join(lines)}]}}
        events: [{", ".join(events)}]
    """)
    states = {each: played.on(f"box/s{each + 10}.s{each + 10}a/state")[-1] for each in moments}
    return {each: int(state["positions"]["wheel"].split()[0]) for each, state in states.items()}


@pytest.mark.parametrize(
    ("pulse_ms", "moments"),
    [(70, range(-4, 160, 4)), (400, range(0, 500, 20))],
    ids=["pendulum", "held contact"],
)
def test_lamp_that_burns_at_any_moment_of_a_count_out_leaves_the_count_right(pulse_ms, moments):
    assert counts_left(pulse_ms, moments) == dict.fromkeys(moments, 1)


def test_the_count_goes_wrong_if_the_reserve_lamp_is_slower_than_the_magnet():
    assert counts_left(400, [200], "pick_up_drops_in: 60 ms") == {200: 0}
