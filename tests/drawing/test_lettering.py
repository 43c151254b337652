"""Wall lettering as it looks from 20 m, once paint has spread under the stencil."""

import numpy as np
import pytest
from pytest import approx
from scipy import ndimage
from support import render
from support.measure import blobs, image_of, ink

OVERSPRAY = 3  # mm on each side of a stroke
EYE = 2.5  # mm: a blur with this sigma is one minute of arc wide at 20 m, which is what a good eye resolves
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def inside_box(*rows):
    """The ink of the rows, at a dot a millimetre."""
    rows = [dict(zip(("team", "asr", "date"), row.split(), strict=True)) for row in rows]
    image = image_of(render({"kind": "worksite", "id": "C-5", "rows": rows}), "pdf", 1)
    left, top, right, bottom = map(int, blobs(image, 1)[0])
    return ink(image)[top + 470 : bottom - 19, left + 19 : right - 19]


def from_afar(dark):
    sprayed = ndimage.distance_transform_edt(~dark) <= OVERSPRAY
    return ndimage.gaussian_filter(sprayed.astype(float), EYE) > 0.5


def counters(dark):
    """The height of each hole in the ink, from left to right."""
    holes, _ = ndimage.label(ndimage.binary_fill_holes(dark) & ~dark)
    return [rows.stop - rows.start for rows, _ in sorted(ndimage.find_objects(holes), key=lambda at: at[1].start)]


def gaps(dark, axis):
    """The lengths of the blank runs between ink, down (1) or across (0)."""
    runs, _ = ndimage.label(~np.trim_zeros(dark.any(axis=axis)))
    return np.bincount(runs)[1:].tolist()


@pytest.mark.parametrize("team", ["SUI10", "SUI01", "SUI-10", "SUI-01"])
def test_a_zero_keeps_one_tall_hole(team):
    (zero,) = counters(from_afar(inside_box(f"{team} 3 11Jul")[:, :420]))
    assert zero > 55


@pytest.mark.parametrize("date", ["08Dec", "09Sep", "26Aug", "30Oct"])
def test_no_hole_of_a_date_fills_in(date):
    dark = inside_box(f"SUI-1 3 {date}")[:, 770:]
    assert len(counters(from_afar(dark))) >= len(counters(dark))


@pytest.mark.parametrize("month", MONTHS)
def test_rows_stay_apart(month):
    (between,) = gaps(from_afar(inside_box(f"KOR-01 2 28{month}", f"KOR-01 3 28{month}")), 1)
    assert between >= 6


@pytest.mark.parametrize("team", ["AUS-1", "KOR-01", "MAW-99", "COL10"])
def test_columns_are_further_apart_than_any_words(team):
    *within, one, other = sorted(gaps(inside_box(f"{team} 4 28May"), 0))
    assert min(one, other) > 2 * max(within)


def test_an_o_is_no_wider_than_a_c_allows():
    c, o, *_ = ndimage.find_objects(ndimage.label(inside_box("COL-1 2 11Jul")[:, :400].T)[0])
    assert o[0].stop - o[0].start == approx(c[0].stop - c[0].start, rel=0.08)


def test_a_gap_parts_a_2027_team_s_letters_from_its_digits():
    between = gaps(inside_box("MON01 2 11Jul")[:, :420], 0)
    assert between[2] > 1.8 * max(between[:2])


@pytest.mark.parametrize("mark", [{"kind": "side", "side": 3}, {"kind": "quadrant", "quadrant": "B"}])
def test_only_a_sign_s_own_name_is_large_enough_to_read_from_afar(mark):
    pieces = blobs(image_of(render(mark), "pdf", 2), 2)
    word = [piece for piece in pieces if piece.top > 60 and piece.left > 140 and piece.size[0] < 20]
    assert len(word) == len("FRONT")
    assert max(piece.size[1] for piece in word) < 10
