"""Users' own netlists, and the solver under them."""

import re
from pathlib import Path

import pytest

from support import ROOT, Played
from trolleywire.circuits.expand import expand
from trolleywire.circuits.library import build_system, bundled_netlist, bundled_systems
from trolleywire.circuits.nodal import Network
from trolleywire.files.load import Document
from trolleywire.simulation import InputError, load
from trolleywire.simulation.loading.scenario import read_netlist

LINE = """
duration: 3 min
network: {signalling: mine.yaml, sections: [{id: s1, from: a, to: b, length: 600 m}]}
trams: [{id: t, route: [a, b]}]
"""


def with_netlist(folder, netlist):
    (folder / "mine.yaml").write_text(netlist)
    (folder / "line.yaml").write_text(LINE)
    return load(folder / "line.yaml")


def test_the_manuals_netlist_runs(tmp_path):
    example = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/netlists.md").read_text(), re.S)[1]
    run = Played(with_netlist(tmp_path, example))
    assert run.lit("s1.a", 30) == ["green", "pilot"]
    assert run.at("wire/s1.line1/reading", 30)["amps"] == pytest.approx(600 / 1177, abs=1e-4)
    assert run.all_arrived


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("designs: {end: {like: end, parts: [{id: x, kind: contact, between: [a, b], of: D, when: [up]}]}}", "no moving part 'D'"),
        ("designs: {end: {like: end, parts: [{id: x, kind: contact, between: [a, b], of: C, when: [upp]}]}}", "Did you mean 'up'"),
        ("cables: [{from: a, to: b, wires: {w: [outt, in]}}]", "Did you mean 'out'"),
        ("cables: [{from: a, to: b, wires: {v: [out, in]}}, {from: b, to: a, wires: {w: [out, in]}}]", "closes a ring"),
        ("wire_delay: $wire_dealy", "Did you mean 'wire_delay'"),
        ("boxes: [{for: [1, 5000], id: b$(n), design: end, at: a}]", "repeated 5000 times"),
        ("boxes: [{id: b$(1/0), design: end, at: a}]", "cannot be worked out"),
    ],
)  # fmt: skip
def test_bad_netlist_is_refused_with_its_line(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint) as refusal:
        with_netlist(tmp_path, f"name: mine\ninclude: ballarat\n{text}\n")
    assert (refusal.value.file, refusal.value.line) == (str(tmp_path / "mine.yaml"), 3)


def test_every_netlist_in_the_folder_is_bundled():
    files = {path.stem for path in (ROOT / "circuits/systems").glob("*.yaml")}
    assert set(bundled_systems()) == files > {"ballarat", "k2"}


@pytest.mark.parametrize("name", bundled_systems())
def test_a_copy_of_a_bundled_netlist_reads_as_the_original(name):
    original = bundled_netlist(name)
    copy = Document("copy", read_netlist(Path(original.file)))
    assert build_system(copy) == build_system(original)


@pytest.mark.parametrize(
    ("text", "value"), [("2*n+1", "7"), ("1-n/(n+1)", "0.25"), ("12 / n / 2", "2"), ("9-n-1", "5")]
)
def test_arithmetic_keeps_the_usual_order(text, value):
    assert expand(f"$({text})", {"n": "3"}) == value


@pytest.mark.parametrize("text", ["", "1+", "1 2", "2**n", "(1 2)"])
def test_malformed_arithmetic_is_refused(text):
    with pytest.raises(InputError, match="cannot be worked out"):
        expand(f"$({text})", {"n": "3"})


def bridge():
    network = Network()
    network.source("top", "earth", 10, 1e-9)
    for one, other, ohms in [
        ("top", "l", 1),
        ("top", "r", 2),
        ("l", "earth", 2),
        ("r", "earth", 1),
        ("l", "r", 1),
    ]:
        network.join(one, other, 1 / ohms)
    return network


def test_unbalanced_bridge():
    volts = bridge().voltages()
    assert (volts["l"], volts["r"]) == pytest.approx((40 / 7, 30 / 7))


def test_norton_equivalent_behaves_as_the_network_does():
    whole, reduced = bridge(), Network()
    reduced.attach(["l", "r"], bridge().equivalent(["l", "r"]))
    for network in (whole, reduced):
        network.join("l", "load", 1 / 3)
        network.source("load", "r", 4, 5)
    assert reduced.voltages()["load"] == pytest.approx(whole.voltages()["load"])


def test_floating_battery_still_drives_its_loop():
    network = Network()
    network.source("p", "n", 12, 1)
    network.join("p", "n", 1 / 5)
    volts = network.voltages()
    assert volts["p"] - volts["n"] == pytest.approx(10)
