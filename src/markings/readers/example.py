"""Starter lists, with our own headings, to fill in."""

import csv
import io

from markings.problems import InputError, quote, suggest

_EXAMPLES = {
    "worksite": """id,team,asr,date,hazards,triage,arrow,complete,missing,rescued,recovered,note
C-5,AUS-1,2,19Oct,Asbestos,B,,,,,,
C-5,TUR-2,3,19Oct,,,,,,,,
C-12b,SGP-1,2,19Oct,Gas leak in basement; Loose roof,B,right,,2,,,Enter from side 2""",
    "victim": "kind,entries,arrow\nvictim,L-2 D-1 L-1,down\nvictim,D-1,",
    "rcm": "kind,status,team,date,cleared_team,cleared_date\n"
    "rcm,clear,AUS-1,07Jul,,\nrcm,deceased,AUS-1,07Jul,GER-2,09Jul",
    "tag": "id,template,related,place,count\n"
    "PM44-0001-A,body,PM44-0002-A,Hall 2,\nPM44-0001-A,bag,,,\nAM31-0001,file,,,5",
    "victim-tag": "kind,worksite,number,count\nvictim-tag,C-5,1,3",
    "area": "kind,text,arrow\narea,Market Street 12,right",
    "side": "kind,side\nside,1\nside,2",
    "quadrant": "kind,quadrant\nquadrant,A\nquadrant,E",
    "floor": "kind,floor\nfloor,0\nfloor,1\nfloor,-1",
    "cordon": "kind,zone\ncordon,work\ncordon,hazard",
    "signals": "kind,language\nsignals,en\nsignals,es",
    "guide": "kind,edition,language\nguide,2020,en",
}


def example(kind: str, suffix: str) -> bytes:
    if kind not in _EXAMPLES:
        raise InputError(f"{quote(kind)} is not a kind of mark. {suggest(kind, _EXAMPLES)}")
    if suffix == ".csv":
        return (_EXAMPLES[kind] + "\n").replace("\n", "\r\n").encode("utf-8-sig")  # Excel needs the BOM to save UTF-8
    if suffix != ".xlsx":
        raise InputError(f"{quote(suffix)} is not a format for a starter list. End the name with .xlsx or .csv.")
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet(kind)
        # Text columns, so that the spreadsheet does not turn 1-1 into a date.
        text, heading = book.add_format({"num_format": "@"}), book.add_format({"bold": True, "bottom": 1})
        for index, column in enumerate(zip(*csv.reader(_EXAMPLES[kind].splitlines()), strict=True)):
            sheet.set_column(index, index, max(10, *map(len, column)) + 2, text)
            for row, value in enumerate(column):
                sheet.write(row, index, value, text if row else heading)
        sheet.freeze_panes(1, 0)
    return data.getvalue()
