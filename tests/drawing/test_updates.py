import re

import ezdxf
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx
from support import refusal, render, wall
from support.measure import blobs, ink, pdf_pages, pdf_sizes, pdf_text

ROWS = [{"team": "AUS-1", "asr": asr, "date": f"1{asr}Oct"} for asr in (2, 3, 4)]
MORE_ROWS = [*ROWS, *({"team": team, "asr": 5, "date": "28May"} for team in ("KOR-01", "COL10", "MDV-100"))]
SITE = {"kind": "worksite", "id": "C-5", "triage": "B"}
HAZARDS = ["Gas", "Asbestos", "تسرب غاز", "Loose roof slab hanging over the yard gate"]
COUNT = st.none() | st.sampled_from([0, 4, 120])
STATES = st.fixed_dictionaries(
    {
        "rows": st.integers(0, 6).map(lambda count: MORE_ROWS[:count]),
        "hazards": st.lists(st.sampled_from(HAZARDS), max_size=2, unique=True),
        "triage": st.sampled_from([None, "A", "B"]),
        "arrow": st.sampled_from([None, None, "left", "down"]),
        "complete": st.booleans(),
        "note": st.sampled_from([None, None, "Enter by side 2"]),
        **dict.fromkeys(("missing", "rescued", "recovered"), COUNT),
    }
)
PAPERS = st.sampled_from([{"tile": "a4"}, {"tile": "letter"}, {}])


def update_of(before, now, **layout):
    return render(now | {"update": True, "painted": before}, **layout)


@settings(max_examples=12)
@given(STATES, STATES, st.sampled_from(["C-5", "Ñ-12g"]), PAPERS)
@example({"rows": MORE_ROWS[:4], "triage": "B"}, {"rows": MORE_ROWS[:5], "triage": "B"}, "C-5", {"tile": "a4"})
@example({"hazards": ["Asbestos"]}, {"hazards": ["Gas", "Asbestos"]}, "C-5", {"tile": "letter"})  # 3 mm over a page
@example({"rows": ROWS, "complete": True}, {"rows": ROWS}, "C-5", {"tile": "a4"})
def test_the_old_picture_with_its_updates_pasted_on_is_the_new_one(before, now, site, layout):
    before, now = ({"kind": "worksite", "id": site} | state for state in (before, now))
    if before == now:
        assert "Nothing has changed" in refusal(now | {"update": True, "painted": before})
        return
    old, new = wall.painted(render(before)), wall.painted(render(now))
    assert not wall.look_alike(old, new)
    assert wall.look_alike(wall.pasted(old, update_of(before, now, **layout)), new)


@pytest.mark.parametrize(
    ("entries", "new"), [("L-2", 1), ("L-2 D-1 L-1", 1), ("L-2 L-0", 1), ("L-12 D-1 L-1 D-2", 2), ("D-1 L-3 L-2", 2)]
)
@pytest.mark.parametrize("team", [None, "AUS-1"])
def test_a_victim_mark_is_updated_likewise(entries, new, team):
    now = {"kind": "victim", "entries": entries.split(), "team": team, "arrow": "down"}
    old = wall.painted(render(now | {"entries": now["entries"][:-new]}))
    update = render(now | {"update": True, "new": new}, tile="a4")
    assert wall.look_alike(wall.pasted(old, update), wall.painted(render(now)))


def test_what_is_only_added_has_a_strip_each_and_covers_nothing():
    before = SITE | {"triage": None, "rows": MORE_ROWS[:2], "hazards": ["Gas"], "note": "Dog", "recovered": 1}
    now = before | {"rows": MORE_ROWS[:4], "hazards": ["Fire", "Gas"], "triage": "A", "rescued": 2, "complete": True}
    old = wall.painted(render(before))
    covered = sorted(old[place].sum() for _, place in wall.strips(update_of(before, now, tile="a4")))
    two_sides_under_line = approx(2 * 18 * 30, rel=0.1)
    assert covered == [0] * 6 + [two_sides_under_line]


@pytest.mark.parametrize(("rows", "complete"), [(1, False), (4, True), (5, False)])
def test_an_update_with_no_history_adds_the_newest_row_and_the_line(rows, complete):
    now = SITE | {"rows": MORE_ROWS[:rows], "complete": complete}
    old = wall.painted(render(SITE | {"rows": MORE_ROWS[: rows - 1]}))
    assert wall.look_alike(wall.pasted(old, render(now | {"update": True}, tile="a4")), wall.painted(render(now)))


