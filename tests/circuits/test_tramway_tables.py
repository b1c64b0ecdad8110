"""The two tramway circuits, row by row, on a test bench with no trams."""

import pytest

from support import play


def bench(system, *steps):
    """Do one step every two seconds, from two seconds in. A step may be several events."""
    events = [
        f"{{at: {2 * number} s, {event}}}"
        for number, step in enumerate(steps, 1)
        for event in ([step] if isinstance(step, str) else step)
    ]
    return play(f"""
        start: "22:00"
        duration: {2 * len(steps) + 2} s
        network:
          signalling: {system}
          sections: [{{id: s1, from: a, to: b, length: 600 m}}]
        events: [{", ".join(events)}]
    """)


def sets(box, seconds=0.4):
    return f"do: touch, target: s1.{box}.setting, for: {seconds} s"


def restores(box, seconds=0.4):
    return f"do: touch, target: s1.{box}.restoring, for: {seconds} s"


def wire(verb, name):
    return f"do: {verb}, target: s1.{name}"


def lamps(run, t=float("inf")):
    return " ".join(run.lit("s1.a", t)), " ".join(run.lit("s1.b", t))


OUTAGE = "do: power_off, for: 1 s"

BALLARAT = {
    "setting gives green and red": ([sets("a")], "green", "red"),
    "car entering against red gets no green": ([sets("a"), sets("b")], "green", "red"),
    "far restoring contactor clears": ([sets("a"), restores("b")], "", ""),
    "home restoring contactor does not": ([sets("a"), restores("a")], "green", "red"),
    "outage forgets the car": ([sets("a"), OUTAGE], "", ""),
    "outage admits an opposing car": ([sets("a"), OUTAGE, sets("b")], "red", "green"),
    "break admits an opposing car": (
        [sets("a"), wire("break", "line1"), sets("b")],
        "red",
        "green",
    ),
    "ground gives a green with no red": ([sets("a"), wire("ground", "line1")], "green", ""),
}

K2 = {
    "first car gets the right disc": ([sets("a")], "green_right", "red"),
    "second car gets the left disc": ([sets("a")] * 2, "green_left", "red"),
    "far end cannot count in": ([sets("a"), sets("a"), sets("b")], "green_left", "red"),
    "counting out leaves the disc": ([sets("a"), sets("a"), restores("b")], "green_left", "red"),
    "last car backs out": ([sets("a"), sets("a"), sets("b"), restores("b"), restores("a")], "", ""),
    "wheel outlasts an outage": ([sets("a"), OUTAGE], "green_right", "red"),
    "both count in together": ([[sets("a"), sets("b")]], "", ""),
    "grounded signal wire": ([wire("ground", "signal")], "red", "red"),
    "lock holds against a ground": (
        [sets("a"), wire("ground", "restoring")],
        "green_right red",
        "red",
    ),
    "lock wins as power returns": (
        [sets("a"), wire("ground", "restoring"), OUTAGE],
        "green_right red",
        "red",
    ),
    "broken signal wire": ([sets("a"), wire("break", "signal"), sets("b")], "", ""),
    "broken restoring wire": (
        [sets("a"), wire("break", "restoring"), restores("b")],
        "green_right",
        "red",
    ),
}


@pytest.mark.parametrize("row", BALLARAT)
def test_ballarat_table(row):
    steps, *lit = BALLARAT[row]
    assert lamps(bench("ballarat", *steps)) == tuple(lit)


@pytest.mark.parametrize("system", ["k2", "k"])
@pytest.mark.parametrize("row", K2)
def test_counting_table(system, row):
    steps, *lit = K2[row]
    assert lamps(bench(system, *steps)) == tuple(lit)


def test_pulse_too_short_for_the_relay_only_flashes():
    run = bench("ballarat", sets("a", 0.02))
    assert lamps(run, 2.01) == ("green", "red")
    assert lamps(run) == ("", "")


def test_setting_together_makes_the_relays_chatter():
    run = bench("ballarat", [sets("a"), sets("b")])
    lifts = [state["positions"]["C"] for state in run.on("box/s1.a/state")]
    assert "".join(position[0] for position in lifts).count("du") > 2
    assert lamps(run) == ("", "")


@pytest.mark.parametrize("offset", [0, 1, 2, 3, 15, 29, 30, 31, 50, 80, 399])
def test_at_most_one_end_gets_a_green(offset):
    run = play(f"""
        duration: 5 s
        network: {{sections: [{{id: s1, from: a, to: b, length: 600 m}}]}}
        events: [{{at: 1 s, {sets("a")}}}, {{at: {1000 + offset} ms, {sets("b")}}}]
    """)
    assert lamps(run) == (("", "") if offset < 2 else ("green", "red"))


def test_line_current_obeys_ohms_law():
    reading = bench("ballarat", sets("a")).on("wire/s1.line1/reading")[-1]
    amps = 600 / (60 + 257 + 3 + 257 + 750)
    assert reading["amps"] == pytest.approx(amps, abs=1e-4)
    assert reading["volts"] == pytest.approx(amps * (3 + 257 + 750), abs=0.1)


def test_count_out_current_lights_the_home_red():
    run = bench("k2", sets("a"), sets("a"), restores("b"))
    assert lamps(run, 6.3) == ("red", "")


def count(run):
    return int(run.on("box/s1.a/state")[-1]["positions"]["wheel"].split()[0])


def test_wheel_takes_fifteen_cars_and_the_sixteenth_sees_no_change():
    fifteen, sixteen = (bench("k2", *[sets("a")] * cars) for cars in (15, 16))
    assert (count(fifteen), lamps(fifteen)) == (15, ("green_right", "red"))
    assert (count(sixteen), lamps(sixteen)) == (15, ("green_right", "red"))


@pytest.mark.parametrize(("out", "lit"), [(14, ("green_right", "red")), (15, ("", ""))])
def test_red_stands_until_the_last_of_fifteen_is_out(out, lit):
    assert lamps(bench("k2", *[sets("a")] * 15, *[restores("b")] * out)) == lit


@pytest.mark.parametrize(
    ("lamp", "reserve"), [("a.green_right", "right_reserve"), ("b.red", "red_reserve")]
)
def test_reserve_cuts_in_for_a_burnt_lamp(lamp, reserve):
    run = bench("k2", sets("a"), wire("burn", lamp))
    box = f"box/s1.{lamp[0]}/state"
    assert reserve not in run.at(box, 3.9)["amps"]
    assert run.on(box)[-1]["amps"][reserve] > 0.23
    assert lamps(run) == ("green_right", "red")


@pytest.mark.parametrize("fuse", ["b.fuse1", "b.fuse3", "a.fuse3", "a.fuseG"])
def test_four_fuses_are_in_series_in_the_signal_circuit(fuse):
    assert lamps(bench("k2", sets("a"), wire("blow", fuse))) == ("", "")


@pytest.mark.parametrize(
    ("fuse", "cars"), [("a.fuse4", 0), ("a.fuse2", 2), ("b.fuse2", 2), ("b.fuse5", 2)]
)
def test_the_other_fuses_stop_the_counting(fuse, cars):
    assert count(bench("k2", wire("blow", fuse), sets("a"), sets("a"), restores("b"))) == cars


def test_type_k_has_no_red_disc():
    discs = [bench(name, sets("a")).on("box/s1.b/state")[-1]["positions"] for name in ("k2", "k")]
    assert discs[0]["red_disc"] == "up"
    assert "red_disc" not in discs[1]
