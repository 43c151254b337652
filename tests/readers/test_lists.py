import datetime
import io
import json
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import SAMPLES
from support.lists import as_ods, as_text, as_xls, as_xlsx

import markings
from markings.marks.kinds import KINDS
from markings.messages import collect_notices
from markings.readers import read
from markings.readers.options import Reading

ROWS = [
    ["id", "team", "asr", "date", "hazards", "triage", "complete"],
    ["C-5", "TUR-2", "3", "14Apr", "", "", "yes"],
    ["17", "SAR-10", "2", "13Apr", 'Daño, "grave"', "C", ""],
    ["c-5", "AUS-1", "2", "13Apr", "Fuga en el sótano", "B", ""],
]
MARKS = [
    {
        "kind": "worksite",
        "id": "C-5",
        "rows": [{"team": "AUS-1", "asr": 2, "date": "13Apr"}, {"team": "TUR-2", "asr": 3, "date": "14Apr"}],
        "hazards": ["Fuga en el sótano"],
        "triage": "B",
        "complete": True,
    },
    {
        "kind": "worksite",
        "id": "17",
        "rows": [{"team": "SAR-10", "asr": 2, "date": "13Apr"}],
        "hazards": ['Daño, "grave"'],
        "triage": "C",
    },
]


SAVERS = {
    **{
        name: lambda rows, name=name: as_text(rows, encoding=name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    "semicolons": lambda rows: as_text(rows, ";", end="\r"),
    "tabs": lambda rows: as_text(rows, "\t", "utf-16", "\n"),
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
}


def swapped(**changes):
    return [ROWS[0], *([changes.get("_" + cell, cell) for cell in row] for row in ROWS[1:])]


SPELLINGS = {
    "plain": ROWS,
    "titles": [["Sector C worksites"], [], ["Date", "13 April"], ROWS[0], [], *ROWS[1:], [""] * 7],
    "reordered": [row[::-1] for row in ROWS],
    "spaces": [[f" {cell}\xa0" for cell in row] for row in ROWS],
    "forms": [
        [
            "E1. Worksite ID",
            "F.1 ID Equipo /Team ID",
            "ASR Level",
            "F.2 Fecha/Date",
            "HAZARDS",
            "Triage category",
            "Complete",
        ],
        *ROWS[1:],
    ],
    "spanish": [
        ["ID área de trabajo", "Equipo", "Nivel ASR", "Fecha", "Peligros", "Triaje", "Completo"],
        *swapped(_yes="Sí", _3="ASR 3", _13Apr="13-ABR")[1:],
    ],
    "french": [
        ["chantier", "EQUIPE", "Niveau ASR", "Date", "Dangers", "Triage", "Complet"],
        *swapped(_yes="oui", _13Apr="13 avr.")[1:],
    ],
    "numbers": swapped(_17=17.0, _2=2.0, _3="3.0", _yes="x", _13Apr=datetime.date(2024, 4, 13), _14Apr="14/04/2024"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("saver", SAVERS)
def test_the_same_list_however_it_is_saved(check, in_process, saver, spelling):
    assert check(SAVERS[saver](SPELLINGS[spelling])) == MARKS


def flat(mark):
    cells = {key: value for key, value in mark.items() if not isinstance(value, dict)}
    cells |= {f"fields.{key}": value for key, value in mark.get("fields", {}).items()}
    cells |= {f"cleared {key}": value for key, value in mark.get("cleared", {}).items()}
    cells["rows"] = ["{team} {asr} {date}".format(**row) for row in mark.get("rows", ())]
    return {key: "; ".join(value) if isinstance(value, list) else value for key, value in cells.items()}


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_samples_saved_again(run, check, in_process, sample):
    out = run("check", sample).out
    assert run("check -", stdin=out.encode()).out == out
    # A list merges a worksite's stages, so it can hold only the last.
    marks = list({mark["id"] if mark["kind"] == "worksite" else n: mark for n, mark in enumerate(check(out))}.values())
    headings = list({key: None for mark in marks for key in flat(mark)})
    rows = [headings, *([flat(mark).get(key, "") for key in headings] for mark in marks)]
    for name, saver in SAVERS.items():
        if (name, sample.stem) != ("cp1252", "scripts"):
            assert check(saver(rows)) == marks, name


@pytest.mark.parametrize(
    ("data", "said"),
    [
        ("id,team,asr,date\nC-5,AUS-1,2,03/04", 'row 2, column "date": "03/04" has two readings'),
        ("id,team,asr,date\nC-5,AUS-1,2,03/04\nC-6,AUS-1,2,13/04\nC-7,AUS-1,2,04/13", "two readings"),
        (as_xlsx([["id"], [datetime.date(2024, 1, 1)]]), 'sheet "Sites", row 2, column "id": "2024-01-01" is a date'),
        *((f"id,triage\n{each},A", "is a date") for each in ("1-Jan", "01-ene", "1/1/2024", "45292", "Jan-45")),
        (
            "Numéro PM\nPM44-0025\nPM44-0026\npm44-00025",
            'row 4, column "Numéro PM": "PM44-00025" already has a body label at standard input, row 2',
        ),
        (
            "id,triage\nC-5,A\nc-5,B",
            'row 3, column "triage": C-5 has the triage "B" here, and "A" at standard input, row 2',
        ),
        ("id,asr,team,date,complete\nC-5,2,AUS-1,1Jul,yes\nC-5,3,AUS-1,2Jul,no", 'complete "no" here'),
        ("id,complete\nC-5,maybe", "not yes or no"),
        ("id,hazards\nC-5,Gas, dust", "past the last heading"),
        ('id,hazards\nC-5,"Gas\nC-6,Dust', "not closed"),
        ("id,team,equipo,asr,date\nC-5,AUS-1,GER-1,2,1Jul", "both give the team"),
        ("id,triage\n,B", "no ID"),
        ("id,team,date\nC-5,AUS-1,1Jul", "needed"),
        ("C-4,A\nid,triage\nC-5,B", "above the headings"),
        (as_xlsx([["id", "hazards"], ["C-5", "#REF!"]]), "#REF!"),
        (as_xlsx([["id", "hazards"], ["C-5", "=Z9"]]), "formula with no value"),
        ('{"kind": "side", "side": 1, "side": 2}', "twice"),
        ('{"kind": "side", "side": 1}\n{"kind": }\n{"kind": "side", "side": 5}', "line 3"),
        ("[" * 100_000, "nested"),
        ("id,note\nC-5," + "x" * 201, "201 characters"),
        ("id\n" + "C-5\n" * 260_000, "250,000 rows"),
        (as_xlsx(ROWS)[:900], "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0\0\0", "not a list"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_their_cause(check, data, said):
    assert said in check(data)


def test_all_faults_at_once(check):
    assert check("id,team,asr,date\nC-5,AUSTRALIA,9,1Jul\nC5x5,AUS-1,2,31Jun").count("Error: ") == 4


def test_date_order(check):
    data = "id,team,asr,date\nC-5,AUS-1,2,03/04\n"
    for more, option, date in (
        ("", "--day-first", "03Apr"),
        ("", "--month-first", "04Mar"),
        ("C-6,AUS-1,2,04/13", "", "04Mar"),
    ):
        assert check(data + more, option)[0]["rows"][0]["date"] == date
    (mark,) = check("id,team,asr,date\nC-5,AUS-1,3,1Jan\nC-5,AUS-1,2,31Dec")
    assert [row["date"] for row in mark["rows"]] == ["31Dec", "01Jan"]


@pytest.mark.parametrize(
    ("words", "page"),
    [
        ("Gaz kaçağı", "cp1254"),
        ("Витік газу", "cp1251"),
        ("Únik plynu, zřícení", "cp1250"),
        ("Escalier détruit à côté", "cp1252"),
        ("Διαρροή αερίου", "cp1253"),
        ("Утечка газа в подвале", "cp1251"),
    ],
)
def test_code_pages_are_read_rightly_or_refused(check, words, page):
    data = as_text([["id", "hazards"], ["C-5", words]], encoding=page)
    right = [{"kind": "worksite", "id": "C-5", "hazards": [words]}]
    found = check(data)
    assert found == right or ("--encoding" in found and page in found)
    assert check(data, f"--encoding {page}") == right


def test_korean_is_not_taken_for_thai(check):
    assert "cp949" in check(as_text([["id", "hazards"], ["C-5", "가스 누출"]], encoding="cp949"))


def test_plain_ids_and_kinds(check):
    assert [(m["kind"], m.get("id")) for m in check("pm 44 1 a\n\nC-5\nC-5/3\n")] == [
        ("tag", "PM44-0001-A"),
        ("worksite", "C-5"),
        ("victim-tag", None),
    ]
    assert check("number\nPM44-0001-A") == [{"kind": "tag", "id": "PM44-0001-A"}]
    assert check("Sector,Site\nC,5") == [{"kind": "worksite", "id": "C-5"}]


def test_mapped_and_unused_columns(run):
    status, out, err = run("check - --column Ref=id", stdin=b"Ref,GPS,Completed,Status\nC-5,1 2,yes,done")
    assert (status, json.loads(out)) == (0, {"kind": "worksite", "id": "C-5"})
    assert err.count("Note:") == 1
    assert all(name in err for name in ('"GPS"', '"Completed"', '"Status"'))
    assert "No column is headed" in run("check - --column Nope=note", stdin=b"id\nC-5").err


def test_operations_tool(check):
    headings = [
        "Worksite\nId",
        "",
        "Assessment Team Id.",
        "",
        "Date of assessment",
        "",
        "Triage\nCategory",
        "Unusual hazards at the Worksite",
        "Assigned Team ID",
        "",
    ]
    headings += [
        "ASR Level in progress",
        "Level status: in progress or complete",
        "End date of reporting period",
        "",
        "Assignment completed or in progress",
    ]
    blank = ["", "", "AAA", "00", "DD", "MMM", "", "", "AAA", "00", "", "", "DD", "MMM", ""]
    site = ["C", 5.0, "AUS", 1, 19, "Oct", "B", "Asbestos"]
    rows = [["Title"], [], [], ["E1", "", "F1"], headings, ["Sector", "Number", "Code", "No."]]
    rows += [
        [*site, "TUR", "02", 3, "Completed", 20, "Oct", "Completed"],
        [*site, "TUR", "02", 4, "In Progress", 21, "Oct", ""],
    ]
    rows += [blank, ["", 17, "SAR", 10, 7, "Jul", "C", *blank[7:]], blank]
    done = [{"team": "AUS-01", "asr": 2, "date": "19Oct"}, {"team": "TUR-02", "asr": 3, "date": "20Oct"}]
    assert check(as_xlsx(rows)) == [
        {"kind": "worksite", "id": "C-5", "rows": done, "hazards": ["Asbestos"], "triage": "B"},
        {"kind": "worksite", "id": "17", "rows": [{"team": "SAR-10", "asr": 2, "date": "07Jul"}], "triage": "C"},
    ]
    rows[6][12:14] = ["DD", "MMM"]
    assert 'row 7, column M "End date of reporting period"' in check(as_xlsx(rows))


def test_workbooks_that_swell_are_refused(check):
    data = io.BytesIO(as_xlsx(ROWS))
    with (
        zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/big.xml", "w") as member,
    ):
        for _ in range(410):
            member.write(bytes(2**20))
    assert "Unpacks to 410 MiB" in check(data.getvalue())


@pytest.mark.soak
def test_a_long_list_passes(length):
    last = length(short=10_000, full=100_000)
    Path("long.csv").write_text("id\n" + "".join(f"PM44-{n:06}\n" for n in range(1, last + 1)))
    assert markings.check("long.csv")[-1] == {"kind": "tag", "id": f"PM44-{last:06}"}


@pytest.mark.parametrize("kind", KINDS)
def test_starter_lists_are_right(run, kind):
    assert run(f"example {kind} -o list.csv").status == run(f"example {kind} -o list.xlsx").status == 0
    out = run("check list.csv").out
    assert out == run("check list.xlsx").out
    assert {json.loads(line)["kind"] for line in out.splitlines()} == {kind}
    assert run(f"example {kind} -o list.csv").status == 2


@settings(max_examples=300)
@given(
    st.sampled_from([as_text(ROWS), json.dumps(MARKS).encode()]),
    st.lists(st.tuples(st.integers(0, 170), st.binary(max_size=3)), max_size=4),
)
def test_damaged_files_give_marks_or_an_input_error(data, edits):
    for at, new in edits:
        data = data[:at] + new + data[at + 1 :]
    with collect_notices():
        try:
            assert list(read(data, "file", Reading()))
        except markings.InputError as error:
            assert str(error).startswith("file")


HEAD = "id,team,asr,date,complete\n"


@pytest.mark.parametrize(
    ("data", "status", "said"),
    [
        (f"{HEAD}C-6,AUS-1,2,19Oct,yes", 0, 'walk past, is drawn on "C-6"'),
        (f"{HEAD}C-6,AUS-1,2,19Oct,yes\nC-6,TUR-2,3,20Oct,", 2, "after it was marked complete at"),
        (f"{HEAD}C-5,AUS-1,2,10/19/2026,\nC-6,GER-1,2,03.04.2026,", 2, "two readings"),
        (f"{HEAD}C-5,AUS-1,2,10/19,\nC-6,GER-1,2,03/04,", 0, "can only be month-first"),
        (f"{HEAD}C-5,JPN-1,2,26/10/19,", 0, "year last"),
        ("PM44-0001\nPN44-0002", 2, '"PN44-0002" may be a mistyped'),
        ("C-6\nC-06", 0, "differ only by a zero"),
        ("id,Notes\nC-6,ask Ana", 0, "painted under the box"),
        ("ID,N° chantier\n1,C-6", 0, 'not used: "ID"'),
        ("id,Team,Team,asr,date\nC-6,AUS-1,GER-1,2,1Jul", 2, "column C: This and column B"),
        ("id,hazards\nC-6,Daño en el sótano".encode("mac-roman"), 2, "mac-roman"),
        ('{"kind": "tag", "id": "PM44-0001", "related": ["pm44-1"]}', 0, "related to itself"),
    ],
)
def test_a_doubtful_list_is_never_silent(run, data, status, said):
    result = run("check -", stdin=data if isinstance(data, bytes) else data.encode())
    assert result.status == status
    assert said in result.err