def test_its_sketch_shows_nothing_as_painted_that_may_not_be():
    sketch = pdf_text(render(SITE | {"rows": ROWS, "hazards": ["Gas leak"], "update": True}, tile="a4"))[0]
    assert "Gas leak" not in sketch
    assert "Paint any new hazard" in sketch


@pytest.mark.parametrize("layout", [{}, {"stencil": True}])
def test_with_no_paper_an_update_is_one_file(layout):
    assert render(SITE | {"rows": ROWS, "complete": True, "update": True}, "svg", **layout).count(b"<svg") == 1


def test_a_cutter_cuts_each_strip_s_edge_where_the_note_says(run):
    said = run("worksite C-5 --complete --update --stencil -o add.dxf --row", "AUS-1 2 19Oct").err
    with open("add.dxf") as file:
        outlines = [
            np.array([point[:2] for point in map(tuple, each.points())]) for each in ezdxf.read(file).modelspace()
        ]
    sizes = {tuple(np.ptp(outline, axis=0).round()) for outline in outlines}
    stated = {(int(width), int(height)) for width, height in re.findall(r"Width (\d+) mm, height (\d+)", said)}
    assert len(stated) == 2
    assert stated <= sizes


def test_an_update_is_never_reduced_in_silence(run):
    assert "only the sketch" in run("worksite C-5 --update --fit a4 -o a.pdf --row", "AUS-1 2 19Oct").err


@pytest.mark.parametrize("paper", ["a4", "letter"])
@pytest.mark.parametrize("stencil", [False, True])
def test_a_first_marking_with_a_freehand_box_takes_ten_pages_or_fewer(paper, stencil):
    mark = SITE | {"rows": MORE_ROWS[3:4], "hazards": ["Gas leak in basement"], "arrow": "right", "freehand": True}
    assert len(pdf_sizes(render(mark, tile=paper, stencil=stencil))) <= 10


def test_the_freehand_sketch_measures_what_is_left_to_the_hand():
    mark = SITE | {"rows": ROWS[:1], "hazards": ["Gas"], "arrow": "left", "complete": True}
    data = render(mark | {"freehand": True}, tile="a4")
    whole = wall.painted(render(mark))
    lacking = whole & ~wall.pasted(np.zeros_like(whole), data)
    box, *by_hand = list(wall.places(data).values())[:4]
    assert box == (0, 0, 1200, 1000)
    top, left = wall.CORNER
    lacking[top - 1 : top + 1001, left - 1 : left + 1201][np.r_[:20, -20:0]] = False
    lacking[top - 1 : top + 1001, left - 1 : left + 1201][:, np.r_[:20, -20:0]] = False
    for down, across, width, height in by_hand:
        assert lacking[top + down :, left + across :][:height, :width].any()
        lacking[top + down :, left + across :][:height, :width] = False
    assert wall.look_alike(lacking, np.zeros_like(whole))


@pytest.mark.parametrize("paper", ["a4", "letter", "a3"])
@pytest.mark.parametrize("site", ["C-5", "AUS01-0102"])
@pytest.mark.parametrize("hazards", [[], ["Gas"], ["Gas", "Fire"]])
def test_one_tile_has_the_whole_triage_letter(paper, site, hazards):
    mark = {"kind": "worksite", "id": site, "hazards": hazards}
    with_e, with_f = (pdf_pages(render(mark | {"triage": letter}, tile=paper), 1) for letter in "EF")
    changed = [page for page, other in list(zip(with_e, with_f, strict=True))[1:] if (ink(page) != ink(other)).any()]
    assert any(blob.size == approx((50, 100), abs=4) for page in changed for blob in blobs(page, 1))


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
    assert blobs(next(pdf_pages(render(mark), 1)), 1)[0].size == approx((2090, 1000), abs=40)
    assert blobs(next(pdf_pages(render(mark | {"compact": True}), 1)), 1)[0].size == approx((1200, 1000), abs=2)


def test_an_update_names_what_it_does_not_draw(run):
    update = ("worksite C-5 --update -o update.svg --row", "AUS-1 2 19Oct")
    assert run(*update).err == ""
    said = run(*update, "--hazard", "Gas leak", "--triage", "A", "--missing", "0").err
    assert "does not draw these: --hazard Gas leak; --triage A; --missing 0." in said
