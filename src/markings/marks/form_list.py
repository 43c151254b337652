"""Turn a list of worksites or victims into a list of their forms."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from markings.marks.form import Form, blank_names
from markings.marks.parse import Raw
from markings.messages import Message, Problem

_KINDS_WITH_FORMS = ("worksite", "victim-tag", "form")
_COUNTS_IN_BOXES = ("rescued", "recovered")  # fields of a worksite that a form has only as boxes


def as_forms(found: Iterable[Raw | Problem], asked: Mapping[str, object]) -> Iterator[Raw | Problem]:
    """Yield a raw form for each worksite or victim that a reader found, and a problem for any other kind of mark.

    `asked` has the fields for every form, such as which form it is, and they win over the list's. What the form has no
    box for is dropped. Problems, and objects that are no mark, pass through for `parse_marks` to report.
    """
    form_name = str(asked.get("form", "")).lower()
    box_names = blank_names(form_name)
    for raw in found:
        if isinstance(raw, Problem) or not isinstance(raw.fields, Mapping):
            yield raw
        elif raw.fields.get("kind") in _KINDS_WITH_FORMS:
            fields = _form_fields(raw.fields, box_names)
            yield raw._replace(fields={**fields, **asked, "kind": "form"})
        else:
            fault = Message("no-form-for-kind", "Only a worksite or a victim has a form. Leave this row out.")
            yield raw.place.problem(fault)


def _form_fields(mark: Mapping[str, Any], box_names: list[str]) -> dict[str, Any]:
    """Return those fields of a raw mark that a form with these boxes can show."""
    fields = {"id": mark.get("worksite")}  # a victim's tag has its worksite under this name, and no "id"
    fields |= {name: value for name, value in mark.items() if name in Form.model_fields}
    lines = mark.get("fields", {})
    if isinstance(lines, Mapping):  # anything else is left for validation to refuse
        counts = {name: str(mark[name]) for name in _COUNTS_IN_BOXES if mark.get(name) is not None}
        texts = {**counts, **lines}
        fields["fields"] = {name: text for name, text in texts.items() if name in box_names}
    return fields
