"""A scenario or netlist as people save and type it loads as the clean one does."""

import codecs
import json
import unicodedata

import pytest

from support import ROOT
from trolleywire.schemas.scenario import Scenario
from trolleywire.simulation import load, run
from trolleywire.simulation.loading.scenario import bundled_scenarios, load_plan

CLEAN = """\
name: Café line
start: "20:00"
duration: 10 min
network:
  signalling: k2
  sections:
    - {id: s1, from: 7, to: café, length: 1.5 km}
    - {id: s2, from: café, to: park, length: 600 m}
trams:
  - {id: t1, route: [7, café, park], depart: "20:05", speed: 22.5 km/h}
  - {id: t2, route: [7, café], depart: "20:05", duplicate_of: t1}
events:
  - {at: 30 s, do: power_off, for: 20 s}
  - {at: 40 s, do: miss, target: s2.café.setting, chance: 0.5}
expect:
  - {at: 1 s, tram: t1, doing: stabled}
"""


def changed(*pairs):
    text = CLEAN
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    return text.encode()


VARIANTS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Windows code page": CLEAN.encode("cp1252"),
    "declared code page": f"# encoding: macintosh\n{CLEAN}".encode("mac-roman"),
    "declared, then saved as UTF-8": f"# encoding: windows-1252\n{CLEAN}".encode(),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "separate accents": unicodedata.normalize("NFD", CLEAN).encode(),
    "no-break spaces": CLEAN.replace(" ", "\xa0").encode(),
    "blank lines with tabs": CLEAN.replace("\n", " \n\t\n").encode(),
    "code fence": f"```yaml\n{CLEAN}```\n".encode(),
    "document marks": f"---\n{CLEAN}---\n".encode(),
    "decimal commas": changed(("1.5", "1,5"), ("22.5", "22,5"), ("0.5", "0,5")),
    "twelve-hour times": changed(('"20:00"', "8 pm"), ('"20:05"', "8:05 PM"), ('"20:05"', "20.05")),
    "case of keys": changed(
        ("network", "Network"), ("from", "FROM"), ("duplicate_of", "Duplicate of")
    ),
    "case of choices": changed(("k2", "K2"), ("power_off", "Power off"), ("stabled", "Stabled")),
    "case of places": changed(("from: café", "from: Café"), ("café, park]", "CAFÉ, Park]")),
    "case of trams": changed(("of: t1", "of: T1"), ("tram: t1", "tram: T1")),
    "case of targets": changed(("s2.café.setting", "S2.Café.Setting")),
    "stray spaces": changed(("id: s1", 'id : " s1 "'), ("600 m", '" 600  m "')),
    "empty lists": (CLEAN + "services:\nrules:\nrandom_faults:\n").encode(),
    "merge key": changed(
        ("- {id: t1", "- &first {id: t1"),
        (
            '{id: t2, route: [7, café], depart: "20:05",',
            "{<<: *first, id: t2, route: [7, café], speed: 25 km/h,",
        ),
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_ordinary_scenario_is_the_clean_one(write, variant):
    assert load(write(VARIANTS[variant])) == load(write(CLEAN, "clean.yaml"))


def test_numeric_ids_keep_their_digits(write):
    loaded = load(write(changed(("id: t2", "id: 007"), ("id: s1", "id: 1.10"))))
    assert (loaded.trams[1].id, loaded.network.sections[0].id) == ("007", "1.10")


def test_polish_code_page_is_told_from_the_western_one(write):
    text = CLEAN.replace("Café line", "Leśna Główna").replace("café", "cafe")
    assert load(write(text.encode("cp1250"))).name == "Leśna Główna"


@pytest.mark.parametrize(
    ("name", "page"), [("Gère", "cp1252"), ("Вокзал", "cp1251"), ("東京", "cp932")]
)
def test_uncertain_code_page_is_refused_until_it_is_named(write, refusal, name, page):
    text = CLEAN.replace("Café line", name).replace("café", "cafe")
    error = refusal(text.encode(page))
    assert (error.line, "not UTF-8" in error.cause, "# encoding:" in error.remedy) == (
        1,
        True,
        True,
    )
    assert load(write(f"# encoding: {page}\n{text}".encode(page))).name == name


def test_utf8_with_one_stray_byte_is_not_read_as_a_code_page(refusal):
    assert refusal(CLEAN.encode().replace(b"park", b"p\xe4rk", 1)).line == 8


def test_name_and_description_may_hold_any_text(write):
    text = 'A/B + #1: "x" <b> \\ 🚋\n\tnull'
    quoted = json.dumps(text, ensure_ascii=False)
    loaded = load(write(changed(("name: Café line", f"name: {quoted}\ndescription: {quoted}"))))
    assert (loaded.name, loaded.description) == (text, text)
    assert run(loaded).summary["name"] == text


def test_ordinary_netlist_is_the_clean_one(write):
    clean = (ROOT / "circuits/systems/ballarat.yaml").read_text(encoding="utf-8")
    typed = clean.replace("values:", "Values:").replace("designs:", "Designs:")
    typed = typed.replace("kind: relay", "Kind: Relay").replace("0.25 A", "0,25 A")
    write(typed.replace("\n", "\r\n").encode("utf-16"), "systems/mine.YAML")
    mine = load_plan(write(changed(("k2", "systems\\mine.YAML")))).layout
    assert mine == load_plan(write(changed(("k2", "ballarat")))).layout


@pytest.mark.parametrize("name", bundled_scenarios())
def test_loaded_scenario_survives_json(name):
    loaded = load(name)
    assert Scenario.model_validate(json.loads(loaded.model_dump_json())) == loaded


def test_car_described_by_one_trip_is_the_same_after_json(write):
    loaded = load(
        write("""
        duration: 10 min
        network: {sections: [{id: s1, from: a, to: b, length: 300 m}]}
        trams:
          - {id: out, car: 1, route: [a, b], length: 14 m}
          - {id: back, car: 1, route: [b, a], depart: 4 min}
        """)
    )
    again = Scenario.model_validate(loaded.model_dump(mode="json"))
    assert run(again).summary["digest"] == run(loaded).summary["digest"]
