from pathlib import Path

import pytest
from support import refusal, render
from support.measure import pdf_pages, pdf_sizes, pdf_text, scanned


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
