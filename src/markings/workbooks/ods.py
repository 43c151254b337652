"""OpenDocument spreadsheets (ODF 1.3, Part 3).

A cell has its value in attributes, and the text that it shows in paragraphs. So no number format is worked out here:
a *data style*, as ODF calls one, is read only to learn which parts of the value the text shows.
"""

import re
from collections.abc import Iterator
from datetime import datetime
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from markings.workbooks.format_dates import date_cell
from markings.workbooks.formats import show_general
from markings.workbooks.sheet import (
    MAX_COLUMN_SPAN,
    MAX_FORMULA_LENGTH,
    MAX_REFERENCE_LENGTH,
    TOTAL_FORMULA,
    VALUE_FAULTS,
    Builder,
    CellRange,
    HasPassword,
    Sheet,
    unreadable,
    with_details,
)

# Namespaces, as ElementTree writes them before a name.
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_CALCEXT = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"  # LibreOffice's own

# The condition of a drop-down list, such as cell-content-is-in-list([$'Pick lists'.$A$2:.$B$9]).
_IS_IN_LIST = re.compile(
    r"is-in-list\(\[\$?'?(?P<sheet>.+?)'?\.\$?(?P<first>[A-Z]{1,3})\$?\d*(?::[^.]*\.\$?(?P<last>[A-Z]{1,3}))?"
)
_MANIFEST = "META-INF/manifest.xml"
_WHITE_SPACE = {"s": " ", "tab": "\t", "line-break": "\n"}  # by the element that stands for it
_MAX_COLUMNS = 16_384
_MAX_STYLE_DEPTH = 10  # so that styles that are each other's parents cannot loop

# The names of the elements in a data style, such as "day" and "month". None means that a cell has no data style.
_DataStyle = set[str] | None


def read(archive: ZipFile, builder: Builder) -> None:
    """Add each table of an ODS file to the builder, as a sheet. Raise HasPassword if it is encrypted."""
    if _MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_MANIFEST):
        raise HasPassword
    reader = _Reader(builder)
    for part in ("styles.xml", "content.xml"):  # in this order, since the content uses the styles
        if part not in archive.namelist():
            continue
        for event, element in iterparse(archive.open(part), ("start", "end")):
            if event == "start":
                reader.start_element(element)
            else:
                reader.end_element(element)


def _local_name(name: str) -> str:
    """Return the name of an element or attribute without its namespace."""
    return name.rpartition("}")[2]


def _count(element: Element, attribute: str) -> int:
    """Return a count of repeats or of spanned cells, which is at least 1."""
    return max(1, int(element.get(_TABLE + attribute, 1)))


def _is_hidden(row_or_column: Element) -> bool:
    return row_or_column.get(_TABLE + "visibility", "visible") != "visible"


def _paragraph_text(paragraph: Element) -> str:
    return "".join(_text_pieces(paragraph))


def _text_pieces(element: Element) -> Iterator[str]:
    """Yield the text within an element in order, without that of comments, <office:annotation>."""
    yield element.text or ""
    for child in element:
        name = _local_name(child.tag)
        if name in _WHITE_SPACE:
            yield _WHITE_SPACE[name]
        elif name != "annotation":
            yield from _text_pieces(child)
        yield child.tail or ""


