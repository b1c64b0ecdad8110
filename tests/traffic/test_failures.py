"""Working through failures: written orders, pilotmen and the lineman."""

import pytest

from support import play


def line(system, events, duration="3 h"):
    return play(f"""
        duration: {duration}
        network: {{signalling: {system}, sight: 400 m, sections: [{{id: s1, from: a, to: b, length: 1500 m}}]}}
        trams: [{{id: down, route: [a, b], speed: 60 km/h, depart: 10 s}}, {{id: up, route: [b, a], speed: 60 km/h, depart: 4 min}},
                {{id: late, route: [a, b], speed: 60 km/h, depart: 2 h}}]
        events: [{events}]
    """)


def words(run, tram):
    return [each["says"] for each in run.on(f"tram/{tram}/word")]


@pytest.mark.parametrize("signal", ["sig1", "sig3", "sig5"])
def test_failed_signal_is_passed_at_caution_on_an_order(signal):
    burnt = f"{{at: 0 s, do: burn, target: s1.{signal}.%s, for: 1 h}}"
    run = line("apb-normally-stop", f"{burnt % 'yellow'}, {burnt % 'green'}")
    (order,) = [each for each in run.on("tram/down/status") if each["doing"] == "on_order"]
    plan = run.at("tram/down/motion", order["t"] + 5)
    assert order["box"] == f"s1.{signal}"
    assert max(v for _, _, v, _ in plan["segments"]) == 3
    assert (words(run, "down"), words(run, "up"), words(run, "late")) == (["pass_signal"], [], [])
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize(
    ("system", "wire"),
    [("electric-staff", "line"), ("tyers-key-token", "line"), ("three-position-block", "bell")],
)
def test_pilotman_takes_the_place_of_a_failed_instrument_until_it_is_mended(system, wire):
    run = line(system, f"{{at: 0 s, do: break, target: s1.{wire}, for: 1 h}}")
    assert words(run, "down") == words(run, "up") == ["follow_pilot"]
    assert "follow_pilot" not in words(run, "late")
    assert run.waited_for("up", "down")
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize("system", ["k2", "ballarat"])
def test_lineman_resets_a_signal_that_a_tram_failed_to_clear_once_it_is_reported(system):
    run = line(system, "{at: 0 s, do: miss, target: s1.b.restoring, for: 3 min}")
    report, (called, done) = run.on("office/report")[0], run.on("circuit/s1/errand")
    assert (report["tram"], report["state"]) == ("up", "standing")
    assert report["t"] < called["t"] == pytest.approx(done["t"] - 600)
    assert run.lit("s1.b", done["t"]) == ["red"]
    assert run.when("up", "entered")[0] > done["t"]
    assert run.all_arrived and not run.kinds


@pytest.mark.parametrize("system", ["ballarat", "apb-normally-stop", "electric-staff"])
def test_signal_that_is_rightly_against_a_train_is_never_taken_as_failed(system):
    run = line(system, "{at: 1 min, do: fail, target: down, for: 1 h}")
    assert run.on("office/report")[0]["state"] == "standing"
    assert run.on("circuit/s1/errand") == run.on("section/s1/pilot") == []
    assert run.waited_for("up", "down")
