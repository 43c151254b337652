"""The process that opens a workbook: its bytes on standard input, its sheets pickled on standard output."""

import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from xml.etree import ElementTree

Sheet = tuple[str, bool, list[list[object]]]  # name, whether it is visible, and rows

DAMAGED, TOO_LARGE = 3, 4
UNCALCULATED = "#FORMULA!"
_MEMORY = 3 * 2**29
_CELL = rb'<c r="([A-Z]{1,3})([0-9]{1,7})"'
_FORMULA = rb"(?:<f[^<>]*/>|<f[^<>]*>[^<]*</f>)"
_ERROR = re.compile(_CELL + rb'[^<>]* t="e"[^<>]*>' + _FORMULA + rb"?<v>([^<]*)")
_NO_VALUE = re.compile(_CELL + rb'(?![^<>]* t="str")[^<>]*>' + _FORMULA + rb"(?:<v ?/>|<v></v>)?</c>()")


def _sheets(data: bytes, max_rows: int, max_cells: int) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    unread = list(_unread_cells(data))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        own = [cell[1:] for cell in unread if cell[0] == about.name]
        height, width = (max(each) + 1 for each in zip(sheet.end or (-1, -1), *(c[:2] for c in own), strict=True))
        max_cells -= height * width
        if height > max_rows or max_cells < 0:
            raise MemoryError
        rows: list[list[object]] = [list(row) for row in sheet.to_python(skip_empty_area=False)]
        rows += [[] for _ in range(height - len(rows))]
        for row, column, error in own:
            rows[row] += [""] * (width - len(rows[row]))
            rows[row][column] = error
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            for below in rows[top + 1 : bottom + 1]:  # a cell merged downward belongs to each of its rows
                if left < min(len(below), len(rows[top])):
                    below[left] = rows[top][left]
        yield about.name, about.visible == SheetVisibleEnum.Visible, rows


def _unread_cells(data: bytes) -> Iterator[tuple[str, int, int, str]]:
    """The errors and uncalculated formulas of an XLSX file, which calamine gives as empty cells."""
    if not data.startswith(b"PK") or "xl/workbook.xml" not in (archive := zipfile.ZipFile(io.BytesIO(data))).namelist():
        return
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        xml = archive.read(f"xl/{targets[link]}")
        for pattern, sign in ((_ERROR, b't="e"'), (_NO_VALUE, b"<f")):
            for letters, row, error in pattern.findall(xml) if sign in xml else ():
                column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
                yield sheet.attrib["name"], int(row) - 1, column - 1, error.decode() or UNCALCULATED


def _main() -> int:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # macOS has no limit on address space
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    try:
        pickle.dump(list(_sheets(sys.stdin.buffer.read(), int(sys.argv[1]), int(sys.argv[2]))), sys.stdout.buffer)
    except MemoryError:
        return TOO_LARGE
    except BaseException as error:  # a panic in calamine is no Exception
        return TOO_LARGE if "limit" in str(error) else DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(_main())
