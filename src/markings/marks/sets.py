"""Read sets, which are TOML files that list the labels that each number gets, and give a number its labels."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from markings.marks.parse import Raw
from markings.marks.tag import TemplateName
from markings.marks.template import Templates
from markings.messages import InputError, Message, Place, Problem, suggest
from markings.storage.home import read_toml, template_files
from markings.validation.model import Model, validate


class TagSet(Model):
    """A set's file. It may name a template twice, for two such labels."""

    format: Literal[1] = 1
    templates: Annotated[tuple[TemplateName, ...], Field(min_length=1, max_length=20)]


def tag_set(name: str) -> tuple[str, ...]:
    """Return the names of a set's templates, in order. Raise InputError if its file is missing or faulty."""
    files = template_files("sets")
    if name not in files:
        fault = Message("not-set", "{name!q} is not a set.", name=name).then(suggest(name, files))
        raise InputError(Problem(fault, where="set", pointer="/set"))
    path = files[name]
    return validate(TagSet, read_toml(path), Place(str(path))).templates


def in_sets(tags: Iterable[dict[str, Any]], name: str, place: Place) -> Iterator[Raw]:
    """Yield a raw tag for each label of the set `name`, for each of `tags` in turn.

    Each of a tag's `fields` goes on those labels that have a line for it.
    """
    template_names = tag_set(name)
    lines = _lines_by_template(template_names)
    lines_in_set = {line for template_lines in lines.values() for line in template_lines}
    for tag in tags:
        for template_name in template_names:
            fields = {}
            for field, text in tag.get("fields", {}).items():
                # A field that no label has is kept, so that it is refused by name.
                if field in lines[template_name] or field not in lines_in_set:
                    fields[field] = text
            yield Raw(tag | {"template": template_name, "fields": fields}, place)


def lines_of(template_names: Iterable[str]) -> list[str]:
    """Return the fields that any of these templates has a line for."""
    return list(dict.fromkeys(line for lines in _lines_by_template(template_names).values() for line in lines))


def _lines_by_template(template_names: Iterable[str]) -> dict[str, list[str]]:
    """Return the fields that each template has a line for. A missing template has none, and is refused later."""
    templates = Templates()
    files = template_files("labels")
    return {name: templates[name].fields if name in files else [] for name in template_names}
