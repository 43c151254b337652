import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from pytest import approx
from scipy import ndimage
from support import EVERY_KIND, refusal, render
from support.measure import blobs, image_of, ink, pdf_pages, pdf_sizes, pdf_text, scanned, whole_dots
from support.station import numbers, tags

import markings

STOCKS = {  # label, columns and rows, offset and pitch: a second copy of the makers' figures
    "l7160": (63.5, 38.1, 3, 7, 7.2, 15.15, 66.04, 38.1),
    "l7163": (99.06, 38.1, 2, 7, 4.67, 15.15, 101.6, 38.1),
    "l7165": (99.06, 67.73, 2, 4, 4.67, 13.04, 101.6, 67.73),
    "l7169": (99.1, 139, 2, 2, 4.63, 9.5, 101.64, 139),
    "l6011": (63.5, 29.63, 3, 9, 7.21, 15.1, 66.04, 29.63),
    "4775": (210, 297, 1, 1, 0, 0, 0, 0),
    "5160": (66.68, 25.4, 3, 10, 4.78, 12.7, 69.85, 25.4),
    "5163": (101.6, 50.8, 2, 5, 3.96, 12.7, 106.36, 50.8),
    "5164": (101.6, 84.67, 2, 3, 3.97, 12.7, 106.36, 84.67),
    "5168": (88.9, 127, 2, 2, 12.7, 12.7, 101.6, 127),
    "5126": (215.9, 139.7, 1, 2, 0, 0, 0, 139.7),
}
DOTS = 300 / 25.4


def cells(stock, inset=0):
    width, height, columns, rows, left, top, across, down = STOCKS[stock]
    corners = [(left + c * across, top + r * down) for r in range(rows) for c in range(columns)]
    return [
        [round(v * DOTS) for v in (x + inset, y + inset, x + width - inset, y + height - inset)] for x, y in corners
    ]


@pytest.mark.parametrize("template", ["body", "sample"])
@pytest.mark.parametrize("stock", STOCKS)
def test_each_sticker_is_inside_its_cell_and_scans(stock, template):
    count = len(cells(stock))
    (page,) = pdf_pages(render(tags(1, count, template=template), sheet=f"avery-{stock}"), DOTS)
    assert [scanned(page.crop(cell)) for cell in cells(stock)] == numbers(1, count)
    dark = ink(page, 128)
    edge = int(4.9 * DOTS)
    assert dark.sum() == dark[edge:-edge, edge:-edge].sum()
    assert dark.sum() == sum(dark[top:bottom, left:right].sum() for left, top, right, bottom in cells(stock, 1.9))


def test_part_used_sheet():
    first, second = pdf_pages(render(tags(1, 5), sheet="avery-l7165", start=3, used="4,6-7"), DOTS)
    assert [ink(first.crop(cell)).any() for cell in cells("l7165")] == [n in (3, 5, 8) for n in range(1, 9)]
    assert scanned(second.crop(cells("l7165")[0])) == "PM44-0004-A"
    assert whole_dots(second.crop(cells("l7165")[1]))
    assert "1 to 8" in refusal(tags(1), sheet="avery-l7165", start=9)


def test_offset_moves_the_print():
    pages = (image_of(render(tags(1), sheet="l7165", offset=each), "pdf", 10) for each in ("0,0", "1.5,-2"))
    plain, moved = (np.array(ndimage.center_of_mass(ink(page))) / 10 for page in pages)
    assert moved - plain == approx((-2, 1.5), abs=0.2)
    assert "off this page" in refusal(tags(1), sheet="l7165", offset="-9,0")


def test_calibration_scales_are_centred_on_the_creases(run):
    assert run("calibrate -o page.pdf").status == 0
    ticks = [
        b
        for b in blobs(image_of(Path("page.pdf").read_bytes(), "pdf", 20), 20)
        if min(b.size) < 0.35 and max(b.size) > 2.9 and b.top > 100
    ]
    assert sorted(b.left + 0.1 for b in ticks if b.size[0] < 1) == approx(list(range(95, 116)), abs=0.11)
    assert sorted(b.top + 0.1 for b in ticks if b.size[1] < 1) == approx([138.5 + n for n in range(21)], abs=0.11)


def test_own_stock_and_plain_paper(home):
    path = home / "templates/stock/own.toml"
    path.parent.mkdir(parents=True)
    path.write_text('page = "a5"\nlabel = "120x70"\ncolumns = 1\nrows = 2\noffset = [10, 20]')
    assert pdf_sizes(render(tags(1, 3), sheet="own")) == [(148, 210)] * 2
    path.write_text('page = "a5"\nlabel = "120x70"\ncolumns = 2\nrows = 2\noffset = [10, 20]')
    assert "off the page" in refusal(tags(1), sheet="own")
    assert pdf_sizes(render(tags(1, 9), sheet="a4")) == [(210, 297)] * 2


