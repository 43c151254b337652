import re
from pathlib import Path

import pytest
from support import EVERY_KIND, font_for, render
from support.measure import image_of, ink, pdf_sizes, pdf_text, scanned

from markings.scene.direction import join_caption, protect_ids
from markings.scene.fonts import LABEL, primary_face
from markings.scene.shaping import shape

LANGUAGES = ["es", "fr", "ar", "pt", "ru", "tr", "zh", "ar+en", "zh+en", "ru+es"]


@pytest.fixture(autouse=True)
def chinese(request):
    if "zh" in request.node.name:
        font_for("中")


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_mark_keeps_to_its_page_and_every_tag_scans(language):
    signs = [{"kind": "floor", "floor": 0}, {"kind": "cordon", "zone": "work"}]
    for mark in (*EVERY_KIND, *signs):
        data = render(mark, language=language)
        ((width, height),) = pdf_sizes(data)
        drawn = ink(image_of(data, "pdf", 1000 / max(width, height)), 200)
        assert not drawn[[0, -1]].any()
        assert not drawn[:, [0, -1]].any()
        if mark["kind"] in ("side", "quadrant", "floor", "cordon", "signals"):
            assert max(width, height) <= 279.4
            assert min(width, height) <= 210
    for template in ("body", "bag", "effects", "sample", "file", "part"):
        data = render({"kind": "tag", "id": "PM44-0025-A", "template": template}, language=language)
        assert scanned(image_of(data, "pdf", 300 / 25.4)) == "PM44-0025-A"


def test_two_languages_go_on_a_tag_only_where_there_is_room(run):
    assert run("tag PM44-0025-A --language tr+en -o a.pdf").err == ""
    assert re.search(r"/ Date", pdf_text(Path("a.pdf").read_bytes())[0])
    assert "only the first language" in run("tag PM44-0025-A --language ru+fr --label 60x45 -o a.pdf").err
    assert "Date" not in pdf_text(Path("a.pdf").read_bytes())[0]
    assert "is not one language or two" in run("side 1 --language es+en+fr -o a.pdf").err


def test_arabic_captions_are_on_the_right_of_their_lines():
    def weights(language):
        drawn = ink(image_of(render({"kind": "tag", "id": "PM44-0025-A"}, language=language), "pdf", 10), 128)
        return drawn[420:600, 30:200].sum(), drawn[420:600, 570:740].sum()

    assert weights("en")[0] > weights("en")[1]
    assert weights("ar")[0] < weights("ar")[1]


@pytest.mark.parametrize("value", ["17-3", "19Oct", "2026-10-19", "PM44-0025-A", "C-5/3"])
def test_ids_and_dates_keep_their_order_among_arabic_words(value):
    def latin(text):
        return [glyph for face, glyph, *_ in shape(text, LABEL).glyphs if face is primary_face(LABEL)]

    assert latin(protect_ids(f"التاريخ {value}")) == latin(value)
    spaced = f"12 {value} St"
    assert latin(join_caption("التاريخ", spaced))[: len(latin(spaced))] == latin(spaced)


@pytest.mark.parametrize("language", ["es", "fr", "ar", "pt", "ru", "tr", "ar+en"])
@pytest.mark.parametrize("template", ["body", "bag", "effects", "file", "part"])
def test_no_language_costs_a_tag_a_line(run, language, template):
    assert "left off" not in run(f"tag PM44-0025-A --template {template} --language {language} -o a.pdf").err
