"""A copy of the user's own form for each ID, with the ID and its codes on every page (Annex 13's booklets).

PDFium opens, mends and inspects the form, and pypdf writes the copies. The form's content is stored once, and so is
each stamp, as a form XObject (ISO 32000-1 §8.10) that every page of its copy draws.
"""

import io
import logging
from typing import Any, NamedTuple

import pypdfium2
from pypdf import PageObject, PdfReader, PdfWriter, Transformation
from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, IndirectObject, NameObject, StreamObject

from markings.documents import Work
from markings.documents.options import Stamp
from markings.drawing import pen
from markings.drawing.style import LabelSize, Style
from markings.drawing.tag import draw_stamp
from markings.marks.base import Mark
from markings.marks.tag import Tag
from markings.marks.template import Templates
from markings.marks.worksite import Worksite
from markings.media.paper import Size
from markings.messages import FieldError, InputError, Message, Problem, in_file, listing, notify
from markings.output.pdf import pdf
from markings.scene.items import POINTS_PER_MM, WHITE, Box, Scene
from markings.storage.home import is_practice
from markings.validation.model import parse_size

MAX_PAGES = 50_000
_STAMP_NAME = NameObject("/MarkingsStamp")  # among a page's resources
_PRINT_GREY = 200  # of 255 for white; anything darker under the stamp counts as print


class _PageView(NamedTuple):
    """How a page of the form is shown."""

    box: Box  # the visible part before rotation, in the page's own units and with y upward
    rotation: int  # degrees clockwise


def stamp(form: bytes, name: str, work: Work, options: Stamp) -> bytes:
    """Return a PDF with a stamped copy of the PDF `form` for each ID of the work, and each copy of it.

    `name` is the form's file name, for errors. Raise InputError if a mark cannot be stamped, the form cannot be
    opened, the stamp does not fit a page, or there would be too many pages.
    """
    stamps = _draw_stamps(work, options)
    stamp_size = (stamps[0].width, stamps[0].height)
    try:
        flat_form = _flatten(form)
        views = _inspect_pages(flat_form, name, stamp_size, options)
    except pypdfium2.PdfiumError:
        fault = Message("not-pdf", "Is not a PDF that can be opened: it is damaged, or has a password.")
        raise InputError(Problem(fault, name)) from None
    page_count = len(stamps) * len(views)
    if page_count > MAX_PAGES:
        fault = Message(
            "too-many-stamped",
            "That is {count:,} pages, and the limit is {max_pages:,}. Stamp fewer at once.",
            count=page_count,
            max_pages=MAX_PAGES,
        )
        raise InputError(fault)
    return _write_copies(flat_form, views, stamps, stamp_size, options)


def _draw_stamps(work: Work, options: Stamp) -> list[Scene]:
    """Return the stamp for each copy of the form, or raise InputError with the faults of all the marks."""
    label = LabelSize(*parse_size(options.label)) if options.label else None
    style = Style(Templates(), label=label, exercise=is_practice())
    stamps = []
    problems = []
    for first_of_run, place in work.marks:
        try:
            stamps += _draw_run(first_of_run, style)
        except FieldError as error:
            problems.append(place.fault(error))
    if problems:
        raise InputError(*problems)
    return stamps


def _draw_run(first_of_run: Mark, style: Style) -> list[Scene]:
    """Return a stamp for each copy of each ID in a run, on white that hides the form behind its codes."""
    if not isinstance(first_of_run, Tag | Worksite):
        fault = Message(
            "cannot-stamp",
            "The kind {kind} cannot be stamped. Give PM, AM or worksite IDs.",
            kind=first_of_run.kind,
        )
        raise FieldError(fault)
    stamps = []
    for mark in first_of_run.run():
        scene = draw_stamp(mark, style)
        white = pen.rectangle(Box(0, 0, scene.width, scene.height), WHITE)
        on_white = scene._replace(items=(white, *scene.items))
        stamps += [on_white] * mark.copies
    return stamps


