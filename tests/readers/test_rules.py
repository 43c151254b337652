"""The five rules by which a list is accounted for. Each list here is written with semicolons, and // ends a row."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.lists import as_text, as_xlsx

from markings.marks.parse import Raw
from markings.messages import collect_notices
from markings.readers import read
from markings.readers.heading_words import field_for_heading
from markings.readers.options import Reading

ROW = {"team": "AUS-1", "asr": 2, "date": "19Oct"}


def site(id="C-5", **facts):
    return {"kind": "worksite", "id": id} | facts


def tag(serial, **fields):
    return {"kind": "tag", "id": f"PM90-{serial:04}"} | ({"fields": fields} if fields else {})


@pytest.fixture(params=[as_text, as_xlsx], ids=["csv", "xlsx"])
def listed(request, run, in_process):
    """Checks a list, and returns its marks and all that was said. A list that is refused has None for its marks."""

    def listed(text, options=""):
        rows = [line.split(";") if line else [] for line in text.split(" // ")]
        status, out, err = run(f"check - {options}", stdin=request.param(rows))
        return [json.loads(line) for line in out.splitlines()] if status == 0 else None, err

    return listed


def cases(*rows):
    return pytest.mark.parametrize(("text", "marks", "said"), rows, ids=[ascii(row[0][-45:]) for row in rows])


def judge(listed, text, marks, said):
    found, err = listed(text)
    assert found == marks, err
    assert said in err


HEADINGS = {
    "worksite": ["Çalışma Alanı No", "SAHA KODU", "Código do local de trabalho", "Worksite ID / Çalışma Alanı"],
    "pm": ["PM Numarası", "Referência PM", "N.º PM", "DVI ref (PM)"],
    "team": ["Görevli Ekip", "Equipe responsável", "Équipe engagée"],
    "triage": ["Triage / Triyaj", "Triyaj (Triage)", "Triage (A-F)", "Triage\nالفرز", "F11. Triage category: Input"],
    "hazards": ["TEHLİKELER", "Perigos no local", "Hazards observed", "Hazard 2", "Hazards Y/N", "Опасности"],
    "missing": ["KAYIP SAYISI", "N.º de desaparecidos", "Missing persons"],
    None: [
        "Triage date",
        "Triage officer",
        "Hazards cleared by",
        "Team / Contact",
        "Live wires",
        "_id",
        "% missing",
        "No rescatados",
    ],
}


@pytest.mark.parametrize("field", HEADINGS)
def test_a_heading_is_known_whole_or_not_at_all(field):
    assert {heading: field_for_heading(heading) for heading in HEADINGS[field]} == dict.fromkeys(HEADINGS[field], field)


@cases(
    ("id;Triage;Triage date // C-5;B;19 Oct", [site(triage="B")], 'not used: "Triage date"'),
    ("id;Assigned team;Team;ASR;Date // C-5;GER-2;AUS-1;2;19 Oct", [site(rows=[ROW])], 'not used: "Assigned team"'),
    ("Site;Site ID // Old Mill;C-5", [site()], 'not used: "Site"'),
    ("Código;Sitio // C-5;Molino", [site()], 'not used: "Sitio"'),
    ("_id;grp/worksite;site-triage;pre-triage // 88;C-5;B;A", [site(triage="B")], 'not used: "_id", "pre-triage"'),
    ("Where/Worksite;Where/Town;photos/complete // C-5;X;yes", [site()], '"photos/complete"'),
    ("Site / Einsatzstelle;Triage / Sichtung // C-5;B", [site(triage="B")], ""),
    ("Local;Triagem // C-5;B", [site(triage="B")], ""),
    ("Nº PM;Local // PM90-0001;Sala 2", [tag(1, place="Sala 2")], ""),
    ("Saha;Ekip;ASR;Tarih // C-5;AUS-1;2;19 Ekim 2026", [site(rows=[ROW])], ""),
    ("Site;Jour;Équipe;Niveau ASR (1 à 5) // C-5;19 oct;AUS-1;2", [site(rows=[ROW])], ""),
    ("Número;Sitio;Triaje // 1;C-5;A // 2;C-6;", [site(triage="A"), site("C-6")], ""),
    ("Sector;id // North;C-5", [site()], 'not used: "Sector"'),
    ("Sektör;Saha // Sektör C;5", [site()], ""),
    ("Einsatzstelle;Sichtung // C-5;B", None, "No column of IDs"),
    ("Bag;Status // 101;Admitted", None, "No column of IDs"),
    ("Número;Bolsa // 1;PM90-0001", None, "its column is not used"),
)
def test_columns(listed, text, marks, said):
    judge(listed, text, marks, said)


@cases(
    ("Colapso;Sector;Sitio;Desaparecidos // Total;C;5;12", [site(missing=12)], ""),
    ("Collapse;Site;Missing // Part;4;1 // Total;5;12", [site("4", missing=1), site("5", missing=12)], ""),
    ("Building;Sector;Worksite // (unknown);C;5", [site()], ""),
    ("Building;id;Missing // Note Street 4;17;2", [site("17", missing=2)], ""),
    ("id;Address;Hazards // TBC;Old Mill;Loose slab // C-5", None, '"TBC" is not a worksite ID'),
    ("id;Triage;Address // pendiente;sin evaluar;Molino // C-5", None, '"pendiente" is not a worksite ID'),
    ("Collapse;id;Triage // Part;C-5;B // Total;;A", None, "row 3"),
    ("No.;PM number;Place // 1;PM90-0001 // 2;PM90-0002 // Extra;;Hall 2", None, "has no ID"),
    ("ID;Worksite;Triage // 1;C-5;A // 2;;B", None, "has no ID"),
    ("No.;id // 1;C-5 // C-6", None, "has no ID"),
    ("id;Triage // C-5;B // 0;A", None, "has no ID"),
    ("id;Triage // C-5 // 0;0 // 0", [site()], "passed over"),
    ("Sıra;PM No // 1;PM90-0001 // 2;PM90-0002 // TOPLAM;2", [tag(1), tag(2)], '4 "TOPLAM 2"'),
    ("Sıra;PM No;Yer // 1;PM90-0001 // 2;PM90-0002 //  // Alan;;Veren", [tag(1), tag(2)], '5 "Alan Veren"'),
    (";Entry;PM number;Sent // ;1;PM90-0001 // ;2;;FALSE // ;3", [tag(1)], "4"),
    ("id;Hazards // C-5 //  // Key: // A;Live // 1;Wide area // C-6", [site(), site("C-6")], '6 "1 Wide area"'),
    ("Date;id // ;C-5 // * The newest row goes on top", [site()], "passed over: 3"),
    ("Seq.;PM number // 1;PM90-0001 // Bodies: 1;Parts: 0", [tag(1)], "passed over: 3"),
    ("id;Triage // e.g. C-1;A // C-5", [site()], "passed over: 2"),
)
def test_rows(listed, text, marks, said):
    judge(listed, text, marks, said)


@cases(
    ("Wide area (ASR 1) // id;Team;Date of assessment;Triage // C-5;AUS-1;19 Oct;B", None, 'no column gives the "asr"'),
    ("E1. Worksite ID;F1. Team ID;F2. Date;F8. Triage // C-5;AUS-1;19 Oct", [site(rows=[ROW])], "always ASR 2"),
    ("id;Team // C-5;AUS-1", [site()], 'not used: "Team"'),
    ("id;Team;ASR;Date // C-5;AUS-1;-;n/a", [site()], "makes no row"),
    ("id;Missing // C-5;1.000", None, "not a whole number"),
    ("id;Triage;Missing // C-5;-;N/A", [site()], ""),
)
def test_no_value_is_supplied(listed, text, marks, said):
    judge(listed, text, marks, said)


@cases(
    ("id;Hazards // C-5;None // C-6;N/A // C-7;- // C-8;Yok", [site(f"C-{n}") for n in (5, 6, 7, 8)], ""),
    ("id;Hazards;Hazards/Gas leak;Hazards/Dust // C-5;Gas leak;1;0", [site(hazards=["Gas leak"])], ""),
    ("id;Hazards;Hazards/Gas;Hazards/Dust // C-5;Gas Dust;1;1", [site(hazards=["Gas", "Dust"])], ""),
    ("id;Hazards;Hazards/Gas // C-5;Gas and dogs;1", [site(hazards=["Gas and dogs", "Gas"])], ""),
    ("id;Hazards/None;Hazards/Gas // C-5;1;0", [site()], ""),
    ("id;Hazards Y/N;Hazard details // C-5;Y;Dogs", [site(hazards=["Dogs"])], ""),
    *((f"id;Hazards // C-5;{answer}", None, "does not say what the hazard is") for answer in ("Yes", "2", "?", "High")),
    *(
        (f"id;{heading} // C-5;X1 X2", None, "may be a hazard")
        for heading in ("Tehlikeli madde", "Segurança", "Угрозы", "خطر محتمل", "安全隐患", "Hazards cleared")
    ),
    ("id;Hazards/Gas leak;Hazards/No hazards // C-5;basement;0", [site(hazards=["Gas leak: basement"])], ""),
    ("id;Hazards/No hazards // C-5;1", [site()], ""),
    ("id;Hazards/Present // C-5;yes", None, "does not say what the hazard is"),
    ("id;Live wires;Fuel // C-5;x;20 l", None, 'column "Live wires"'),
    ("id;Fuel // C-5;20 l", [site()], ""),
    ("Saha;Tehlikeler // C-5;Gaz // C-6;aynı", None, "the cell above"),
    ("id;Comments // C-5;" + "The keys are next door. " * 5 + "Smell of chlorine", [site()], "Smell of chlorine"),
    ("id;Safety officer // C-5;Ops 2", [site()], 'not used: "Safety officer"'),
    ("id;Location // C-5;Behind the fuel station", [site()], '2 "Behind the fuel station"'),
    ("id;Address // C-5;Gas works", [site()], '2 "Gas works"'),
)
def test_hazards(listed, text, marks, said):
    judge(listed, text, marks, said)


@cases(
    ("id;Status;Floor // C-5;#REF!;idem", [site()], 'not used: "Status", "Floor"'),
    ("PM number;Triage;Complete // PM90-0001;#REF!;maybe", [tag(1)], "not used"),
    ("Número;Worksite;Triage // #REF!;C-5;A", [site(triage="A")], ""),
    ("id;Name;Name // C-5;Mill;Old Mill", [site()], "not used"),
    ("id;Date // C-5;soon", [site()], 'not used: "Date"'),
    ("id;Triage // C-5;#REF!", None, "has the error"),
)
def test_a_flaw_matters_only_where_it_is_used(listed, text, marks, said):
    judge(listed, text, marks, said)


DAYS = "id;Date;Triage;Missing;Complete // "


@cases(
    (DAYS + "C-5;20 Oct;A;2 // C-5;19 Oct;B;5", [site(triage="A", missing=2)], 'the newest are drawn, for "C-5"'),
    (DAYS + "C-5;2 Jan;;0 // C-5;30 Dec;B;5", [site(triage="B", missing=0)], "the newest are drawn"),
    (DAYS + "C-5;19 Oct;B;5 // C-5;20 Oct;B // C-5;20 Oct;A", None, 'has the triage "A" here, and "B"'),
    (DAYS + "C-5;19 Oct;B // C-5;19 Oct;A // C-5;20 Oct;C", None, 'has the triage "A" here, and "B"'),
    (DAYS + "C-5;2026-10-19;A // C-5;2025-10-20;C", [site(triage="A")], ""),
    (DAYS + "C-5;2026-09-02;A // C-5;2026-01-02;C", [site(triage="A")], ""),
    (DAYS + "C-5;;B // C-5;20 Oct;A", None, 'has the triage "A" here, and "B"'),
    (DAYS + "C-5;03/04;B // C-5;04/04;A", None, "two readings"),
    (DAYS + "C-5;19 Oct;;;yes // C-5;20 Oct;;3", None, "after it was marked complete"),
    (DAYS + "C-5;19 Oct;;;no // C-5;19 Oct;;;yes", None, 'has the complete "yes" here'),
    (
        "id;Team;ASR;Date;Rescued // C-5;AUS-1;3;20 Oct;4 // C-5;AUS-1;2;19 Oct;1",
        [site(rows=[ROW, ROW | {"asr": 3, "date": "20Oct"}], rescued=4)],
        "the newest are drawn",
    ),
)
def test_a_site_changes(listed, text, marks, said):
    judge(listed, text, marks, said)


def test_a_date_that_puts_rows_in_order_is_not_called_unused(listed):
    assert "not used" not in listed(DAYS + "C-5;19 Oct;B // C-5;20 Oct;A // C-6;20 Oct;A")[1]


def test_a_cell_may_go_on_after_its_quotes(check):
    assert check('id;Address;Triage\nC-5;"Las Palmas" block 3;B\nC-6;Mill;A') == [
        site(triage="B"),
        site("C-6", triage="A"),
    ]
    assert "not closed" in check('id;Address;Triage\nC-5;"Las Palmas;B\nC-6;"Mill" 2;A')
    assert "not closed" in check('id;Address;Triage;Hazards\nC-5;"Las Palmas;B;"Dust"')


def test_a_stray_quote_cannot_swallow_rows(check):
    assert "not closed" in check('id;Hazards\nC-5;"Gas leak\nC-6;Dust\nC-7;Pipe 2"')


def test_a_number_may_be_in_full_width_letters(check):
    assert check("ＰＭ９０－０００１") == [tag(1)]


WORDS = ["", "", "", "Total", "Key:", "Prepared by", "(unknown)", "e.g.", "Sector C", "TBC", "3", "0", "-", "A", "Gas"]
LINES = st.lists(st.tuples(st.booleans(), st.lists(st.sampled_from(WORDS), min_size=4, max_size=4)), max_size=30)


@settings(max_examples=400)
@given(LINES)
def test_each_filled_row_is_read_or_named_and_never_both(lines):
    """The rows that are read are told from the marks and the faults, and those that are not from the note's words."""
    rows = [["A title"], ["Collapse", "id", "triage", "Remarks"], ["", "C-1"]]
    for has_id, cells in lines:
        rows.append([cells[0], f"D-{len(rows)}" if has_id else cells[1], *cells[2:]])
    with collect_notices() as notices:
        results = list(read(as_text(rows), "list", Reading()))
    said = "\n".join(notices)

    places = [each.place.where if isinstance(each, Raw) else each.where for each in results]
    rows_read = {int(re.search(r"row (\d+)", place)[1]) for place in places}
    marks = [each.fields for each in results if isinstance(each, Raw)]
    named = re.sub(r' ".*?"', "", re.search(r"passed over: (.*?)\.(?: Rows read|$)", said, re.M)[1])
    passed = [n for run in named.split(", ") for n in range(int(run.split("-")[0]), int(run.split("-")[-1]) + 1)]
    rows_read |= {n for n, row in enumerate(rows, 1) if row[1:2] == ["3"] and n not in passed}  # merged into one mark

    filled = [n for n, row in enumerate(rows, 1) if any(row) and n != 2]
    assert sorted([*rows_read, *passed]) == filled
    assert f"Rows read: {len(rows_read)}. Marks from them: {len(marks)}." in said
    assert {row[1] for row in rows[2:] if row[1][:2] in ("C-", "D-")} <= {mark.get("id") for mark in marks}
    assert [n for n in passed if rows[n - 1][2:3] == ["A"] and not any("Key:" in row for row in rows[:n])] == []