class _Reader:
    """Takes the elements of a document as they are parsed, and gives the builder its sheets."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._styles: dict[str | None, dict[str, str]] = {}  # each one's properties, by its name
        self._data_styles: dict[str | None, set[str]] = {}
        # These three belong to the table that is being read.
        self._sheet = Sheet("")
        self._next_row = 1
        self._column_styles: list[str | None] = []  # the name of each column's default cell style

    def start_element(self, element: Element) -> None:
        """Begin a sheet if the element is a table. Only its attributes have been parsed so far."""
        if _local_name(element.tag) != "table":
            return
        display = self._style_property(element.get(_TABLE + "style-name"), "display")
        self._sheet = Sheet(element.get(_TABLE + "name", ""), visible=display != "false")
        self._next_row = 1
        self._column_styles = []

    def end_element(self, element: Element) -> None:
        """Take what is needed from an element that has been parsed whole."""
        name = _local_name(element.tag)
        if name == "table-row":
            self._read_row(element)
            element.clear()  # or the whole sheet's XML would stay in memory
        elif name in ("annotation", "custom-shape", "text-box"):
            paragraphs = element.iterfind(_TEXT + "p")
            self._sheet.add_comment(" ".join(map(_paragraph_text, paragraphs)))
        elif name == "table-column":
            self._read_column(element)
        elif name == "table":
            self._builder.finish_sheet(self._sheet)
        elif name == "style":
            self._read_style(element)
        elif name.endswith("-style"):  # such as <number:date-style>
            self._data_styles[element.get(_STYLE + "name")] = {_local_name(child.tag) for child in element}
        elif name == "content-validation":
            self._read_validation(element)

    def _read_style(self, style: Element) -> None:
        """Keep the attributes of a <style:style> and of all its children together, as its properties."""
        properties = {}
        for element in style.iter():
            for name, value in element.attrib.items():
                properties[_local_name(name)] = value
        self._styles[style.get(_STYLE + "name")] = properties

    def _style_property(self, style_name: str | None, property_name: str) -> str | None:
        """Return a property of a style or of its nearest parent that has it, or None if none has."""
        for _ in range(_MAX_STYLE_DEPTH):
            properties = self._styles.get(style_name)
            if not properties:
                return None
            if property_name in properties:
                return properties[property_name]
            style_name = properties.get("parent-style-name")
        return None

    def _read_validation(self, validation: Element) -> None:
        """Note where a drop-down list takes its choices from, if that is a range in a named sheet."""
        condition = validation.get(_TABLE + "condition", "")
        source = _IS_IN_LIST.search(condition[:MAX_REFERENCE_LENGTH])
        if source:
            self._builder.add_choices(source["sheet"], source["first"], source["last"])

    def _read_column(self, column: Element) -> None:
        """Note the default cell style of a <table:table-column>, which may stand for many, and whether it is hidden."""
        first = len(self._column_styles)
        count = min(_count(column, "number-columns-repeated"), _MAX_COLUMNS - first)
        self._builder.spend(count // 100)  # a hundred columns are charged as one cell
        self._column_styles += [column.get(_TABLE + "default-cell-style-name")] * count
        if _is_hidden(column):
            self._sheet.hidden_columns.update(range(first, first + min(count, MAX_COLUMN_SPAN)))

    def _read_row(self, row: Element) -> None:
        """Add the cells of a <table:table-row>. It may stand for many equal rows, and a cell for many equal cells."""
        row_numbers = range(self._next_row, self._next_row + _count(row, "number-rows-repeated"))
        self._next_row = row_numbers.stop
        next_column = 0
        filled = False
        struck = False
        for cell in row:
            columns = range(next_column, next_column + _count(cell, "number-columns-repeated"))
            next_column = columns.stop
            if _local_name(cell.tag) != "table-cell":  # a <table:covered-table-cell>, which a merge hides
                continue
            style_name = self._cell_style_name(cell, row, columns.start)
            try:
                text = self._show_cell(cell, style_name)
            except VALUE_FAULTS:
                text = unreadable("".join(cell.itertext()))
            if text:
                self._add_cells(cell, row_numbers, columns, text)
                filled = True
                struck = struck or self._is_struck(cell, style_name)
        if filled and _is_hidden(row):  # an empty row may be repeated a million times
            self._sheet.hidden_rows.update(row_numbers)
        if struck:
            self._sheet.struck_rows.update(row_numbers)

    def _cell_style_name(self, cell: Element, row: Element, column: int) -> str | None:
        """Return the name of the cell's own style, or else of its row's default, or else of its column's."""
        style_name = cell.get(_TABLE + "style-name") or row.get(_TABLE + "default-cell-style-name")
        if style_name:
            return style_name
        if column < len(self._column_styles):
            return self._column_styles[column]
        return None

    def _add_cells(self, cell: Element, row_numbers: range, columns: range, text: str) -> None:
        """Add the text in every place that the cell is repeated in, and its merge if it spans others."""
        self._builder.check_room(len(row_numbers) * len(columns))  # at once, as a few bytes can ask for billions
        rows_spanned = _count(cell, "number-rows-spanned")
        columns_spanned = _count(cell, "number-columns-spanned")
        for row_number in row_numbers:
            for column in columns:
                self._builder.add_cell(row_number, column, text)
        if rows_spanned > 1 or columns_spanned > 1:
            top = row_numbers.start
            left = columns.start
            self._builder.add_merge(CellRange(top, left, top + rows_spanned - 1, left + columns_spanned - 1))

    def _is_struck(self, cell: Element, style_name: str | None) -> bool:
        """Return whether the cell's style, or that of any <text:span> in it, strikes text through."""
        span_styles = [span.get(_TEXT + "style-name") for span in cell.iter(_TEXT + "span")]
        for name in (style_name, *span_styles):
            for property_name in ("text-line-through-style", "text-line-through-type"):
                if self._style_property(name, property_name) not in (None, "none"):
                    return True
        return False

    def _show_cell(self, cell: Element, style_name: str | None) -> str:
        """Return what a cell shows, which is "" if it is blank."""
        paragraphs = cell.findall(_TEXT + "p")
        text = "\n".join(map(_paragraph_text, paragraphs)).strip()
        if cell.get(_CALCEXT + "value-type") == "error":
            return with_details(text or "#N/A", flaw="error")

        formula = cell.get(_TABLE + "formula")
        if formula and not paragraphs and _has_no_value(cell):
            text = with_details(formula[:MAX_FORMULA_LENGTH], flaw="uncalculated")
        else:
            data_style_name = self._style_property(style_name, "data-style-name")
            data_style = self._data_styles.get(data_style_name or "")
            text = _show_value(cell, text, data_style, has_paragraph=bool(paragraphs))
        if formula and TOTAL_FORMULA.match(formula):
            return with_details(text, sums=True)
        return text