def _flatten(form: bytes) -> bytes:
    """Return the form unencrypted and with its fields made plain print, and give a note if it had any."""
    with pypdfium2.PdfDocument(form) as document:
        document.init_forms()
        for page in document:
            outcome = pypdfium2.raw.FPDFPage_Flatten(page, pypdfium2.raw.FLAT_PRINT)
            if outcome == pypdfium2.raw.FLATTEN_SUCCESS:
                note = Message(
                    "form-flattened",
                    "The form's fields are made plain print, as copies of one field would share its value.",
                )
                notify(note)
        flat = io.BytesIO()
        document.save(flat, flags=pypdfium2.raw.FPDF_REMOVE_SECURITY)
    return flat.getvalue()


def _inspect_pages(form: bytes, name: str, stamp_size: Size, options: Stamp) -> list[_PageView]:
    """Return how each page is shown, and give a note of those where the stamp hides print.

    Raise InputError if the stamp does not fit a page.
    """
    views = []
    hidden_on = []
    with pypdfium2.PdfDocument(form) as document:
        for number, page in enumerate(document, 1):
            width, height = (side / POINTS_PER_MM for side in page.get_size())
            page_box = Box(0, 0, width, height)
            stamp_box = _stamp_box((width, height), stamp_size, options)
            if stamp_box != stamp_box.within(page_box):
                raise InputError(_too_large(stamp_size, page_box, name, number))
            if _has_print(page, page_box, stamp_box):
                hidden_on.append(str(number))
            views.append(_PageView(Box(*page.get_bbox()), page.get_rotation()))
    if hidden_on:
        note = Message(
            "stamp-hides-print",
            "The stamp hides print on page {covered} of the form. Try another `corner` or `margin`.",
            covered=", ".join(hidden_on),
        )
        notify(note)
    return views


def _stamp_box(page_size: Size, stamp_size: Size, options: Stamp) -> Box:
    """Return where the stamp lies, in mm from the top left of the page as it is shown."""
    page_width, page_height = page_size
    width, height = stamp_size
    left = options.margin if "left" in options.corner else page_width - options.margin - width
    top = options.margin if "top" in options.corner else page_height - options.margin - height
    return Box(left, top, left + width, top + height)


def _too_large(stamp_size: Size, page_box: Box, name: str, page_number: int) -> Problem:
    """Return the problem of a stamp that does not fit a page of the form."""
    width, height = stamp_size
    fault = Message(
        "stamp-too-large",
        "A {width:g} × {height:g} mm stamp does not fit this {page_width:.0f} × {page_height:.0f} mm "
        "page. Give a smaller `label` or `margin`.",
        width=width,
        height=height,
        page_width=page_box.width,
        page_height=page_box.height,
    )
    at_page = Message("at-page", "page {number}", number=page_number)
    return Problem(fault, listing([in_file(name), at_page]))


def _has_print(page: pypdfium2.PdfPage, page_box: Box, part: Box) -> bool:
    """Return whether anything is printed on a part of the page. Both boxes are in mm."""
    # PDFium takes what to crop from the left, bottom, right and top.
    crop = (part.left, page_box.bottom - part.bottom, page_box.right - part.right, part.top)
    image = page.render(crop=[side * POINTS_PER_MM for side in crop], grayscale=True).to_pil()
    darkest, _ = image.convert("L").getextrema()
    return bool(darkest < _PRINT_GREY)


def _write_copies(form: bytes, views: list[_PageView], stamps: list[Scene], stamp_size: Size, options: Stamp) -> bytes:
    """Return a PDF with a copy of the flat form for each stamp."""
    logging.getLogger("pypdf").setLevel(logging.ERROR)  # PDFium has already accepted, and mended, the file
    writer = PdfWriter()
    writer.create_viewer_preferences()[NameObject("/PrintScaling")] = NameObject("/None")
    form_pages = PdfReader(io.BytesIO(form)).pages

    # A page's own content goes between q and Q, so that the state it leaves cannot move or clip the stamp.
    wrappers = [_stream(b"q\n")]
    for page, view in zip(form_pages, views, strict=True):
        matrix = _stamp_matrix(page, view, stamp_size, options)
        wrappers.append(_stream(f"\nQ q {matrix} cm {_STAMP_NAME} Do Q".encode()))
    opening, *closings = _add_streams(writer, wrappers)

    stamp_pages = PdfReader(io.BytesIO(pdf(stamps))).pages
    xobjects = _add_streams(writer, [_as_xobject(page) for page in stamp_pages])
    for xobject in xobjects:
        for form_page, closing in zip(form_pages, closings, strict=True):
            page = writer.add_page(form_page, excluded_keys=["/Annots", "/StructParents"])
            page[NameObject("/Resources")] = _resources_with_stamp(page, xobject)
            page[NameObject("/Contents")] = ArrayObject([opening, *_content_streams(page), closing])
    data = io.BytesIO()
    writer.write(data)
    return data.getvalue()


