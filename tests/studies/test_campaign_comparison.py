"""A campaign compares whole scenarios, gives punctuality, and draws charts that can be read."""

import csv
import json

import pytest

from support import scenario
from trolleywire.simulation import InputError
from trolleywire.studies.campaign.charts import charts
from trolleywire.studies.campaign.run import campaign
from trolleywire.studies.charts import Axis, pens

# A trip takes about 100 s. One is held for 150 s, one for good, and one is not due by the end.
LINE = """
name: Château
duration: 30 min
network: {sections: [{id: s1, from: a, to: b, length: 600 m}]}
services: [{id: up, route: [a, b], first: 0 s, last: 15 min, every: 5 min}]
trams: [{id: last, route: [a, b], depart: 29 min}]
events:
  - {at: 320 s, do: hold, target: up-2, for: 150 s}
  - {at: 14 min, do: hold, target: up-4}
"""
BRIEF = """
duration: 3 min
network: {sections: [{id: s1, from: a, to: b, length: 200 m}]}
trams: [{id: t, route: [a, b]}]
"""


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_punctuality_counts_a_missing_trip_as_late_and_needs_no_new_runs_for_a_new_margin(tmp_path):
    found, counts = {}, []
    for margin in (5, 1):
        results = campaign(
            scenario(LINE),
            {},
            range(1),
            tmp_path,
            margin=margin,
            progress=lambda n, _: counts.append(n),
        )
        found[margin] = next(results.table())["punctual_percent"]
    assert found == {5: 75, 1: 50}
    assert counts == [0, 1, 1]
    assert rows(tmp_path / "runs.csv")[0]["punctual_percent"] == "50.0"
    assert "Trips within 1 min of time" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_files_are_compared_at_each_setting_and_keep_their_accents(write, command, tmp_path):
    files = [write(BRIEF, "café.yaml"), write(BRIEF.replace("200 m", "2 km"), "long.yaml")]
    options = ["--seeds", 1, "--jobs", 1, "--vary", "signalling=ballarat,k2", "--json"]
    result = json.loads(command("campaign", *files, *options, "--out", tmp_path / "out").stdout)
    assert (result["name"], result["settings"]) == ("café versus long", ["file", "signalling"])
    assert [(row["file"], row["completed_percent"]) for row in result["table"]] == [
        *[(str(files[0]), 100)] * 2,
        *[(str(files[1]), 0)] * 2,
    ]
    for name in ("table.csv", "runs.csv"):
        assert (tmp_path / "out" / name).read_bytes().startswith(b"\xef\xbb\xbffile,")
        assert rows(tmp_path / "out" / name)[0]["file"].endswith("café.yaml")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["meeting"], "given twice"),
        (["--on-time", "90 s"], "whole minutes"),
        (["--on-time", "soon"], "not a span of time"),
        (["--vary", "scenario=a.yaml,b.yaml"], "name them all"),
        (
            ["chaos-stormy-day", "--vary", "headway=5min"],
            "with file=meeting, headway=5min: .*no `services`",
        ),
    ],
)
def test_bad_comparisons_are_refused(command, tmp_path, arguments, words):
    with pytest.raises(InputError, match=words):
        command("campaign", "meeting", *arguments, "--out", tmp_path)


@pytest.mark.parametrize(
    ("systems", "word"),
    [
        (["k2"], "trams"),
        (["electric-staff"], "trains"),
        (["electric-staff", "k2"], "trams or trains"),
    ],
)
def test_heading_calls_trains_trains(tmp_path, systems, word):
    campaign(scenario(BRIEF), {"signalling": systems}, range(1), tmp_path)
    assert f"opposing {word} or a collision" in (tmp_path / "report.html").read_text(
        encoding="utf-8"
    )


def test_amounts_stand_in_order_and_to_scale_and_names_are_not_joined(tmp_path):
    def chart(key, *values):
        return charts(campaign(scenario(BRIEF), {key: values}, range(1), tmp_path))[-1]

    amounts = chart("rules.notice", "5 min", "60 s", "2 min")
    assert [tick.text for tick in amounts.x_ticks] == ["60 s", "2 min", "5 min"]
    one, two, five = (dot.x for dot in amounts.series[0])
    assert amounts.joined and five - two == pytest.approx(3 * (two - one))
    assert not chart("note", "b", "a").joined


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [
        (0, 100, "0 20 40 60 80 100"),
        (95, 100, "95 96 97 98 99 100"),
        (0, 0.00003, "0.00000 0.00001 0.00002 0.00003"),
        (0, 1_400_000, "0 500,000 1,000,000 1,500,000"),
    ],
)
def test_axis_has_round_labels_and_no_exponents(low, high, labels):
    assert [tick.text for tick in Axis(low, high, 200, 0).ticks] == labels.split()


@pytest.mark.parametrize("count", [2, 10, 11, 40])
def test_no_two_series_have_one_colour(count):
    assert len({pen.colour for pen in pens(count)}) == count
