from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import ndimage
from support import render
from support.measure import blobs, image_of, ink, pdf_sizes

from markings.drawing import draw
from markings.drawing.style import Style
from markings.marks.parse import parse_marks, raw_marks
from markings.marks.template import Templates
from markings.messages import collect_notices
from markings.scene.geometry import area

FORMATS = pytest.mark.parametrize("format", ["pdf", "svg"])
ROW = {"team": "FIN-1", "asr": 2, "date": "12Feb"}
ARROWS = st.sampled_from([None, "right", "down-right", "down", "down-left", "left", "up-left", "up", "up-right"])
WORDS = st.lists(
    st.sampled_from(["Gas", "İÇĞÜ", "jagged", "Витік", "تسرب 12", "चुहावट", "รั่วที่", "W" * 25]), min_size=1, max_size=5
).map(" ".join)
COUNTS = st.none() | st.integers(0, 9999)
ROWS = st.fixed_dictionaries(
    {
        "team": st.sampled_from(["AUS-1", "MAW-99", "QAT01", "MDV-100"]),
        "asr": st.integers(2, 5),
        "date": st.sampled_from(["28May", "01Jul", "20Oct", "30Aug"]),
    }
)
WORKSITES = st.fixed_dictionaries(
    {
        "kind": st.just("worksite"),
        "id": st.from_regex(r"([A-Z]-|Red-|Ñ-)?[1-9][0-9]{0,2}[bgj]?|AUS01-0102", fullmatch=True),
        "rows": st.lists(ROWS, max_size=6),
        "hazards": st.lists(WORDS, max_size=3),
        "triage": st.sampled_from([None, "B"]),
        "arrow": ARROWS,
        "note": st.none() | WORDS,
        "language": st.sampled_from(["en", "es", "fr"]),
        **dict.fromkeys(("missing", "rescued", "recovered"), COUNTS),
    }
)


def pieces(mark, format, per_mm=1):
    return blobs(image_of(render(mark, format), format, per_mm), per_mm)


@FORMATS
def test_worksite_sizes(format):
    box, *letters = pieces({"kind": "worksite", "id": "E-1", "rows": [ROW], "triage": "E"}, format, 2)
    assert box.size == approx((1200, 1000), rel=0.002)
    assert letters[0].size[1] == approx(400, rel=0.02)
    row = sorted(blob for blob in letters if box.top + 470 < blob.top < box.bottom)
    assert [blob.size[1] for blob in row[:3]] == approx([100] * 3, rel=0.02)
    assert [blob.size[1] for blob in letters if blob.top > box.bottom] == approx([100], rel=0.02)


@FORMATS
def test_victim_and_diamond_sizes(format):
    v, *entry = pieces({"kind": "victim", "entries": ["L-1"]}, format)
    assert (v.size[1], entry[0].size[1]) == approx((500, 150), rel=0.02)
    both = {
        "kind": "rcm",
        "status": "deceased",
        "team": "AUS-1",
        "date": "7Jul",
        "cleared": {"team": "GER-2", "date": "9Jul"},
    }
    d, c = sorted(pieces(both, format, 4)[:2])
    assert (*d.size, *c.size) == approx([200] * 4, rel=0.02)
    assert c.left > d.right
    assert c.top == d.top


def test_box_grows_only_when_it_must():
    widest = {"team": "MAW-99", "asr": 4, "date": "28May"}
    assert pieces({"kind": "worksite", "id": "C-12b", "rows": [widest] * 4}, "pdf")[0].size == approx(
        (1200, 1000), abs=2
    )
    box, first, *_ = pieces({"kind": "worksite", "id": "AUS01-0102", "rows": [ROW] * 5}, "pdf")
    assert box.size[0] > 1500
    assert box.size[1] > 1100
    assert first.size[1] == approx(400, rel=0.03)


@given(WORKSITES, st.booleans(), st.sampled_from(["pdf", "svg"]))
def test_completion_line_only_when_asked(mark, complete, format):
    dark = ink(image_of(render(mark | {"complete": complete}, format), format, 0.4))
    assert not (dark[:2].any())
    assert not (dark[-2:].any())
    assert not (dark[:, :2].any())
    assert not (dark[:, -2:].any())
    pieces, _ = ndimage.label(dark)
    _, label, (rows, columns) = max(
        ((s[0].stop - s[0].start, n, s) for n, s in enumerate(ndimage.find_objects(pieces), 1))
    )
    box = pieces[rows, columns] == label
    assert ndimage.label(box.sum(axis=1) > 0.4 * 1150)[1] == 2 + complete
    assert ndimage.label(dark[rows, columns].mean(axis=1) > 0.8)[1] == 2 + complete


@given(WORKSITES)
def test_nothing_on_a_worksite_touches(mark):
    with collect_notices():
        scene = draw(parse_marks(raw_marks([mark | {"complete": True}]))[0][0].mark, Style(Templates()))
    frame, *others = (area([item]) for item in scene.items[0].items)
    crossing = [each for each in others if each.distance(frame) < 3]
    assert len(crossing) == 1
    assert crossing[0].bounds[0] < frame.bounds[0] - 100
    assert all(one.distance(other) > 3 for n, one in enumerate(others) for other in others[:n])


@given(st.lists(st.integers(1, 999), max_size=5, unique=True), ARROWS)
def test_nothing_on_a_victim_mark_touches(counts, arrow):
    entries = [f"{'LD'[count % 2]}-{count}" for count in counts]
    scene = draw(
        parse_marks(raw_marks([{"kind": "victim", "entries": entries, "arrow": arrow}]))[0][0].mark, Style(Templates())
    )
    parts = [area([item]) for item in scene.items[0].items]
    struck = len(entries) - len({entry[0] for entry in entries})
    assert sum(one.distance(other) < 5 for n, one in enumerate(parts) for other in parts[:n]) == struck


@pytest.mark.parametrize("update", [{"rows": [ROW] * 2}, {"rows": [ROW] * 4}, {"complete": True}])
def test_an_update_goes_over_the_earlier_print(update):
    first = {"kind": "worksite", "id": "B-2b", "rows": [ROW], "hazards": ["Gas"], "triage": "E", "arrow": "left"}
    before, after = (ink(image_of(render(mark), "pdf", 1)) for mark in (first, first | update))
    assert after.sum() > before.sum()
    assert np.array_equal(before & after, before)


def test_a_zero_strikes_and_writes_nothing():
    standing, struck = (pieces({"kind": "victim", "entries": each}, "pdf") for each in (["L-1"], ["L-1", "L-0"]))
    assert struck[0] == standing[0]
    assert len(standing) == 4
    assert len(struck) == 2


def test_thai_wraps(run):
    run("worksite C-5 -o a.pdf --hazard", "แก๊สรั่วในห้องใต้ดินอันตรายมากห้ามเข้าโดยเด็ดขาดเพราะโครงสร้างอาคารไม่มั่นคง")
    assert pdf_sizes(Path("a.pdf").read_bytes())[0][0] == 1520