def _stamp_matrix(page: PageObject, view: _PageView, stamp_size: Size, options: Stamp) -> str:
    """Return the operands of `cm` that put the stamp upright in its corner, however the page is rotated."""
    box, rotation = view
    is_sideways = rotation % 180 != 0
    width, height = (box.height, box.width) if is_sideways else (box.width, box.height)
    units_per_mm = POINTS_PER_MM / page.user_unit
    stamp_box = _stamp_box((width / units_per_mm, height / units_per_mm), stamp_size, options)

    # Place the stamp from the page's centre, turn it about that centre, and then move the centre to where it lies.
    from_centre_x = stamp_box.left * units_per_mm - width / 2
    from_centre_y = height / 2 - stamp_box.bottom * units_per_mm
    transformation = (
        Transformation()
        .scale(1 / page.user_unit)
        .translate(from_centre_x, from_centre_y)
        .rotate(rotation)
        .translate((box.left + box.right) / 2, (box.top + box.bottom) / 2)
    )
    return " ".join(f"{value:.5f}" for value in transformation.ctm)


def _as_xobject(page: PageObject) -> StreamObject:
    """Return a form XObject that draws what the page shows."""
    contents = page.get_contents()
    assert contents is not None
    attributes = {
        "/Subtype": NameObject("/Form"),
        "/BBox": page.mediabox,
        "/Resources": page.raw_get("/Resources"),
    }
    return _stream(contents.get_data(), attributes)


def _stream(data: bytes, attributes: dict[str, Any] | None = None) -> StreamObject:
    """Return a compressed PDF stream of the data, with `attributes` in its dictionary."""
    stream = DecodedStreamObject()
    stream.set_data(data)
    for key, value in (attributes or {}).items():
        stream[NameObject(key)] = value
    return stream.flate_encode()


def _add_streams(writer: PdfWriter, streams: list[StreamObject]) -> list[IndirectObject]:
    """Add the streams, and all that they refer to, to the writer's PDF, and return a reference to each.

    A stream must be an indirect object (ISO 32000-1 §7.3.8), and pypdf has no public call that only adds one. But it
    makes one of each stream of a page's contents, and clones such objects from one PDF into another. So the streams
    pass through a page of a scratch PDF, which is never written.
    """
    scratch_page = PdfWriter().add_blank_page(width=1, height=1)
    scratch_page.replace_contents(ArrayObject(streams))
    return [reference.clone(writer) for reference in _content_streams(scratch_page)]


def _resources_with_stamp(page: PageObject, xobject: IndirectObject) -> DictionaryObject:
    """Return a copy of a page's resources with the stamp added. The original is shared by every copy of the form."""
    resources = _copy_dictionary(page, "/Resources")
    xobjects = _copy_dictionary(resources, "/XObject")
    xobjects[_STAMP_NAME] = xobject
    resources[NameObject("/XObject")] = xobjects
    return resources


def _copy_dictionary(parent: DictionaryObject, key: str) -> DictionaryObject:
    """Return a shallow copy of the dictionary under `key`, or an empty one if there is none."""
    if key not in parent:
        return DictionaryObject()
    dictionary: Any = parent[key].get_object()
    return DictionaryObject(dictionary)


def _content_streams(page: PageObject) -> list[Any]:
    """Return the references to a page's content streams, of which it may have none, one or an array."""
    if "/Contents" not in page:
        return []
    contents = page.raw_get("/Contents")
    resolved = contents.get_object()
    return list(resolved) if isinstance(resolved, ArrayObject) else [contents]
