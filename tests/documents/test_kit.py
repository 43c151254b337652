import re
from pathlib import Path

import pytest
from support.measure import blobs, ink, pdf_pages, pdf_sizes, pdf_text


def test_a_kit_has_an_index_and_sizes_and_is_not_mixed_with_another(run):
    assert run("kit --team AUS-1 --paper letter --mat mat-12x24 --all -o kit").status == 0
    index, *pages = pdf_text(Path("kit/stencil-characters.pdf").read_bytes())
    first = int(index.split("B Pages: ")[1].split("–")[0])
    assert "· B ·" in pages[first - 2]
    assert "· B ·" not in pages[first - 3]
    assert len(pdf_sizes(Path("kit/stencil-asr.pdf").read_bytes())) == 1
    assert "victim-V-r1c1: " in Path("kit/cut/sizes.txt").read_text()
    assert Path("kit/cut/victim-V-map.pdf").exists()
    status, _, err = run("kit --team GER-1 -o kit")
    assert status == 2
    assert "another kit" in err
    assert not Path("kit/cut/team-GER-1.svg").exists()


def test_a_kit_is_few_pages_of_outlines(run):
    assert run("kit --team AUS-1 --worksites C-1 --count 20 -o kit").status == 0
    pages = [page for path in Path("kit").glob("stencil-*.pdf") for page in pdf_pages(path.read_bytes(), 2)]
    assert len(pages) == 67
    assert max(ink(page, 80).mean() for page in pages) < 0.03
    index = pdf_text(Path("kit/stencil-characters.pdf").read_bytes())[0]
    assert re.findall(r"(\S) Pages", index) == list("0123456789C-")
    assert {"characters-Z.svg", "days-31.dxf", "asr-ASR-5.svg"} <= {path.name for path in Path("kit/cut").iterdir()}


def test_a_kit_cannot_be_both_outlines_and_solid(run, serve):
    status, _, err = run("kit --team AUS-1 --outline --solid -o kit")
    assert status == 2
    assert "--solid: --outline and --solid cannot go together. Choose one." in err
    assert not Path("kit").exists()
    answer = serve().post("/v1/kit", json={"team": "AUS-1", "outline": True, "solid": True})
    assert answer.status_code == 422
    assert [(error["code"], error["pointer"]) for error in answer.json()["errors"]] == [("options-conflict", "/solid")]


@pytest.mark.parametrize(("flag", "is_filled"), [("--outline", False), ("--solid", True)])
def test_outline_or_solid_alone_chooses_how_the_stencils_are_drawn(flag, is_filled, run):
    assert run(f"kit --team AUS-1 {flag} -o kit").status == 0
    page, *_ = pdf_pages(Path("kit/stencil-corner.pdf").read_bytes(), 2)
    assert (ink(page, 80).mean() > 0.03) == is_filled


@pytest.mark.parametrize("language", ["en", "ar+en"])
def test_a_kit_has_hazards_dates_for_diamonds_and_rules_for_rows(language, run):
    assert run(f"kit --team AUS-1 --worksites C-1 --language {language} -o kit").status == 0
    to_cut = [*Path("kit").glob("stencil-*.pdf"), Path("kit/row-guide.pdf")]
    assert sum(len(pdf_sizes(path.read_bytes())) for path in to_cut) <= 80
    assert {"hazards-gas.dxf", "diamond-dates-Oct.svg"} <= {path.name for path in Path("kit/cut").iterdir()}
    # The rule down the box's side is in pieces of 260 mm. Its black marks are at the ID and the four rows.
    (page,) = pdf_pages(Path("kit/row-guide.pdf").read_bytes(), 4)
    marks = [blob for blob in blobs(page.point(lambda grey: 255 * (grey > 60)), 4) if 14 < blob.size[1] < 16]
    tops = sorted({round(mark.top) for mark in marks})
    along = [tops.index(round(mark.top)) * 260 + mark.left + 0.4 - 10 for mark in marks if round(mark.top) in tops[:4]]
    assert sorted(along) == pytest.approx([40, 440, 500, 600, 620, 720, 740, 840, 860, 960], abs=0.5)


def test_a_kit_s_cards_and_stickers_leave_room_to_write(run):
    run("kit --team AUS-1 --worksites C-1 --count 1 -o kit")
    (card,) = pdf_pages(Path("kit/worksite-cards.pdf").read_bytes(), 2)
    box = blobs(card, 2)[0]
    assert min(box.top, card.height / 2 - box.bottom) > 0.3 * box.size[1]
    assert "L-" not in pdf_text(Path("kit/stickers-victim.pdf").read_bytes())[0]
