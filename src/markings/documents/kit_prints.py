"""The parts of a kit that are used as they are printed: stickers, cards and forms."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from markings.documents import prepare
from markings.documents.kit_pages import Document
from markings.documents.options import Kit
from markings.language.words import words
from markings.marks.parse import raw_marks
from markings.media.stock import find_stock

_AMERICAN_PAPERS = ("letter", "legal", "tabloid")


class _Plan(NamedTuple):
    """What one document is drawn from."""

    stem: str  # of its file's name
    title: str  # a key of the kit's captions
    medium: str  # a key of the captions that say what to print on
    marks: list[dict[str, Any]]
    layout: dict[str, str]
    copies: int = 1


def printed_documents(kit: Kit) -> Iterator[Document]:
    """Yield the kit's stickers, cards and forms, in the order of its contents page."""
    captions = words(kit.language)["kit"]
    sheet = _sticker_sheet(kit)
    defaults = kit.model_dump(include={"edition", "language"}, exclude_none=True)
    for plan in [*_sticker_plans(kit, sheet), *_card_plans(kit), *_form_plans(kit)]:
        work = prepare(raw_marks(plan.marks), plan.layout | {"color": kit.color}, defaults | {"copies": plan.copies})
        pages = [page for page, _ in work.pages()]
        medium = captions["on"][plan.medium].format(sheet=sheet)
        yield Document(f"{plan.stem}.pdf", captions[plan.title], medium, pages, pages[0].scene)


def _sticker_sheet(kit: Kit) -> str:
    """Return the name of the kit's sticker stock. The default is one of the same region as its paper."""
    if kit.sheet:
        return kit.sheet
    return "avery-5168" if kit.paper in _AMERICAN_PAPERS else "avery-l7169"


def _sticker_plans(kit: Kit, sheet: str) -> Iterator[_Plan]:
    """Yield the plans of the marks that have the team filled in, and the rest left to be written by hand."""
    stock = find_stock(sheet)
    sheetful = len(stock.cells()) if stock else 1
    diamonds = [
        {"kind": "rcm", "status": status, "team": kit.team, "write_in": True} for status in ("clear", "deceased")
    ]
    victim = {"kind": "victim", "team": kit.team, "write_in": True}
    yield _Plan("rcm-true-size", "rcm", "waterproof", diamonds, {"tile": kit.paper})
    yield _Plan("stickers-rcm", "rcm_stickers", "stickers", diamonds, {"sheet": sheet}, copies=sheetful)
    yield _Plan("stickers-victim", "victim_stickers", "stickers", [victim], {"sheet": sheet}, copies=sheetful)


def _card_plans(kit: Kit) -> Iterator[_Plan]:
    """Yield the plans of a blank card for each worksite of the block, if there is one, and of the pocket cards."""
    block = _block_fields(kit)
    if block:
        cards = {"kind": "worksite", "compact": kit.compact, "write_in": True, **block}
        yield _Plan("worksite-cards", "cards", "waterproof", [cards], {"fit": kit.paper})
    is_bilingual = "+" in kit.language
    copies = 1 if is_bilingual else 2
    yield _Plan("pocket-cards", "guide", "waterproof", [{"kind": "guide"}], {"sheet": kit.paper}, copies)


def _form_plans(kit: Kit) -> Iterator[_Plan]:
    """Yield the plans of a triage form for each worksite of the block, and of one of each other form."""
    paper = "letter" if kit.paper in _AMERICAN_PAPERS else "a4"
    form = {"kind": "form", "paper": paper, "fields": {"team": kit.team}}
    yield _Plan("form-triage", "form_triage", "paper", [form | _block_fields(kit) | {"form": "triage"}], {})
    yield _Plan("form-report", "form_report", "paper", [form | {"form": "report"}], {})
    yield _Plan("form-extrication", "form_extrication", "paper", [form | {"form": "extrication"}], {})


def _block_fields(kit: Kit) -> dict[str, Any]:
    """Return the fields that make a mark run through the team's block, or no fields if it has none."""
    ids = kit.worksite_ids()
    return {"id": ids[0], "count": len(ids)} if ids else {}
