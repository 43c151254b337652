"""Rows, saved by programs that are not ours."""

import csv
import datetime
import io
import struct
import zipfile

import openpyxl
import xlwt
from odf import opendocument, table, text


def as_text(rows, separator=",", encoding="utf-8", end="\r\n"):
    data = io.StringIO()
    csv.writer(data, delimiter=separator, lineterminator=end).writerows(rows)
    return data.getvalue().encode(encoding)


def as_xlsx(rows, title="Sites"):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.title = title
    for row in rows:
        book.active.append([cell if cell != "" else None for cell in row])
    book.create_sheet("Read me").append(["Fill in the first sheet."])
    book.save(data)
    return data.getvalue()


def as_xls(rows):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sites")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(
                r, c, cell, xlwt.easyxf(num_format_str="D-MMM" if isinstance(cell, datetime.date) else "General")
            )
    book.save(data)
    return data.getvalue()


def as_ods(rows):
    book, sheet, data = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sites"), io.BytesIO()
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row or [""]:
            dated = isinstance(value, datetime.date)
            line.addElement(
                cell := table.TableCell(valuetype="date", datevalue=value)
                if dated
                else table.TableCell(valuetype="string")
            )
            cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    book.write(data)
    return data.getvalue()


def as_xlsb(rows):
    """No program at hand writes XLSB, so these are the fewest records of [MS-XLSB] that make a workbook."""

    def record(kind, body=b""):
        assert len(body) < 128
        kind_bytes = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
        return bytes([*kind_bytes, len(body)]) + body

    def wide(string):
        return struct.pack("<I", len(string)) + string.encode("utf-16-le")

    cells = b""
    for number, row in enumerate(rows):
        cells += record(0, struct.pack("<I13x", number))  # BrtRowHdr
        for column, value in enumerate(row):
            place = struct.pack("<II", column, 0)
            if isinstance(value, str):
                cells += record(6, place + wide(value))  # BrtCellSt
            else:
                cells += record(5, place + struct.pack("<d", value))  # BrtCellReal
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))  # BrtWsDim
    sheet = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Sites"))  # BrtBundleSh
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    types = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("_rels/.rels", link.format(f"{types}/officeDocument", "xl/workbook.bin"))
        archive.writestr("xl/workbook.bin", record(131) + record(143) + sheet + record(144) + record(132))
        archive.writestr("xl/_rels/workbook.bin.rels", link.format(f"{types}/worksheet", "worksheets/sheet1.bin"))
        archive.writestr(
            "xl/worksheets/sheet1.bin", record(129) + size + record(145) + cells + record(146) + record(130)
        )
    return data.getvalue()
