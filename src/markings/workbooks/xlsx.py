"""Office Open XML workbooks, or SpreadsheetML (ECMA-376 Part 1, 18).

The file is a zip of XML *parts*, which name one another through *relationships*. Elements are matched in any
namespace, since the Transitional and Strict forms of the format have different ones.
"""

import posixpath
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

from markings.workbooks.format_codes import GENERAL
from markings.workbooks.formats import BUILT_IN, DATE_AND_TIME, EPOCH_1900, EPOCH_1904, show_number, show_text
from markings.workbooks.package import Package
from markings.workbooks.sheet import (
    MAX_COLUMN_SPAN,
    MAX_FORMULA_LENGTH,
    MAX_REFERENCE_LENGTH,
    TOTAL_FORMULA,
    VALUE_FAULTS,
    Builder,
    CellRange,
    Sheet,
    column_index,
    unreadable,
    with_details,
)

_TRUE = ("1", "true")  # the two ways to write it in XML Schema
_LAST_ROW = 2**20
_MAX_COLUMN_LETTERS = 3  # the last column is XFD

_CELL_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]{0,7})")  # such as B7 or $B$7, or B for the whole column
# A range that names its sheet, such as 'Pick lists'!$A$2:$B$9.
_RANGE_IN_SHEET = re.compile(r"=?'?(?P<sheet>.+?)'?!\$?(?P<first>[A-Z]{1,3})\$?\d*(?::\$?(?P<last>[A-Z]{1,3}))?")
_ESCAPED_CHARACTER = re.compile("_x([0-9A-Fa-f]{4})_")


class _Relationship(NamedTuple):
    """A link from one part to another."""

    type: str  # the last word of its URI, such as "worksheet"
    part: str  # the path of its target in the zip


class _Style(NamedTuple):
    """What is needed of a cell format, <xf>."""

    format_code: str
    struck: bool


class _Text(NamedTuple):
    """The text of a string or a cell."""

    text: str
    struck: bool  # whether any run of it is struck through by a font of its own


_DEFAULT_STYLE = _Style(GENERAL, struck=False)


def read(package: Package, builder: Builder) -> None:
    """Add each worksheet of an XLSX file to the builder. Other kinds of sheet, such as charts, are passed over."""
    workbook_part = _find_workbook_part(package)
    workbook = package.parse(workbook_part)
    relationships = _read_relationships(package, workbook_part)
    parts_by_type = {each.type: each.part for each in relationships.values() if package.has(each.part)}
    reader = _Reader(package, builder, workbook, parts_by_type)
    for element in workbook.iterfind("{*}sheets/{*}sheet"):
        relationship = relationships[_relationship_id(element)]
        if relationship.type == "worksheet":
            sheet = Sheet(element.attrib["name"], visible=element.get("state", "visible") == "visible")
            reader.read_sheet(sheet, relationship.part)


def _find_workbook_part(package: Package) -> str:
    """Return the path that the package gives for its main part, or else the usual one."""
    for relationship in _read_relationships(package, "").values():
        if relationship.type == "officeDocument":
            return relationship.part
    return "xl/workbook.xml"


def _read_relationships(package: Package, part: str) -> dict[str, _Relationship]:
    """Return a part's relationships by their IDs. The part "" stands for the whole package."""
    folder, name = posixpath.split(part)
    try:
        root = package.parse(posixpath.join(folder, "_rels", f"{name}.rels"))
    except KeyError:  # it has none
        return {}
    relationships = {}
    for element in root:
        relationship_type = element.attrib["Type"].rpartition("/")[2]
        # A target is relative to the part's folder, unless it starts with a slash.
        target = posixpath.normpath(posixpath.join(folder, element.attrib["Target"].replace("\\", "/")))
        relationships[element.attrib["Id"]] = _Relationship(relationship_type, target.lstrip("/"))
    return relationships


def _relationship_id(element: Element) -> str:
    """Return an element's r:id attribute, in any namespace. Raise KeyError if it has none."""
    for name, value in element.attrib.items():
        if name.endswith("}id"):
            return value
    raise KeyError("r:id")


def _local_name(element: Element) -> str:
    """Return an element's tag without its namespace."""
    return element.tag.rpartition("}")[2]


def _is_struck(font: Element | None) -> bool:
    """Return whether a <font>, or a run's properties <rPr>, strikes text through."""
    if font is None:
        return False
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val", "1") in _TRUE


