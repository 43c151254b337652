"""All that a team prepares before it flies, in one folder with a contents page."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from markings.documents.kit_pages import contents_page
from markings.documents.kit_prints import printed_documents
from markings.documents.kit_row_guide import row_guide
from markings.documents.kit_stencils import cutter_files, knife_documents
from markings.documents.options import Kit
from markings.ids.worksite import is_2027
from markings.language.words import words
from markings.layout.options import Layout
from markings.marks.base import station_edition
from markings.messages import FieldError, InputError, Message, Place, collect_notices, notify
from markings.output.pdf import pdf
from markings.storage.files import write_all
from markings.validation.model import validate

# The files that differ in name between kits, so that one kit would not overwrite all of another's.
_VARYING_FILES = ("worksite-cards.pdf", "cut/*.svg", "cut/*.dxf")


def parse_kit(options: dict[str, Any], place: Place) -> Kit:
    """Return the kit that raw options describe, or raise InputError with their faults at `place`.

    With no edition named, it is the station's, or else the one that the block of worksite IDs shows.
    """
    edition = options.get("edition") or station_edition()
    if not edition and _implies_2027_block(options):
        edition = "2027"
    kit = validate(Kit, options | {"edition": edition}, place, {"edition": edition})
    if not edition and is_2027(kit.worksites or ""):
        return parse_kit(options | {"edition": "2027"}, place)
    return kit


def _implies_2027_block(options: dict[str, Any]) -> bool:
    """Return whether a count comes with no first ID, for a team whose own ID can begin a 2027 worksite ID."""
    if not options.get("count") or options.get("worksites"):
        return False
    return is_2027(f"{options.get('team')}-0001".upper())


def kit_files(kit: Kit) -> dict[str, bytes]:
    """Return each file of a kit by its path within the kit's folder. Raise InputError if a part cannot be made."""
    Layout(color=kit.color)  # for its note on poor contrast, which would be dropped below
    try:
        # The parts' own notes are dropped: the contents page says what is reduced, and each stencil states its frame.
        with collect_notices():
            files = dict(_draw_files(kit))
    except FieldError as error:
        raise InputError(error.message) from None
    if not kit.worksites:
        _note_no_first_id(kit)
    return files


def _draw_files(kit: Kit) -> Iterator[tuple[str, bytes]]:
    """Yield the path and bytes of each file. The contents page comes last."""
    yield from cutter_files(kit)
    documents = [*knife_documents(kit), row_guide(kit), *printed_documents(kit)]
    for document in documents:
        scenes = [page.scene for page in document.pages]
        yield document.file, pdf(scenes, document.title)
    title = words(kit.language)["kit"]["title"].format(team=kit.team)
    yield "contents.pdf", pdf([contents_page(kit, documents)], title)


def _note_no_first_id(kit: Kit) -> None:
    """Tell the user what follows from giving no first worksite ID."""
    if kit.edition == "2027":
        note = Message(
            "kit-starts-at-one",
            "The cards and forms start at {first}. If squads share the team's numbers, give each its own first ID "
            "with `worksites`.",
            first=kit.worksite_ids()[0],
        )
        notify(note)
    elif not kit.all:
        note = Message(
            "kit-has-no-letters",
            "The stencils for the ID have digits only. For letters, give `worksites`, or `all`.",
        )
        notify(note)


def make_kit(options: dict[str, Any], folder: Path, place: Place) -> list[Path]:
    """Write the kit that raw options describe into `folder`, and return its paths, with the contents page last.

    Raise InputError, and write nothing, if the options are at fault or the folder has files of another kit.
    """
    kit = parse_kit(options, place)
    if folder.exists() and not folder.is_dir():
        fault = Message("not-folder", "{folder!q} is a file. Give the name of a folder.", folder=folder)
        raise InputError(fault)
    files = kit_files(kit)
    _check_no_other_kit(folder, files)
    note = Message(
        "kit-reduced",
        "Stickers and worksite cards are reduced; stencils and RCM sheets are at true size. See contents.pdf.",
    )
    notify(note)
    (folder / "cut").mkdir(parents=True, exist_ok=True)
    try:
        return write_all((folder / name, data) for name, data in files.items())
    finally:
        with suppress(OSError):  # only empty folders can be removed, so they go only if nothing was written
            (folder / "cut").rmdir()
            folder.rmdir()


def _check_no_other_kit(folder: Path, files: dict[str, bytes]) -> None:
    """Raise InputError if the folder has a kit's files that these would not replace."""
    stale = []
    for pattern in _VARYING_FILES:
        for path in folder.glob(pattern):
            name = path.relative_to(folder).as_posix()
            if name not in files:
                stale.append(name)
    if stale:
        fault = Message(
            "other-kit",
            "{folder!q} holds files of another kit, such as {stale}. Give a new folder.",
            folder=folder,
            stale=min(stale),
        )
        raise InputError(fault)
