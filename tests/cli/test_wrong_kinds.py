"""A file of the wrong kind is named as what it is."""

import shutil
import zipfile

import openpyxl
import pytest

from support import ROOT
from trolleywire.simulation import InputError

RELEASE = ROOT / "tests/compatibility/release_0_1_0"
IMPORT = "--route 3 --date 2024-06-08 --loops a,b --out out.yaml"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kinds")
    for part in ("inputs", "written"):
        shutil.copytree(RELEASE / part, folder, dirs_exist_ok=True)
    (folder / "model.yaml").write_text("sensors: {IS1: s1.a.setting}\n")
    (folder / "summary.json").write_text('{"name": "x", "seed": 1, "digest": "ab"}\n')
    (folder / "long.jsonl").write_bytes((folder / "railway.jsonl").read_bytes() * 150)
    openpyxl.Workbook().save(folder / "book.xlsx")
    with zipfile.ZipFile(folder / "feed.zip", "w") as archive:
        archive.writestr("stops.txt", "stop_id\n")
    return folder


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("run pilot-lamp.yaml", "this is a netlist, not a scenario"),
        ("run model.yaml", "this is a model railway's hookup, not a scenario"),
        ("run tramway.jsonl", "this is a run's log, not a scenario"),
        ("run long.jsonl", "this is a run's log, not a scenario"),
        ("run new-with-sheet.csv", "this timetable gives no distances"),
        ("run outage --signalling book.xlsx", "this is a spreadsheet, not a netlist"),
        ("run feed.zip", "this is a zip archive, not a scenario"),
        ("check study/report.html", "this is a web page, not a scenario"),
        ("run k2", "'k2' is a signalling system, not a scenario"),
        ("run outage --signalling tramway.yaml", "this is a scenario, not a netlist"),
        ("verify tramway.jsonl", "this is a run's log, not a netlist"),
        ("verify outage", "'outage' is a scenario, not a signalling system"),
        ("report tramway.yaml", "this is a scenario, not a run's log"),
        ("report summary.json", "this is a run's summary, not a run's log"),
        ("replay study/journal.jsonl --check", "this is a campaign's journal, not a run's log"),
        ("bridge tramway.yaml --broker nowhere://", "this is a scenario, not a model"),
        (f"import gtfs tramway.yaml {IMPORT}", "this is a scenario, not a GTFS feed"),
    ],
)
def test_wrong_kind_of_file_is_named(command, folder, monkeypatch, typed, said):
    monkeypatch.chdir(folder)
    with pytest.raises(InputError, match=said) as raised:
        command(*typed.split())
    assert raised.value.remedy
    assert raised.value.file in typed.split() if said.startswith("this") else not raised.value.file