def _read_string(item: Element) -> _Text:
    """Return a shared string <si> or an inline string <is>: its text <t> and runs <r>, without phonetic runs <rPh>."""
    pieces = []
    struck = False
    for child in item:
        name = _local_name(child)
        if name == "t":
            pieces.append(child.text or "")
        elif name == "r":
            pieces.append(child.findtext("{*}t") or "")
            if _is_struck(child.find("{*}rPr")):
                struck = True
    return _Text(_unescape("".join(pieces)), struck)


def _unescape(text: str) -> str:
    """Return the text with each escape such as _x000D_ replaced by its character (ST_Xstring)."""
    if "_x" not in text:  # as in nearly every cell, and this test is quicker than the search
        return text
    return _ESCAPED_CHARACTER.sub(lambda escape: chr(int(escape[1], 16)), text)


def _parse_range(reference: str) -> CellRange:
    """Return the cells of a reference such as B2:D9, B2 or B:D."""
    corners = _CELL_REFERENCE.findall(reference)
    left, top = corners[0]
    right, bottom = corners[-1]
    return CellRange(int(top or 1), column_index(left), int(bottom or _LAST_ROW), column_index(right))


def _read_shared_strings(package: Package, part: str) -> Iterator[_Text]:
    """Yield each item of the shared string table, which cells refer to by index."""
    for _, element in iterparse(package.open(part)):
        if _local_name(element) == "si":
            yield _read_string(element)
            element.clear()


def _read_styles(package: Package, part: str) -> dict[str, _Style]:
    """Return each cell format by its index, written as it is in a cell's `s` attribute."""
    root = package.parse(part)
    format_codes = dict(BUILT_IN)
    for number_format in root.iterfind("{*}numFmts/{*}numFmt"):
        format_codes[int(number_format.attrib["numFmtId"])] = number_format.get("formatCode", GENERAL)
    struck_fonts = {index for index, font in enumerate(root.iterfind("{*}fonts/{*}font")) if _is_struck(font)}

    styles = {}
    for index, cell_format in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        format_id = int(cell_format.get("numFmtId", 0))
        font_id = int(cell_format.get("fontId", 0))
        styles[str(index)] = _Style(format_codes.get(format_id, GENERAL), struck=font_id in struck_fonts)
    return styles


def _is_set(workbook: Element, tag: str, attribute: str) -> bool:
    """Return whether a child of <workbook> with this tag has the attribute, and it is true."""
    return any(element.get(attribute) in _TRUE for element in workbook.iterfind("{*}" + tag))


