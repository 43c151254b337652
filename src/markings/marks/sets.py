"""Sets: TOML files that list the labels which each number gets."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Literal

from pydantic import Field

from markings.home import read_toml, template_files
from markings.marks.model import Model, validate
from markings.marks.parse import Raw
from markings.marks.tag import TemplateName
from markings.problems import InputError, Place, Problem, quote, suggest


class TagSet(Model):
    format: Literal[1] = 1
    templates: Annotated[tuple[TemplateName, ...], Field(min_length=1, max_length=20)]


def tag_set(name: str) -> tuple[str, ...]:
    files = template_files("sets")
    if name not in files:
        raise InputError(Problem(f"{quote(name)} is not a set. {suggest(name, files)}", "set", "/set"))
    return validate(TagSet, read_toml(files[name]), Place(str(files[name]))).templates


def in_sets(tags: Iterable[dict[str, Any]], name: str, place: Place) -> Iterator[Raw]:
    """The set's labels for each tag in turn."""
    templates = tag_set(name)
    return (Raw(tag | {"template": template}, place) for tag in tags for template in templates)
