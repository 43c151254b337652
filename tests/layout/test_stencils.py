import io
import re
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import EVERY_KIND, refusal, render
from support.measure import image_of, ink, pdf_pages, pdf_sizes, pdf_text, svg_size

LETTERS = "ABDOPQRabdegopq04689%&@#åØğБВФЯвюжθΦβصضطظعفقمهةםסטकखबभमषआठฎฐณผฝภหฮ๑ "
CUTTABLE = [mark for mark in EVERY_KIND if mark["kind"] not in ("tag", "victim-tag", "label", "guide", "form")]


def cut_lines(svg):
    """The openings and then the frame, in mm, from a file that holds nothing but closed absolute paths."""
    root = ElementTree.fromstring(svg)
    assert [float(v) for v in root.get("viewBox").split()[2:]] == approx(
        [v * 72 / 25.4 for v in svg_size(svg)], abs=0.01
    )
    assert all(
        e.tag.endswith("}path") and "transform" not in e.attrib and re.fullmatch(r"M[\d. L]+ Z", e.get("d"))
        for e in root
    )
    return [
        shapely.Polygon(np.array(re.findall(r"[\d.]+", e.get("d")), float).reshape(-1, 2) * 25.4 / 72) for e in root
    ]


def assert_one_piece(svg, bridge):
    *openings, frame = cut_lines(svg)
    merged = shapely.union_all(openings)
    assert openings
    assert merged.area == approx(sum(each.area for each in openings))
    assert frame.contains(merged)
    for share in (0, 0.25, 0.48):
        pieces = shapely.get_parts(frame.difference(merged).buffer(-bridge * share))
        assert sum(piece.area > (0.05 * bridge**2 if share == 0.25 else 0.01) for piece in pieces) == 1
    return merged


@given(st.text(LETTERS, min_size=1, max_size=8).filter(str.strip), st.sampled_from([3, 5, 8]))
def test_any_text_leaves_one_piece_and_stays_legible(text, bridge):
    mark = {"kind": "area", "text": text}
    openings = assert_one_piece(render(mark, "svg", stencil=True, bridge=bridge), bridge)
    assert 0.6 < openings.area / ink(image_of(render(mark), "pdf", 2)).sum() * 4 < 1.05


@pytest.mark.parametrize("layout", [{}, {"fit": "a3"}], ids=str)
@pytest.mark.parametrize(
    "mark", [*CUTTABLE, EVERY_KIND[0] | {"id": "B-80b", "complete": True}], ids=lambda mark: mark["kind"]
)
def test_every_wall_mark_can_be_cut(mark, layout):
    svg = render(mark, "svg", stencil=True, **layout)
    openings = assert_one_piece(svg, 3)
    drawing = ezdxf.read(io.StringIO(render(mark, "dxf", stencil=True, **layout).decode()))
    lines = list(drawing.modelspace())
    assert drawing.dxfversion == "AC1009"
    assert all(line.dxftype() == "POLYLINE" and line.is_closed for line in lines)
    *cut, frame = (shapely.Polygon([(p.x, svg_size(svg)[1] - p.y) for p in line.points()]) for line in lines)
    assert frame.bounds == approx((0, 0, *svg_size(svg)), abs=0.01)
    assert shapely.union_all(cut).symmetric_difference(openings).area < openings.area / 1000
    filled, outlined = (
        ink(image_of(render(mark, stencil=True, outline=each, **layout), "pdf", 3), 128).sum() / 9
        for each in (False, True)
    )
    assert filled == approx(openings.area, rel=0.08)
    assert outlined < filled / 4


def test_each_tile_is_one_piece_and_together_they_are_the_stencil(run):
    assert run("worksite B-80b --complete --stencil --bridge 6 --tile mat-12x24 -o cut.svg").status == 0
    parts = []
    for path in Path().glob("cut-r*.svg"):
        width, height = svg_size(path.read_bytes())
        assert sorted((width, height)) == [292, 596]
        row, column = map(int, re.findall(r"\d+", path.name))
        parts.append(
            shapely.affinity.translate(
                assert_one_piece(path.read_bytes(), 6), column * (width - 26), row * (height - 26)
            )
        )
    whole = assert_one_piece(
        render({"kind": "worksite", "id": "B-80b", "complete": True}, "svg", stencil=True, bridge=6), 6
    )
    joined = shapely.union_all(parts)
    joined = shapely.affinity.translate(joined, *np.subtract(whole.bounds[:2], joined.bounds[:2]))
    assert joined.symmetric_difference(whole).area < whole.area / 1000
    assert Path("cut-map.pdf").exists()


def test_what_cannot_be_cut_is_refused():
    assert "barcode cannot be a stencil" in refusal(EVERY_KIND[12], stencil=True)
    assert "cannot be cut" in refusal({"kind": "guide"}, stencil=True)
    assert "3 or more" in refusal(EVERY_KIND[0], stencil=True, bridge=2)


def test_kit(run):
    assert run("kit --team aus-1 --worksites C-21 --count 3 --language es -o kit").status == 0
    (contents,) = pdf_text(Path("kit/contents.pdf").read_bytes())
    documents = [path for path in Path("kit").glob("*.pdf") if path.stem != "contents"]
    assert len(documents) == 21
    assert "Kit de marcaje de AUS-1" in contents
    for path in documents:
        assert path.name in contents
        assert {tuple(sorted(size)) for size in pdf_sizes(path.read_bytes())} == {(210, 297)}
        assert all(ink(page).any() for page in pdf_pages(path.read_bytes(), 0.5))
    assert [text.split()[0] for text in pdf_text(Path("kit/worksite-cards.pdf").read_bytes())] == [
        "C-21",
        "C-22",
        "C-23",
    ]
    heights = {
        path.stem: np.ptp(assert_one_piece(path.read_bytes(), 3).bounds[1::2]) for path in Path("kit/cut").glob("*.svg")
    }
    assert len({name.lower() for name in heights}) == len(heights) == len(list(Path("kit/cut").glob("*.dxf")))
    assert [heights[name] for name in ("characters-E", "team-AUS-1", "victim-V", "victim-L")] == approx(
        [400, 100, 500, 150], rel=0.025
    )


def test_a_bad_kit_makes_no_folder(run):
    assert run("kit --team AUSTRALIA -o kit").status == run("kit --team AUS-1 --bridge 40 -o kit").status == 2
    assert not Path("kit").exists()


def test_each_strip_of_an_update_is_one_piece():
    mark = EVERY_KIND[0] | {"complete": True, "update": True}
    *openings, row, line, _ = cut_lines(render(mark, "svg", stencil=True))
    assert all(row.contains(opening) != line.contains(opening) for opening in openings)
    for strip in (row, line):
        assert len(shapely.get_parts(strip.difference(shapely.union_all(openings)).buffer(-0.48 * 5))) == 1
