import numpy as np
import pypdfium2
import pytest
from pytest import approx
from support import refusal, render
from support.measure import ink, pdf_pages, pdf_sizes

ROWS = [{"team": "AUS-1", "asr": asr, "date": f"1{asr}Oct"} for asr in (2, 3, 4)]
SITE = {"kind": "worksite", "id": "C-5", "triage": "B"}


def paint(mark):
    """Where a page is orange, at a dot a millimetre."""
    page = pypdfium2.PdfDocument(render(mark))[0].render(scale=25.4 / 72).to_pil()
    red, _, blue = np.asarray(page.convert("RGB"), int).transpose(2, 0, 1)
    return red - blue > 120


def cropped(mask):
    rows, columns = np.nonzero(mask)
    return mask[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]


@pytest.mark.parametrize("complete", [False, True])
def test_an_update_is_what_the_wall_lacks(complete):
    now = SITE | {"rows": ROWS, "complete": complete}
    lacking = paint(now) & ~paint(SITE | {"rows": ROWS[:2]})
    update = paint(now | {"update": True})
    assert cropped(update).shape == approx(cropped(lacking).shape, abs=2)
    assert update.sum() == approx(lacking.sum(), rel=0.04)


def test_an_update_needs_something_new():
    assert "row" in refusal(SITE | {"update": True})


@pytest.mark.parametrize("stencil", [False, True])
def test_tiles_keep_their_grid(stencil):
    before, after = (render(SITE | {"rows": rows}, tile="a4", stencil=stencil) for rows in (ROWS[:1], ROWS))
    assert pdf_sizes(before)[1] == pdf_sizes(after)[1]
    earlier, later = ({ink(page).tobytes() for page in list(pdf_pages(data, 0.5))[1:]} for data in (before, after))
    assert len(earlier & later) > len(earlier) / 2


def test_a_2027_box_grows_or_is_compact():
    mark = {"kind": "worksite", "id": "AUS01-0102"}
    assert cropped(paint(mark)).shape == approx((1000, 2090), abs=40)
    assert cropped(paint(mark | {"compact": True})).shape == approx((1000, 1200), abs=2)


def test_an_update_names_what_it_does_not_draw(run):
    update = ("worksite C-5 --update -o update.svg --row", "AUS-1 2 19Oct")
    assert run(*update).err == ""
    said = run(*update, "--hazard", "Gas leak", "--triage", "A", "--missing", "0").err
    assert "does not draw these: --hazard Gas leak; --triage A; --missing 0." in said
