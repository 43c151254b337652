"""The process that opens a workbook: its bytes come on standard input, and its sheets go pickled to standard output.

A small file can describe billions of cells, so this runs apart from its caller, with a limit on its memory.
"""

import io
import pickle
import sys
from contextlib import suppress
from zipfile import ZipFile

from markings.workbooks.package import Package
from markings.workbooks.sheet import Builder, HasPassword, Sheet, TooLarge

# Exit statuses.
DAMAGED = 3
TOO_LARGE = 4
HAS_PASSWORD = 5

_MAX_MEMORY = 2**30  # bytes of address space
_ZIP_SIGNATURE = b"PK"


def sheets(data: bytes) -> list[Sheet]:
    """Return the worksheets of an XLSX, XLSB, ODS or XLS file, whose format is told from its contents.

    Raise TooLarge if it has too many rows or cells, and HasPassword if it is encrypted. A file that no reader can open
    may raise anything.
    """
    # Every workbook starts a process of its own, so only the readers that it needs are imported.
    builder = Builder()
    try:
        _read_as_shown(data, builder)
    except (MemoryError, TooLarge, HasPassword):
        raise
    except Exception:  # an odd file can raise anything
        from markings.workbooks import values_only

        builder = Builder()
        values_only.read(data, builder)
    return builder.finish_workbook()


def _read_as_shown(data: bytes, builder: Builder) -> None:
    if not data.startswith(_ZIP_SIGNATURE):
        from markings.workbooks import xls

        xls.read(data, builder)
        return
    from markings.workbooks import ods, xlsx

    archive = ZipFile(io.BytesIO(data))
    if {"content.xml", "encrypted-package"} & set(archive.namelist()):
        ods.read(archive, builder)
    else:
        xlsx.read(Package(archive), builder)


def main() -> int:
    """Read one workbook, write its sheets, and return the exit status."""
    _limit_resources()
    try:
        data = sys.stdin.buffer.read()
        pickle.dump(sheets(data), sys.stdout.buffer)
    except (MemoryError, TooLarge):
        return TOO_LARGE
    except HasPassword:
        return HAS_PASSWORD
    except BaseException:  # a damaged file can raise anything, and a panic in calamine is no Exception
        return DAMAGED
    return 0


def _limit_resources() -> None:
    """Limit this process's memory and forbid a core dump, where the system allows it."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # macOS has no limit on address space
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))


if __name__ == "__main__":
    sys.exit(main())
