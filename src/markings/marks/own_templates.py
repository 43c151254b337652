"""Templates and sets that a user makes in the editor. Each becomes a file in MARKINGS_HOME/templates."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from markings.ids.text import comparison_key
from markings.language.catalogues import languages
from markings.language.words import words
from markings.marks.sets import TagSet
from markings.marks.template import Template, Templates
from markings.messages import Conflict, FieldError, InputError, Message, NotFound, Place, Problem
from markings.storage.files import write_all
from markings.storage.home import home, template_files, tidy_file_name
from markings.validation.model import validate

_CAPTIONS_OF_REMAINS = ("body", "part")


def own_folder(kind: str) -> Path:
    """Return the folder of the user's "labels" or "sets". It may not exist."""
    return home() / "templates" / kind


def known_name(kind: str, typed: str) -> str:
    """Return the name of a file that is here, however odd; or else the name that a new one gets."""
    return typed.lower() if typed.lower() in template_files(kind) else tidy_file_name(typed)


def is_own(template: Template) -> bool:
    """Return whether a template is the user's file, and not a bundled one."""
    return template.folder == own_folder("labels")


def find_template(name: str) -> Template:
    """Return the template of this name. Raise NotFound if there is none, and InputError if it is faulty."""
    try:
        return Templates()[known_name("labels", name)]
    except FieldError as error:
        raise NotFound(error.message) from None


def draft_template(name: str, fields: object, based_on: str | None, place: Place) -> Template:
    """Return the template that the editor's fields make, not yet saved. Raise InputError for any fault.

    It is a tag for remains if the one that it replaces or was begun from is, or if it reads like one. Without that
    guard, one number could be put on two bodies unnoticed.
    """
    name = known_name("labels", name)
    path = _path_of("labels", name)
    draft = Template(path, fields, place)
    templates = Templates()
    earlier = [name, *([find_template(based_on).name.lower()] if based_on else [])]
    if not (any(map(templates.on_remains, earlier)) or _reads_like_remains(draft)):
        return draft
    if draft.spec.remains is False:
        fault = Message(
            "keeps-its-guard",
            "This label is, or reads like, a tag for remains. It must stay one, so that a number goes on only one "
            "body. For another kind of label, start from the bag's, and give it another title.",
        )
        raise Conflict(place.problem(fault, ("remains",)))
    return Template(path, as_table(draft) | {"remains": True}, place)


def _reads_like_remains(template: Template) -> bool:
    """Return whether a template has the caption or the shape of a body's tag, even typed out in some language."""
    captions = {comparison_key(words(code)["tag"][name]) for code in languages() for name in _CAPTIONS_OF_REMAINS}
    texts = [row.text for row in template.spec.rows]
    for own_words in template.spec.words.values():
        texts += own_words.values()
    is_typed_out = any(comparison_key(part) in captions for text in texts for part in re.split("[|·]", text))
    return is_typed_out or template.seems_for_remains() or any(row.shape == "figure" for row in template.spec.rows)


def as_table(template: Template) -> dict[str, Any]:
    """Return what a template's file says, without what is at its default."""
    return {"format": template.spec.format} | template.spec.model_dump(mode="json", exclude_defaults=True)


def save_template(template: Template, *, replace: bool) -> None:
    """Write a draft. Raise Conflict if the name is in use, unless it is to be replaced."""
    _write("labels", template.name.lower(), as_table(template), replace=replace)


def save_set(name: str, fields: object, place: Place, *, replace: bool) -> None:
    """Write a set. Raise InputError if it names a template that cannot be used, or two tags for remains."""
    tag_set = validate(TagSet, fields, place)
    templates = [find_template(template) for template in tag_set.templates]
    if sum(template.remains for template in templates) > 1:
        fault = Message("set-of-two-tags", "A number gets only one tag for remains. Take the others out of this set.")
        raise InputError(place.problem(fault, ("templates",)))
    _write("sets", known_name("sets", name), tag_set.model_dump(mode="json"), replace=replace)


def _path_of(kind: str, name: str) -> Path:
    """Return the user's file of this name, whatever its case on the disk; or else where it would go."""
    existing = template_files(kind).get(name)
    return existing if existing and existing.parent == own_folder(kind) else own_folder(kind) / f"{name}.toml"


def _write(kind: str, name: str, table: Mapping[str, Any], *, replace: bool) -> None:
    if name in template_files(kind) and not replace:
        fault = Message("name-in-use", "There is a {name!q} already. Choose another name, or replace it.", name=name)
        raise Conflict(Problem(fault, pointer="/name"))
    own_folder(kind).mkdir(parents=True, exist_ok=True)
    write_all([(_path_of(kind, name), tomlkit.dumps(table).encode())])
