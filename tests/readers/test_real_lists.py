"""Lists as people keep them. Each is tried as CSV, XLSX, XLS and ODS."""

import csv
import io
import json

import openpyxl
import pytest
import xlsxwriter
import xlwt
from support.lists import as_ods, as_text, as_xls, as_xlsx

SAVERS = {"csv": as_text, "xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}
C5, C6 = {"kind": "worksite", "id": "C-5"}, {"kind": "worksite", "id": "C-6"}
GER = {"team": "GER-01", "asr": 2, "date": "13Apr"}
REPORT = "E1. Worksite ID,G3. Team ID,G4. 2nd Team ID,G5. ASR Level being carried out,G6. Completed / In progress?,"
REPORT += "G13. End date,G16. Assignment complete (yes or no):,G21. Date\n"
READ = {
    "total": ("id,missing\nC-5,2\nTotal,2", [C5 | {"missing": 2}], "passed over: 3"),
    "bare total": ("id,missing\nC-5,2\nC-6,1\n2,3", [C5 | {"missing": 2}, C6 | {"missing": 1}], "passed over: 4"),
    "titles": ("id,triage\nSector C\nC-5\nDay 2\nC-6\nPrepared by:,Ana\nPage 1 of 1", [C5, C6], '4 "Day 2"'),
    "two heading rows": ("Worksite ID,Triage\nرمز الموقع,الفرز\n[C-5],[A]\nC-5", [C5], "passed over: 2"),
    "another table": ("id,triage\nC-5,A\n\ntriage,id\nB,C-6", [C5 | {"triage": "A"}, C6 | {"triage": "B"}], ""),
    "a run": ("id,template,count\nPM44-0001,bag,3", None, '"PM44-0001" × 3'),
    "quantity": ("id,template,item,Cantidad\nPM44-0001,effects,Keys,3", None, 'not used: "Cantidad"'),
    "scene": (
        "PM number,Scene\nPM44-0001,a\nPM44-0002-A,A",
        [{"kind": "tag", "id": f"PM44-000{n}-A"} for n in (1, 2)],
        "",
    ),
    "sector": ("worksite_sector,worksite_number\nSector C,5", [C5], ""),
    "survey": ("site/worksite_id,F11_Triage_Category\nC-5,A - Confirmed live", [C5 | {"triage": "A"}], ""),
    "triage 2015": (
        "E1. Worksite ID,F1. Team ID,F2. Date,F11. Triage category: Input letter,F14. Any unusual hazards at the "
        "Worksite?,"
        "F16. Local safety / Security situation:\nC-5,GER 01,13 APR,B,Gas,Calm\nC-6,GER 01,13 APR,,None",
        [C5 | {"rows": [GER], "hazards": ["Gas"], "triage": "B"}, C6 | {"rows": [GER]}],
        "not used",
    ),
    "report 2015": (
        REPORT + "C-5,GER 01,FIN 01,3,Completed,13 APR,yes,20 APR\nC-6,GER 01,,3,In progress,13 APR,yes",
        [C5 | {"rows": [GER | {"asr": 3}, GER | {"asr": 3, "team": "FIN-01"}]}, C6],
        "in progress gets no row",
    ),
    "report 2020": ("E1. Worksite ID,G12_Worksite_Complete\nC-5,Y", [C5], "not used"),
    "sector assessment": (
        "Sector Assessment\nF.1 Team ID,AUS-1\nE.1 Sector,C\nNº,Worksite ID,Street\n1,5,Gas Street\n2,C-6\n,,Form "
        "completed by:\nF.1,A team",
        [C5, C6],
        "",
    ),
    "times": (
        "id,team,asr,date\nC-5,GER 01,2,Mon 13 Apr 1430\nC-6,GER 01,2,13/04/2026 2:30 p. m.",
        [C5 | {"rows": [GER]}, C6 | {"rows": [GER]}],
        "",
    ),
    "renamed later": ("id,triage,complete\nC-5\n\nid,triage,Photo taken\nC-6,,yes", [C5, C6], 'not used: "Photo'),
    "sector above": ("Sector C\nid,triage\n5,A", None, "only in a title"),
    "share": ("id,% complete\nC-5,1", [C5], "not used"),
    "hazard in a title": ("All sites: asbestos\nid,triage\nC-5", [C5], "may be a hazard"),
    "numbered empty rows": ("No.,Worksite,triage\n1,C-5\n2\n3", [C5], "passed over"),
    "days": ("id,triage\nDay 1\n5,A\nDay 2\n5,A", [{"kind": "worksite", "id": "5", "triage": "A"}], ""),
    "revision": ("id,triage\nASR 3\nC-5\nRev 2", [C5], "passed over"),
    "scene once": ("Scene,PM number\nA,PM44-0001\n,PM44-0002", None, "has no scene"),
    "mojibake": ("id,hazards\nC-5,sÃ³tano", None, 'broken text for "sótano"'),
}
REFUSED = {
    "id,template,item,count\nPM44-0001,effects,Keys,3": 'column "count": A count would put',
    "id,count,hazards\nC-5,3\nC-5,,Gas": "A count would put",
    "PM44-0001-A,1\nPM44-0002-A,1": "column B: This row has more than one column",
    "id,Safety issues\nC-5,Loose roof": 'column "Safety issues": "Loose roof" may be a hazard',
    "id,triage,hazards\nC-5,A\n,,Gas leak": "has no ID",
    "id,triage\nSector C\n5,A\nSector D\n5,A": "only in a title",
    "id,triage\nNorth\n5,A\nSouth\n5,A": "may be another worksite",
    "Sector,id\nC,5\n,6": 'row 3, column "Sector"',
    "PM number,Item,Count\nPM44-0001-A,Keys,3": "A count would put",
    "PM number,Contents,Count\nPM44-0001-A,Keys,3": "A count would put",
    "id,triage\nC-5,A\nNote: C-5 has asbestos": "may be a hazard",
    "id,hazards\nC-5,Gas\nC-6,idem": "the cell above",
    "id,Spot\n1,C-5": "looks like the worksite's ID",
    "id,Scene\nPM44-0001-A,B": "this row's scene",
    "id,Sector\nC-5,D": "this row's sector",
    "id,triage\nC-5,A or B": "not a triage letter",
    "id,hazards\nC-5,#¿NOMBRE?": "has the error",
    "id,hazards\nC-5,s\ufffdtano": "U+FFFD",
    "id,template,seal\nPM44-0001,bag,1.23457E+15": "shortened",
    "id,team,asr,date\nC-5,AUS-1,2,19/01/1900": "that anyone meant",
    "P?(&)àààè)Q": "PM51-0007-A when the keyboard layout is French",
    "Worksite Triage Form\n" + "".join(f"F{n}. Field name,value\n" for n in range(1, 7)): "one filled form",
    REPORT + "C-5,GER 01,,3,Completed,,yes,20 APR": 'column "G13. End date": This is needed',
    **{f"id,complete\nC-5,{each}": "not yes or no" for each in ("1%", "100%", "-1", "(x)", "y?")},
    **{f"id,triage\n{each},A": "is a date" for each in ("01-févr", "janv.-05", "1-Oca", "01.янв", "1月1日", "dez-12")},
}


def saved(saver, text):
    return SAVERS[saver](list(csv.reader(io.StringIO(text))))


@pytest.mark.parametrize("saver", SAVERS)
@pytest.mark.parametrize("name", READ)
def test_read(run, in_process, name, saver):
    text, marks, note = READ[name]
    status, out, err = run("check -", stdin=saved(saver, text))
    assert status == 0, err
    assert marks in (None, [json.loads(line) for line in out.splitlines()])
    assert note in err


@pytest.mark.parametrize("saver", SAVERS)
@pytest.mark.parametrize("text", REFUSED, ids=lambda text: ascii(text[-30:]))
def test_refused(check, in_process, text, saver):
    assert REFUSED[text] in check(saved(saver, text))


def test_a_column_that_may_hold_a_hazard_is_settled_by_the_user(check):
    data = "id,hazards,Comments,\nC-5,Dust,Gas leak,Asbestos"
    assert check(data, "--column Comments=hazards --column D=ignore") == [C5 | {"hazards": ["Dust", "Gas leak"]}]
    assert check(data, "--column Comments=ignore --column D=hazards") == [C5 | {"hazards": ["Dust", "Asbestos"]}]


def test_a_sheet_of_choices_is_passed_over(run):
    book = openpyxl.Workbook()
    for sheet, rows in ((book.active, [["id"], ["C-5"]]), (book.create_sheet("Teams"), [["AUS-1"], ["TUR-2"]])):
        for row in rows:
            sheet.append(row)
    book.save("a.xlsx")
    _, out, err = run("check a.xlsx")
    assert json.loads(out) == C5
    assert "Teams" in err


def test_formulas_that_were_never_calculated(run):
    with xlsxwriter.Workbook("a.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["id", '="C-"&5'])
    old = xlwt.Workbook()
    sheet = old.add_sheet("S")
    for row, value in enumerate(["id", "C-4", xlwt.Formula('"C-"&5')]):
        sheet.write(row, 0, value)
    old.save("a.xls")
    assert ["formula with no value" in run(f"check a.{each}").err for each in ("xlsx", "xls")] == [True, True]


@pytest.mark.parametrize("field", ["hazards", "entries", "related", "date", "id", "Comments"])
@pytest.mark.parametrize("filler", [" ", "_", "1", "é"])
def test_a_swollen_cell_is_read_or_refused(run, field, filler):
    """Anything quadratic would not end."""
    row = "C-5," * (field != "id") + f"a{filler * 120_000}b\n"
    assert run("check -", stdin=("id," * (field != "id") + f"{field}\n" + row * 10).encode()).status in (0, 2)


def workbook(fill):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        fill(book)
    return file.getvalue()


def sheet_of(book, name, text):
    sheet = book.add_worksheet(name)
    for number, line in enumerate(text.split("\n")):
        sheet.write_row(number, 0, line.split(","))
    return sheet


@pytest.mark.parametrize(
    ("sheets", "said"),
    [
        ({"Sector C": "id,triage\n5,A", "Sector D": "id,triage\n5,A"}, "may be another worksite"),
        ({"Sites": "id,hazards\nC-5", "Page 2": "C-6,Gas"}, "has no headings"),
    ],
)
def test_sheets_never_merge_or_lose_sites(check, in_process, sheets, said):
    assert said in check(workbook(lambda book: [sheet_of(book, *each) for each in sheets.items()]))


def test_rows_of_another_sheet_are_read_or_their_hazards_quoted(run, in_process):
    sheets = {"Sites": "id,hazards\nC-5", "Listas": "id,hazards\nC-6,Gas", "more": "Hazard,_parent_index\nChlorine,1"}
    _, out, err = run("check -", stdin=workbook(lambda book: [sheet_of(book, *each) for each in sheets.items()]))
    assert [json.loads(line) for line in out.splitlines()] == [C5, C6 | {"hazards": ["Gas"]}]
    assert '"Chlorine 1" may be a hazard' in err


def test_a_heading_merged_above_others_is_about_them(run, in_process):
    def fill(book):
        sheet = sheet_of(book, "Sites", "\nid,Type,Detail,Sent,Complete\nC-5,dogs,open shaft,yes,yes")
        sheet.merge_range("B1:C1", "Hazards")
        sheet.merge_range("D1:E1", "Paperwork")
        sheet.write_comment("A3", "Ask Ana")
        sheet.insert_textbox("G3", "Gas leak")

    _, out, err = run("check -", stdin=workbook(fill))
    assert json.loads(out) == C5 | {"hazards": ["dogs", "open shaft"]}
    assert '"Ask Ana"' in err
    assert '"Gas leak"' in err


def test_a_form_may_have_a_box_for_each_digit(check, in_process):
    def fill(book):
        text = "Sector Assessment\nE.1 Sector,C\nNº,,,,Street\n1,1,2,,High St\n2,,6,,Low St"
        sheet_of(book, "Form", text).merge_range("B3:D3", "Worksite ID")

    assert [mark["id"] for mark in check(workbook(fill))] == ["C-12", "C-6"]


def test_a_tick_under_a_hazard_s_name_paints_the_name(check):
    found = check("id,Gas,Asbestos\nC-5,x,no\nC-6,,yes", "--column Gas=hazards --column Asbestos=hazards")
    assert found == [C5 | {"hazards": ["Gas"]}, C6 | {"hazards": ["Asbestos"]}]
