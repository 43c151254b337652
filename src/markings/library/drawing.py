"""Checking and drawing, which record nothing."""

import os
from pathlib import Path
from typing import Any, Unpack

from markings import documents
from markings.library.calls import Marks, notices_as_warnings, work_of
from markings.library.options import Options


def check(marks: Marks, **options: Unpack[Options]) -> list[dict[str, Any]]:
    """Return the marks, tidied.

    `marks` is a mark as a dict, a list of them, or the path of a list. `options` are those of the command line, such
    as fit="a4". Raises InputError with every fault.
    """
    with notices_as_warnings():
        work = work_of(marks, options)
        work.check()
        return [parsed.mark.tidy() for parsed in work.marks]


def render(marks: Marks, format: str = "pdf", **options: Unpack[Options]) -> bytes:
    """Return one file's bytes: a PDF of all the marks, or one page as "svg", "png" or "dxf". Records nothing.

    `marks` and `options` are as for `check`.
    """
    with notices_as_warnings():
        files = documents.render_files(work_of(marks, options), documents.check_format(format))
        return documents.only_file_bytes(files)


def save(marks: Marks, path: str | os.PathLike[str], **options: Unpack[Options]) -> list[Path]:
    """Write the marks in the format that the path ends in, and return the files written. Records nothing.

    `marks` and `options` are as for `check`. Several pages of SVG, PNG or DXF become numbered files.
    """
    with notices_as_warnings():
        files = documents.render_files(work_of(marks, options), documents.format_of(Path(path)))
        return documents.save(files, Path(path))
