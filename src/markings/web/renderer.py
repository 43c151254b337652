"""Drawing for HTTP, within its limits."""

import io
import zipfile
from collections.abc import Iterable
from typing import NamedTuple

from markings import documents
from markings.documents import Work
from markings.media.roll import Roll
from markings.messages import InputError, Message, Problem, TooMuch
from markings.scene.items import Page
from markings.web.limits import MAX_LABELS, MAX_PIXELS


class Preview(NamedTuple):
    """One page of some work, and how many pages the work has."""

    page: Page
    page_count: int


class File(NamedTuple):
    """A file's bytes, and the ending of its name."""

    format: str
    data: bytes


def count_pages(work: Work, roll: Roll | None) -> int:
    """Lay the work out, and return how many pages it makes. Raise InputError if it cannot be drawn."""
    return preview(work, roll, 1).page_count


def preview(work: Work, roll: Roll | None, wanted: int) -> Preview:
    """Lay the work out, and return the page with this number, from 1."""
    chosen = None
    count = 0
    for count, laid_out in enumerate(work.pages(roll), 1):
        _check_limits(count, pixels=0)
        if count == wanted:
            chosen = laid_out.page
    if chosen is None:
        fault = Message("no-page", "There is no page {wanted}. Give 1 to {count}.", wanted=wanted, count=count)
        raise InputError(Problem(fault, "page"))
    return Preview(chosen, count)


def as_svg(page: Page) -> bytes:
    """Return a page as it would look on paper. A stencil's is its picture, and not its cut lines."""
    return documents.encode(page._replace(cut=None), "svg")


def render(work: Work, format: str) -> File:
    """Return the work as one file, or as a ZIP of several. Its size is checked before any of it is drawn."""
    pixels = 0.0
    for count, laid_out in enumerate(work.pages(), 1):
        if format == "png":
            pixels += documents.png_pixels(laid_out.page.scene, work.layout.dpi)
        _check_limits(count, pixels)
    files = {f"marks{ending}": data for ending, data in documents.render_files(work, format)}
    if len(files) > 1:
        return File("zip", zipped(files.items()))
    (data,) = files.values()
    return File(format, data)


def _check_limits(pages: int, pixels: float) -> None:
    if pages > MAX_LABELS or pixels > MAX_PIXELS:
        fault = Message(
            "render-too-large",
            "This is over the limit of {max_labels:,} pages or {max_pixels:,} pixels. Split it, or use PDF.",
            max_labels=MAX_LABELS,
            max_pixels=MAX_PIXELS,
        )
        raise TooMuch(fault)


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    """Return a ZIP of these names and contents. It holds no time, so the same files give the same bytes."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in files:
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()
