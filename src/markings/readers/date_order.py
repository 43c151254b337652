"""Learn from a list's own dates whether it writes the day or the month first."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from markings.ids.date import ORDERS, DateOrder, evident_order
from markings.messages import FieldPath, Message, Place, notify
from markings.readers.drafts import Draft

_FIRST_SEPARATOR = re.compile(r"\d\d?([-/. ])\d")


class _Date(NamedTuple):
    """A date as it is written in a draft."""

    text: str
    place: Place  # of the draft
    path: FieldPath  # of the date within the draft


def infer_date_order(drafts: list[Draft]) -> DateOrder | None:
    """Return the order that the list's dates show, and give a note; or None if they leave it in doubt.

    Guess: one person wrote them all, so 13/04 in one row decides 03/04 in another. That does not stand if a third row
    has 04/13 or 03.04, and so another writer.
    """
    first_uses: dict[str, _Date] = {}
    for draft in reversed(drafts):  # so that the earliest row with each text is the one that stays
        for text, path in dates_in(draft):
            first_uses[text] = _Date(text, draft.place, path)

    separators = set()
    evidence: dict[DateOrder, _Date] = {}
    for date in first_uses.values():
        if numeric := _FIRST_SEPARATOR.match(date.text):
            separators.add(numeric[1])
        if order := evident_order(date.text):
            evidence[order] = date
    if len(evidence) != 1 or len(separators) > 1:
        return None

    order, date = evidence.popitem()
    note = Message(
        "date-order-settled",
        "{text!q} can only be {orders}, so all the list's dates are read that way.",
        text=date.text,
        orders=ORDERS[order],
    )
    notify(note, date.place.source(date.path).where)
    return order


def dates_in(draft: Draft) -> Iterator[tuple[str, FieldPath]]:
    """Yield the text and path of the draft's own date, the date on which it was cleared, and each ASR row's date."""
    fields = draft.fields
    if "date" in fields:
        yield fields["date"], ("date",)
    if draft.lone_date:
        yield draft.lone_date.text, ("date",)
    if "date" in fields.get("cleared", ()):
        yield fields["cleared"]["date"], ("cleared", "date")
    for index, row in enumerate(fields.get("rows", ())):
        if "date" in row:
            yield row["date"], ("rows", index, "date")
