"""The key token, the block instruments and the repeaters against the L.N.E.R. drawings. See lner.md."""

import pytest

from .watching import do, moves, position, pull, section, shown, state, train

NORMAL, GOING, COMING = "normal", "train_going_to", "train_coming_from"
IN_PHASE, OUT_OF_PHASE = "A in phase", "A out of phase"

# The drawing's B sends the train, and its A accepts it. Each step has what the signalmen do, and
# then the indication and the coils energised at A and at B.
METHOD = [
    (["b.plunger in"], (NORMAL, IN_PHASE), (NORMAL, "C")),
    (["b.plunger out", "a.plunger in"], (NORMAL, "C"), (NORMAL, IN_PHASE)),
    (["b.key half"], (NORMAL, "C"), (NORMAL, "B")),
    (["b.tokens take", "b.key rest"], (NORMAL, "C"), (GOING, OUT_OF_PHASE)),
    (["a.plunger out", "b.plunger in"], (COMING, OUT_OF_PHASE), (GOING, "C")),
    (["b.plunger out", "a.plunger in"], (COMING, "C"), (GOING, OUT_OF_PHASE)),
    (["a.plunger out", "a.tokens put", "a.plunger in"], (COMING, "C"), (NORMAL, IN_PHASE)),
    (["a.plunger out", "b.plunger in"], (NORMAL, IN_PHASE), (NORMAL, "C")),
]
STEP_S = 4


def by_hand(system):
    events = [
        pull(STEP_S * number + 0.5 * order, *movement.split())
        for number, (movements, _, _) in enumerate(METHOD, 1)
        for order, movement in enumerate(movements)
    ]
    return section(system, *events, seconds=STEP_S * (len(METHOD) + 1))


@pytest.fixture(scope="module", params=["tyers-key-token", "electric-staff"])
def method(request):
    return by_hand(request.param)


def dial(run, box, t):
    [indication] = set(run.lit(f"s1.{box}", t)) & {NORMAL, GOING, COMING}
    return indication


def coils(run, box, t):
    """Coil B is fed by the key. Its stick contact stands for the stop, which stays where it is put."""
    amps = state(run, box, t)["amps"]
    needle = amps.get("needle", 0)
    fed = {IN_PHASE: needle > 0, OUT_OF_PHASE: needle < 0}
    fed |= {"B": "key_half" in amps, "C": "stop_in" in amps}
    return {coil for coil, energised in fed.items() if energised}


@pytest.mark.parametrize("step", range(1, 9))
def test_needles_and_coils_at_each_step_of_the_method_of_operation(method, step):
    t = STEP_S * step + 3
    assert not method.on("box/s1.a/refused") + method.on("box/s1.b/refused")
    for box, (indication, coil) in zip("ab", METHOD[step - 1][1:], strict=True):
        assert dial(method, box, t) == indication
        assert coils(method, box, t) == {coil}


def test_signalmen_give_the_indications_in_the_order_of_the_method():
    run = section("tyers-key-token", trains=train("t", "b, a"), seconds=130)
    changes = sorted(each["t"] for box in "ab" for each in run.on(f"box/s1.{box}/aspect"))
    dials = [(dial(run, "a", t), dial(run, "b", t)) for t in [1, *changes] if t >= 1]
    assert list(dict.fromkeys(dials)) == list(dict.fromkeys((a[0], b[0]) for _, a, b in METHOD))
    assert dials[-1] == (NORMAL, NORMAL)


def test_starter_is_released_only_once_the_token_is_out():
    steps = ["b.plunger in", "a.starter reverse", "a.key half", "a.tokens take"]
    events = [pull(2 * number, *step.split()) for number, step in enumerate(steps, 1)]
    run = section("tyers-key-token", *events, seconds=10)
    [cleared] = moves(run, "a.G", "up")
    assert cleared > 8


