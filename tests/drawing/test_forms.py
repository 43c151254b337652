import re
from pathlib import Path

import numpy as np
import pypdfium2
import pytest
from pytest import approx
from support import refusal, render
from support.measure import blobs, ink, pdf_pages, pdf_sizes, pdf_text, scanned


@pytest.mark.parametrize("form", ["triage", "report", "extrication"])
@pytest.mark.parametrize("edition", ["2015", "2020"])
@pytest.mark.parametrize(("paper", "size"), [("a4", (210, 297)), ("letter", (215.9, 279.4))])
def test_a_form_is_one_page_with_its_code(form, edition, paper, size):
    data = render({"kind": "form", "form": form, "id": "C-5", "paper": paper, "edition": edition})
    assert pdf_sizes(data) == [size]
    assert scanned(next(pdf_pages(data, 6))) == "C-5"


@pytest.mark.parametrize("language", ["es", "fr", "ar", "ru", "tr", "pt", "ar+en"])
def test_every_caption_fits(language):
    forms = [
        {"kind": "form", "form": form, "edition": edition, "paper": "letter"}
        for form in ("triage", "report", "extrication")
        for edition in ("2015", "2020")
    ]
    assert len(pdf_sizes(render(forms, language=language))) == 6


@pytest.mark.parametrize(
    ("form", "text", "shown"),
    [
        ("triage", "id,team,asr,date,hazards,address\nC-5,GER 01,2,13Apr,Gas,High St", ["GER-01", "Gas", "High St"]),
        ("report", "Worksite ID,Team ID,ASR Level being carried out,Start date\nC-5,GER-1,3,13Apr", ["GER-1", "13Apr"]),
        ("extrication", "Worksite ID,Victim number,Team\nC-5,3,GER-1", ["C-5/3", "GER-1"]),
    ],
)
def test_what_a_list_knows_is_filled_in(run, form, text, shown):
    Path("list.csv").write_text(text)
    assert run(f"form {form} list.csv -o forms.pdf").status == 0
    (page,) = pdf_text(Path("forms.pdf").read_bytes())
    assert [each for each in shown if each not in page] == []


def test_an_unknown_box_is_refused():
    assert "address" in refusal({"kind": "form", "form": "triage", "fields": {"adress": "x"}})


@pytest.mark.parametrize(
    ("words", "meaning"),
    [
        ("C-5 --triage D", None),
        ("C-5 --field triage=D", None),
        ("C-5 --triage D --edition 2015", "Possible, small voids"),
        ("C-5 --triage D --edition 2020", "Dead only"),
        ("AUS01-0102 --triage D", "Dead only"),
    ],
)
def test_a_triage_letter_has_a_meaning_only_in_a_known_edition(run, words, meaning):
    said = run(f"form triage {words} -o form.pdf").err
    (page,) = pdf_text(Path("form.pdf").read_bytes())
    shown = [each for each in ("Possible, small voids", "Dead only") if each in page]
    assert shown == ([meaning] if meaning else [])
    assert ("written as given" in said) == (meaning is None)


def test_one_list_gets_one_edition_s_forms(run):
    Path("list.csv").write_text("id,triage\nC-5,D\nC-6,E\nC-7,")
    said = run("form triage list.csv -o forms.pdf").err
    pages = pdf_text(Path("forms.pdf").read_bytes())
    assert ["2015 form" in page for page in pages] == [True] * 3
    assert ["Possible, small voids" in page for page in pages] == [False, True, True]
    assert "the boxes of 2015" in said


@pytest.mark.parametrize(("edition", "number"), [("2015", "V14"), ("2020", "V13")])
def test_a_box_has_its_edition_s_number(edition, number):
    (page,) = pdf_text(render({"kind": "form", "form": "extrication", "edition": edition}))
    assert re.search(r"(V\d+) +Other information", page)[1] == number


@pytest.mark.parametrize("language", ["en", "ar", "ar+en", "en+ar", "ru+fr"])
@pytest.mark.parametrize("form", ["triage", "report", "extrication"])
@pytest.mark.parametrize("edition", ["2015", "2020"])
def test_a_checkbox_has_words_on_its_own_side_only(form, edition, language):
    image = next(pdf_pages(render({"kind": "form", "form": form, "edition": edition}, language=language), 12))
    pieces = blobs(image, 12)
    checkboxes = [piece for piece in pieces if piece.size == approx((3.4, 3.4), abs=0.17) and piece.top > 40]
    assert len(checkboxes) >= 7
    for box in checkboxes:
        beside = [piece for piece in pieces if box.top < (piece.top + piece.bottom) / 2 < box.bottom]
        on_left = min((box.left - piece.right for piece in beside if piece.right < box.left), default=99)
        on_right = min((piece.left - box.right for piece in beside if piece.left > box.right), default=99)
        own, other = (on_left, on_right) if language.startswith("ar") else (on_right, on_left)
        assert own < 1.5
        assert other > 3


@pytest.mark.parametrize("language", ["ar", "ar+en"])
def test_the_ticked_box_is_beside_its_letter(language):
    form = {"kind": "form", "form": "triage", "edition": "2015", "language": language}
    blank, ticked = (ink(next(pdf_pages(render(form | given), 4))) for given in ({}, {"triage": "C"}))
    tick_x = np.nonzero(ticked & ~blank)[1].mean() / 4
    text = pypdfium2.PdfDocument(render(form))[0].get_textpage()
    letter = text.search("C", match_case=True, match_whole_word=True).get_next()[0]
    assert text.get_charbox(letter)[0] * 25.4 / 72 == approx(tick_x, abs=7)
