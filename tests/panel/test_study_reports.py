"""The reports of studies keep every figure in sight on a laptop, on a phone and on paper."""

import pytest

from support import scenario
from trolleywire.studies.campaign.run import campaign
from trolleywire.studies.capacity.answer import AS_IT_IS, Answer, Busy, NewLoop, Run
from trolleywire.studies.capacity.report import report

from .browsing import LAPTOP, PHONE, fits_across, overlaps

A4 = {"width": 688, "height": 1017}
"""Within its margins."""
LINE = """
duration: 3 min
network: {sections: [{id: s1, from: a, to: b, length: 200 m}]}
trams: [{id: t, route: [a, b]}]
"""
LONG = "Llanfairpwllgwyngyllgogerychwyrndrobwllllantysiliogogogoch"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("studies")
    varied = {
        "rules.duplicate_distance": ["100 yd"],
        "signalling": ["ballarat-short-working"],
        "description": [LONG, "some shorter words", "b", "c", "d"],
    }
    campaign({f"{LONG}.yaml": scenario(LINE)}, varied, range(2), out)
    runs = [Run(AS_IT_IS, 590 + 10 * n, bool(n), False, 9.5, 9000, [5, 90, 200]) for n in (0, 1)]
    answer = Answer(
        LONG, "", "trams", ["up"], [LONG], runs, 600, 590, limited_by="section", bottleneck=LONG,
        bottleneck_name=LONG, track_headway_s=600, busy=[Busy([LONG], 96)],
        new_loops=[NewLoop(LONG, 800, 80, LONG, LONG, 330, 270)],
    )  # fmt: skip
    (out / "capacity.html").write_text(report(answer), encoding="utf-8")
    return out


@pytest.mark.parametrize("name", ["report.html", "capacity.html"])
def test_page_fits_and_no_labels_collide(folder, page, name):
    page.goto((folder / name).as_uri())
    for media, size in (("screen", LAPTOP), ("screen", PHONE), ("print", A4)):
        page.emulate_media(media=media)
        page.set_viewport_size(size)
        assert fits_across(page), (media, size)
        assert overlaps(page, "small, svg text:not([transform])") == []
