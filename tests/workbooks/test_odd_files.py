"""Workbooks as careless programs write them, and files that only pass for workbooks."""

import io
import json
import struct
import zipfile

import pytest
import xlsxwriter
import xlwt
from support.lists import as_ods, as_xls, as_xlsb

ROWS = [["id", "missing", "Weight"], ["C-5", 3, 77]]
C5 = {"kind": "worksite", "id": "C-5", "missing": 3}


def xlsx(rows=ROWS, code="General"):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row, book.add_format({"num_format": code}))
    return data.getvalue()


def repacked(data, rename=lambda name: name, old=b"", new=b""):
    """A zip with its members renamed, or left out where `rename` gives nothing, and with `old` replaced in them."""
    source, result = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    assert any(old in source.read(name) for name in source.namelist())
    with zipfile.ZipFile(result, "w") as archive:
        for name in filter(rename, source.namelist()):
            member = zipfile.ZipInfo()
            member.filename = rename(name)
            archive.writestr(member, source.read(name).replace(old, new) if old else source.read(name))
    return result.getvalue()


def with_wrong_string_count(data):
    """An XLS file whose SST record promises more strings than it has."""
    counts = struct.pack("<II", 4, 4)
    assert data.count(counts + b"\2\0\0id") == 1
    return data.replace(counts + b"\2\0\0id", struct.pack("<II", 9, 9) + b"\2\0\0id")


def with_own_format_14():
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S")
    for number, row in enumerate(ROWS):
        for column, value in enumerate(row):
            sheet.write(number, column, value, xlwt.easyxf(num_format_str='0" "'))
    book.save(data)
    own_format, its_use = b'\xa5\0\4\0\0000" "', b"\xa5\0\1\0"
    assert own_format in data.getvalue()
    return data.getvalue().replace(own_format, b"\x0e" + own_format[1:]).replace(its_use, b"\x0e" + its_use[1:])


AS_SHOWN = {
    "backslashes": lambda: repacked(xlsx(), lambda name: name.replace("/", "\\")),
    "capitals": lambda: repacked(xlsx(), str.upper),
    "no styles": lambda: repacked(xlsx(), lambda name: "styles" not in name and name),
    "NaN": lambda: repacked(xlsx(code="0.0"), old=b"<v>77<", new=b"<v>NaN<"),
    "duration": lambda: repacked(xlsx(), old=b"><v>77<", new=b' t="d"><v>PT6H0M0.000S<'),
    "no such string": lambda: repacked(xlsx(), old=b"><v>77<", new=b' t="s"><v>77<'),
    "no such date": lambda: repacked(
        as_ods(ROWS), old=b'"string"><text:p>77', new=b'"date" office:date-value="20260-1-1"><text:p>77'
    ),
    "own format": with_own_format_14,
}


@pytest.mark.parametrize("name", AS_SHOWN)
def test_an_odd_workbook_is_read_as_it_is_shown(run, name):
    _, out, err = run("check -", stdin=AS_SHOWN[name]())
    assert json.loads(out) == C5
    assert "Only the values" not in err


@pytest.mark.parametrize("make", [lambda: as_xlsb(ROWS), lambda: with_wrong_string_count(as_xls(ROWS))])
def test_where_only_values_can_be_read_a_note_says_so(run, make):
    _, out, err = run("check -", stdin=make())
    assert json.loads(out) == C5
    assert "Only the values in this workbook can be read" in err


def test_a_value_that_is_none_is_refused_at_its_cell_if_it_is_used(run):
    err = run("check -", stdin=repacked(xlsx(), old=b'<v>3</v></c><c r="C2', new=b'<v>NaN</v></c><c r="C2')).err
    assert 'row 2, column "missing": This cell holds "nan", which is no value' in err


def test_a_format_does_not_change_a_whole_number(run):
    rows = [["sector", "worksite", "missing"], ["C", 5, 0]]
    out = run("check -", stdin=xlsx(rows, '0.00;-0.00;"-"')).out
    assert json.loads(out) == C5 | {"missing": 0}


def renamed_stream(name):
    """An OLE file whose one stream has this name. An entry has 64 bytes for the name, and then its length."""

    def entry(name):
        return struct.pack("<64sH", name.encode("utf-16-le"), 2 * len(name) + 2)

    return as_xls(ROWS).replace(entry("Workbook"), entry(name))


def encrypted_ods():
    sealed = b"><manifest:encryption-data/></manifest:file-entry>"
    data = repacked(as_ods(ROWS), old=b'"text/xml"/>', new=b'"text/xml"' + sealed)
    return repacked(data, old=b"<office:body>", new=b"\x93\0\xe1<<")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (encrypted_ods, "Has a password"),
        (lambda: as_xls(ROWS).replace(b"\xe1\0\2\0\xb0\4", b"\x2f\0\2\0\1\0"), "Has a password"),  # a FilePass record
        (lambda: renamed_stream("EncryptedPackage"), "Has a password"),
        (lambda: renamed_stream("WordDocument"), "not a workbook"),
        (lambda: repacked(xlsx(), lambda name: "docProps" in name and name), "not a workbook"),
        (lambda: b"\xef\xbb\xbf\r\n<table><tr><td>id</td></tr></table>", "Is a web page"),
        (lambda: "<!DOCTYPE html><html>".encode("utf-16"), "Is a web page"),
        (lambda: b'<?xml version="1.0"?>\n<Workbook/>', "Is an XML file"),
        (lambda: xlsx()[:-200], "Is damaged"),
        (lambda: as_xls(ROWS)[:700], "Is damaged"),
    ],
)
def test_a_file_that_cannot_be_opened_is_refused_with_its_true_cause(run, make, cause):
    status, _, err = run("check -", stdin=make())
    assert status == 2
    assert cause in err