def test_reductions_are_told():
    with pytest.warns(markings.MarkingsWarning, match="reduced to 1:"):
        markings.render(EVERY_KIND[0], sheet="avery-l7165")
    with pytest.warns(markings.MarkingsWarning, match="reduced to 1:"):
        card = markings.render(EVERY_KIND[0], fit="a4")
    scale = float(re.search(r"Scale 1:([\d.]*\d)", pdf_text(card)[0])[1])
    assert blobs(image_of(card, "pdf", 5), 5)[0].size[0] * scale == approx(1200, rel=0.01)
    assert blobs(image_of(markings.render(EVERY_KIND[2], fit="a4"), "pdf", 5), 5)[0].size == approx((200, 200), abs=1)


@pytest.mark.parametrize(
    "layout",
    [{"sheet": "avery-l7165"}, {"sheet": "letter"}, {"fit": "a5"}, {"tile": "a3"}, {"label": "90x60"}],
    ids=str,
)
@pytest.mark.parametrize("mark", EVERY_KIND, ids=lambda mark: mark["kind"])
def test_every_kind_works_with_every_layout(mark, layout):
    edge = 3 if "label" in layout else 9
    for page in pdf_pages(render(mark, **layout), 2):
        dark = ink(page)
        assert 0 < dark.sum() == dark[edge:-edge, edge:-edge].sum()


@pytest.mark.parametrize(("paper", "overlap"), [("a4", 10), ("letter", 20), ("300x500", 10)])
@pytest.mark.parametrize("mark", [EVERY_KIND[0] | {"arrow": "left"}, EVERY_KIND[1]], ids=["worksite", "victim"])
def test_tiles_put_together_are_the_mark(mark, paper, overlap):
    per_mm = 2
    data = render(mark, tile=paper, overlap=overlap, color="black")
    width, height = pdf_sizes(data)[1]
    wall = Image.new("L", (5000, 5000), 255)
    (_, *pages), (overview, *texts) = pdf_pages(data, per_mm), pdf_text(data)
    for page, text in zip(pages, texts, strict=True):
        row, column = map(int, re.search(r"Row (\d+), column (\d+)", text).groups())
        window = page.crop([round(v * per_mm) for v in (5, 5, width - 14, height - 5)])
        assert f"r{row}c{column}" in overview
        assert ink(window, 60).any()
        wall.paste(
            window,
            [round(v * per_mm) for v in ((column - 1) * (width - 19 - overlap), (row - 1) * (height - 10 - overlap))],
        )
    whole = ink(image_of(render(mark, color="black"), "pdf", per_mm), 60)
    whole = whole[ndimage.find_objects(whole.astype(int))[0]]
    difference = ink(wall, 60)
    rows, columns = ndimage.find_objects(difference.astype(int))[0]
    difference = difference[rows.start :, columns.start :]
    difference[: whole.shape[0], : whole.shape[1]] ^= whole
    assert not ndimage.binary_erosion(difference, np.ones((3, 3))).any()
    guides = ink(wall, 250) & ~ndimage.binary_dilation(ink(wall, 60), iterations=3)
    assert guides.any()
    assert not ndimage.binary_erosion(guides, np.ones((1, 15 * per_mm))).any()


def test_tile_ruler_is_100_mm():
    _, page, *_ = pdf_pages(render(EVERY_KIND[1], tile="a4"), 10)
    assert blobs(page.crop((page.width - 135, 0, page.width, page.height)), 10)[0].size[1] == approx(100.2, abs=0.2)


def test_colours():
    with pytest.warns(markings.MarkingsWarning, match="poor contrast"):
        markings.check(EVERY_KIND[6], color="yellow")
    (path,) = markings.save(EVERY_KIND[6], "side.png", color="yellow", background="navy", dpi=20)
    assert [color for _, color in sorted(Image.open(path).getcolors(9999))[-2:]] == [(255, 255, 0), (0, 0, 128)]


def test_cards_as_wide_as_the_paper_have_a_cut_mark_between_them(run):
    run("guide --sheet a4 --copies 2 -o a.pdf")
    (page,) = pdf_pages(Path("a.pdf").read_bytes(), 10)
    assert ink(page, 230)[1482:1488, 50:65].any()
