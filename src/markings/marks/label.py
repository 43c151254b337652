"""Define the label for anything that has no PM or AM number, such as a rack or a case. It is ours."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field
from typing_extensions import override

from markings.ids.dvi import looks_like_number
from markings.ids.keyboards import refuse_scrambled
from markings.ids.text import drop_invisible, plain_characters
from markings.marks.base import Mark
from markings.marks.tag import Fields, Tag, TemplateName
from markings.messages import FieldError, Message
from markings.storage.home import template_files
from markings.validation.controls import about, like
from markings.validation.model import Words

_NUMBER_WITHIN = re.compile(r"(?i)[PA]M\W?[0-9]{1,3}[A-Z]?[- ][0-9]{4}")


def _refuse_number(text: str) -> str:
    """Return the text, or raise FieldError if a scanner could take it for a victim's number."""
    refuse_scrambled(text)
    if looks_like_number(text) or _NUMBER_WITHIN.search(plain_characters(drop_invisible(text))):
        fault = Message(
            "number-for-label",
            "{text!q} has a PM or AM number, and a label never stands in for a tag. Make it a tag.",
            text=text,
        )
        raise FieldError(fault)
    return text


class Label(Mark):
    """A label with a name of your own and barcodes, for a place, a case or anything else. No register records it."""

    kind: Literal["label"]
    id: Annotated[Words, Field(max_length=60), AfterValidator(_refuse_number)] = about(
        "Name on the label",
        "What the label says in large letters, such as Container 2.",
        argument=True,
        example="Rack 4",
    )
    template: TemplateName = about(
        "Template",
        "The label's layout; see markings list.",
        "place",
        metavar="NAME",
        choices=lambda: template_files("labels"),
    )
    fields: Fields = like(Tag, "fields")

    @property
    @override
    def name(self) -> str:
        return f"{self.id} {self.template}"