@pytest.mark.parametrize(("fault", "key"), [(None, "half"), ("G", "rest"), ("release", "rest")])
def test_no_token_is_given_towards_a_starter_that_is_off_or_released(fault, key):
    welded = [do(0, "weld", f"s1.a.{fault}")] if fault else []
    asked = [pull(125, "a.plunger", "in"), pull(127, "b.key", "half")]
    run = section("tyers-key-token", *welded, *asked, trains=train("t"), seconds=128, metres=600)
    assert position(run, "b.tokens").startswith("21")
    assert position(run, "b.key") == key


@pytest.mark.parametrize("system", ["three-position-block", "tyers-one-wire-block"])
def test_line_clear_frees_the_starter_for_one_movement_only(system):
    """The bell is cut off behind the train, so that Line Clear stands."""
    wire = "bell" if system == "three-position-block" else "line"
    events = do(20, "break", f"s1.{wire}"), pull(70, "a.starter")
    run = section(system, *events, trains=train("t", kmh=20), seconds=75)
    assert run.when("t", "entered")[0] < 60
    assert position(run, "a.starter") == "reverse"
    assert run.lit("s1.a") == ["line_clear", "red"]


@pytest.mark.parametrize(
    ("system", "wires"), [("three-position-block", 3), ("tyers-one-wire-block", 1)]
)
def test_on_double_line_each_road_is_a_block_of_its_own(system, wires):
    trains = [train("down"), train("next", depart=20), train("up", "b, a", 10)]
    run = section(system, trains=", ".join(trains), seconds=300, more="track: double")
    assert run.when("up", "entered")[0] < run.when("down", "left")[0]
    assert run.when("down", "entered")[0] < run.when("up", "left")[0]
    assert run.waited_for("next", "down")
    assert run.all_arrived and not run.kinds
    assert len({each["topic"] for each in run.events if each["topic"].startswith("wire/")}) == wires


@pytest.fixture(scope="module")
def repeaters():
    """The signal is pulled off at 5 s, slotted from 10 s to 15 s, and loses its lamp at 20 s."""
    return section(
        "signal-repeaters",
        pull(3, "b.pegger", "line_clear"),
        pull(5, "a.starter"),
        pull(10, "a_post.slot", "held"),
        pull(15, "a_post.slot", "free"),
        do(20, "burn", "s1.a_post.lamp"),
    )


@pytest.mark.parametrize(
    ("t", "arm", "indications"),
    [
        (4, "red", "arm_on light_in both_on balance_on"),
        (5.8, "red", "arm_wrong light_in both_wrong balance_wrong"),
        (9, "green", "arm_off light_in both_off balance_off"),
        (14, "red", "arm_on light_in both_on balance_wrong"),
        (29, "green", "arm_off light_out both_wrong balance_off"),
    ],
    ids=["on", "moving", "off", "slotted", "lamp out"],
)
def test_each_of_the_four_repeaters_follows_what_it_repeats(repeaters, t, arm, indications):
    assert arm in repeaters.lit("s1.a_post", t)
    lit = repeaters.lit("s1.a_shelf", t) + repeaters.lit("s1.a_balance", t)
    assert sorted(lit) == sorted(indications.split())


def test_light_goes_out_on_the_indicator_only_as_the_pyrometer_cools(repeaters):
    assert shown(repeaters, "a_shelf", 19, 22) == ["arm_off both_off light_in"]
    assert "light_out" in repeaters.lit("s1.a_shelf")


def test_indicators_have_the_drawings_resistances_and_6_volts(repeaters):
    amps = state(repeaters, "a_shelf", 4)["amps"] | state(repeaters, "a_balance", 4)["amps"]
    ohms = {"arm": 350, "both": 350, "repeater": 350, "EKR": 1000, "light_in": 24}
    assert {part: amps[part] * ohms[part] for part in ohms} == pytest.approx(
        dict.fromkeys(ohms, 6), rel=0.04
    )