def _has_no_value(cell: Element) -> bool:
    """Return whether a cell has no value, or only the 0 that a program writes when it cannot calculate."""
    return cell.get(_OFFICE + "value", "0") == "0" and cell.get(_OFFICE + "value-type") in (None, "float")


def _show_value(cell: Element, text: str, data_style: _DataStyle, *, has_paragraph: bool) -> str:
    """Return the text of a cell's paragraphs with the details of its value, by its office:value-type.

    A cell with no paragraph was written without its text, so its value stands for that. In one whose paragraphs are
    blank, the data style conceals the value.
    """
    value_type = cell.get(_OFFICE + "value-type")
    if value_type in ("float", "percentage", "currency"):
        number = float(cell.attrib[_OFFICE + "value"])
        if text:
            return _show_number(number, text, value_type, data_style or set())
        return _show_number_without_text(number, has_paragraph=has_paragraph)
    if value_type == "date":
        return _show_date(cell.attrib[_OFFICE + "date-value"], text, data_style)
    if value_type == "time":
        return with_details(text or cell.attrib[_OFFICE + "time-value"], dated=True)
    if value_type == "boolean" and data_style in (None, {"boolean"}):  # its text would be in the author's language
        return cell.attrib[_OFFICE + "boolean-value"].upper()
    if text:
        return text
    string = cell.get(_OFFICE + "string-value", "").strip()
    if string and has_paragraph:
        return with_details(string, flaw="concealed")
    return string


def _show_date(iso_value: str, text: str, data_style: _DataStyle) -> str:
    shows_date = data_style is None or {"day", "month"} <= data_style
    shows_time = data_style is None or "hours" in data_style
    moment = datetime.fromisoformat(iso_value)
    return date_cell(text or iso_value, moment, shows_date=shows_date, shows_time=shows_time)


def _show_number(number: float, text: str, value_type: str, data_style: set[str]) -> str:
    """Return a number's text as `formatted`, or the number in full if no data style chose that text."""
    general = show_general(number)
    if "fraction" in data_style:
        return with_details(general, flaw="unknown-format")
    if getattr(general, "flaw", None):
        return general
    shortened_to_fit = "E+" in text.upper() and "scientific-number" not in data_style
    unformatted = value_type == "float" and text.replace(",", ".") == general  # a comma may be the decimal point
    if shortened_to_fit or unformatted:
        return general
    return with_details(text, number=number, formatted=True)


def _show_number_without_text(number: float, *, has_paragraph: bool) -> str:
    general = show_general(number)
    if not has_paragraph:
        return general
    if number == 0:  # a zero that is not shown counts as a blank cell
        return ""
    return with_details(general, flaw="concealed")