class _Reader:
    """Reads worksheets, with what they all share: the workbook's strings, styles, defined names and epoch."""

    def __init__(self, package: Package, builder: Builder, workbook: Element, parts_by_type: dict[str, str]) -> None:
        self._package = package
        self._builder = builder
        self._shared_strings: list[_Text] = []
        if "sharedStrings" in parts_by_type:
            self._shared_strings = list(_read_shared_strings(package, parts_by_type["sharedStrings"]))
        self._styles: dict[str, _Style] = {}
        if "styles" in parts_by_type:
            self._styles = _read_styles(package, parts_by_type["styles"])
        self._defined_names = {
            element.get("name"): element.text or "" for element in workbook.iterfind(".//{*}definedName")
        }
        self._epoch = EPOCH_1904 if _is_set(workbook, "workbookPr", "date1904") else EPOCH_1900
        # A program that cannot calculate writes 0 for each result, and asks the spreadsheet to put that right.
        self._zero_is_no_result = _is_set(workbook, "calcPr", "fullCalcOnLoad")

    def read_sheet(self, sheet: Sheet, part: str) -> None:
        """Fill the sheet from its worksheet part, and add it to the builder."""
        row_number = 0
        for _, element in iterparse(self._package.open(part)):
            match _local_name(element):
                case "row":
                    row_number = int(element.get("r") or row_number + 1)  # a row need not give its number
                    self._read_row(sheet, row_number, element)
                    element.clear()  # or the whole sheet's XML would stay in memory
                case "mergeCell":
                    self._builder.add_merge(_parse_range(element.attrib["ref"]))
                case "col" if element.get("hidden") in _TRUE:
                    start = int(element.attrib["min"]) - 1  # min and max count from 1
                    stop = min(int(element.attrib["max"]), start + MAX_COLUMN_SPAN)
                    sheet.hidden_columns.update(range(start, stop))
                case "formula1":
                    self._read_validation_formula(element)
        for relationship in _read_relationships(self._package, part).values():
            if not self._package.has(relationship.part):
                continue
            if relationship.type == "table":
                self._read_table(relationship.part)
            elif relationship.type in ("comments", "drawing"):
                self._read_comments(sheet, relationship.part)
        self._builder.finish_sheet(sheet)

    def _read_validation_formula(self, element: Element) -> None:
        """Note where a <dataValidation> takes its choices from, if that is a range in a named sheet."""
        formula = "".join(element.itertext())[:MAX_REFERENCE_LENGTH]
        reference = self._defined_names.get(formula.lstrip("="), formula)
        source = _RANGE_IN_SHEET.match(reference[:MAX_REFERENCE_LENGTH])
        if source:
            sheet_name = source["sheet"].replace("''", "'")
            self._builder.add_choices(sheet_name, source["first"], source["last"])

    def _read_table(self, part: str) -> None:
        """Mark the last row of a table, if that is its totals row."""
        table = self._package.parse(part)
        if int(table.get("totalsRowCount", 0)):
            self._builder.mark_totals_row(_parse_range(table.attrib["ref"]).bottom)

    def _read_comments(self, sheet: Sheet, part: str) -> None:
        """Give the sheet the comments, or the text boxes <txBody>, in a part."""
        for element in self._package.parse(part).iter():
            if _local_name(element) in ("comment", "txBody"):
                sheet.add_comment("".join(element.itertext()))

    def _read_row(self, sheet: Sheet, row_number: int, row: Element) -> None:
        if row.get("hidden") in _TRUE or row.get("ht") == "0":  # ht is its height
            sheet.hidden_rows.add(row_number)
        column = -1
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")[:_MAX_COLUMN_LETTERS]
            column = column_index(letters) if letters else column + 1  # a cell need not give its reference
            if len(cell) == 0:  # it has only a style
                continue
            style = self._styles.get(cell.get("s", "0"), _DEFAULT_STYLE)
            try:
                text, has_struck_run = self._read_cell(cell, style.format_code)
            except VALUE_FAULTS:
                text, has_struck_run = unreadable("".join(cell.itertext())), False
            self._builder.add_cell(row_number, column, text)
            if text and (has_struck_run or style.struck):
                sheet.struck_rows.add(row_number)

    def _read_cell(self, cell: Element, format_code: str) -> _Text:
        """Return what a cell <c> shows, from its inline string <is>, or from its value <v> and formula <f>."""
        children = {_local_name(child): child for child in cell}
        cell_type = cell.get("t", "n")
        value = ""
        if "v" in children:
            value = children["v"].text or ""

        if "is" in children:
            string = _read_string(children["is"])
            return _Text(show_text(string.text, format_code), string.struck)
        if cell_type == "s" and value:
            string = self._shared_strings[int(value)]
            return _Text(show_text(string.text, format_code), string.struck)
        if "f" not in children:
            return _Text(self._show_value(cell_type, value, format_code), False)

        formula = children["f"].text or ""
        if self._has_result(cell_type, value, has_value_element="v" in children):
            text = self._show_value(cell_type, value, format_code)
        else:
            text = with_details(f"={formula[:MAX_FORMULA_LENGTH]}", flaw="uncalculated")
        if TOTAL_FORMULA.match(formula):
            text = with_details(text, sums=True)
        return _Text(text, False)

    def _has_result(self, cell_type: str, value: str, *, has_value_element: bool) -> bool:
        """Return whether the value in a cell with a formula was really calculated."""
        if not value:
            return cell_type == "str" and has_value_element  # the formula gave empty text
        is_zero = cell_type == "n" and value == "0"
        return not (is_zero and self._zero_is_no_result)

    def _show_value(self, cell_type: str, value: str, format_code: str) -> str:
        """Return a value as it is shown, by its cell's type (ST_CellType)."""
        if not value:
            return ""
        match cell_type:
            case "e":
                return with_details(value, flaw="error")
            case "b":
                return "TRUE" if value in _TRUE else "FALSE"
            case "d":
                return self._show_iso_date(value, format_code)
            case "n":
                return show_number(float(value), format_code, self._epoch)
        return show_text(_unescape(value), format_code)  # "str": text that a formula gave

    def _show_iso_date(self, value: str, format_code: str) -> str:
        """Return a date or time that is stored in ISO 8601 form, as its serial number would be shown."""
        if "-" not in value:  # a time alone
            value = f"{self._epoch:%Y-%m-%d}T{value}"
        moment = datetime.fromisoformat(value).replace(tzinfo=None)
        serial = (moment - self._epoch) / timedelta(days=1)
        if format_code == GENERAL:
            format_code = DATE_AND_TIME
        return show_number(serial, format_code, self._epoch)
