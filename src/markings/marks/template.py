"""Read and fill in tag templates, which are TOML files that list a label's rows, with Jinja2 for their text.

Every tag's layout is ours. Jinja2 is imported where it is used, to keep start-up quick.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from typing_extensions import override

from markings.ids.text import tidy_text
from markings.language.words import side_by_side, words
from markings.marks.tag import REMAINS_TEMPLATES
from markings.marks.template_spec import TemplateSpec
from markings.messages import FieldError, InputError, Message, Place, either, suggest
from markings.storage.home import read_toml, template_files
from markings.validation.model import parse_size, validate

if TYPE_CHECKING:
    import jinja2

T = TypeVar("T")
# The names that a row's text may use.
VARIABLES = ("id", "series", "country", "serial", "scene", "suffix", "worksite", "related", "fields", "words")
_REMAINS_CAPTION = re.compile(r"\bwords(?:\.|\[.)(?:body|part)\b")
_MAX_ROW_TEXT = 2000  # characters, once it is filled in


class Template:
    """A template that has been read, checked and compiled."""

    def __init__(self, path: Path, table: object, place: Place) -> None:
        """Check the table that a template's file has, or will have. Raise InputError for a fault, at `place`."""
        self.name = path.stem
        self.folder = path.parent
        self._place = place
        self.spec = validate(TemplateSpec, table, self._place)
        self.size = parse_size(self.spec.size)  # width and height, in mm
        self.remains = self.seems_for_remains() if self.spec.remains is None else self.spec.remains
        self.fields = [row.field for row in self.spec.rows if row.field]  # the names that a tag may fill in
        self.variables: set[str] = set()  # those of VARIABLES that its rows use
        self._compiled_rows: list[jinja2.Template | None] = []  # None for a row with no text
        for index in range(len(self.spec.rows)):
            self._compile_row(index)

    def seems_for_remains(self) -> bool:
        """Return whether a template that does not say is a tag for remains, or a copy of one under another name.

        Those of earlier releases did not say. Without this, a copy could tag two bodies with one number, unnoticed.
        """
        has_caption = any(_REMAINS_CAPTION.search(row.text) for row in self.spec.rows)
        return has_caption or self.name.lower() in REMAINS_TEMPLATES

    def _compile_row(self, index: int) -> None:
        """Compile a row's text, and add the variables and fields that it uses to the template's."""
        from jinja2 import TemplateSyntaxError, meta

        source = self.spec.rows[index].text
        try:
            tree = _environment().parse(source)
            variables = meta.find_undeclared_variables(tree)
            compiled = _environment().from_string(tree) if source else None
        except TemplateSyntaxError as error:
            fault = Message("not-jinja", "{text!q} is not valid Jinja2: {message}.", text=source, message=error.message)
            raise self._row_error(index, fault) from None
        unknown_names = variables.difference(VARIABLES)
        if unknown_names:
            name = unknown_names.pop()
            fault = Message("unknown-variable", "{text!q} uses the unknown name {name!q}.", text=source, name=name)
            raise self._row_error(index, fault.then(suggest(name, VARIABLES)))
        self._compiled_rows.append(compiled)
        self.variables |= variables
        self.fields += _fields_named_in(tree)

    def texts(self, language: str, values: Mapping[str, Any]) -> tuple[str, ...]:
        """Return each row's text, filled in with `values`, in one language or in two such as "ar+en".

        `values` has "fields", "related" and the other variables that the rows use, but not "words". Raise FieldError
        for a field or related number that the template would not show, and InputError if a row cannot be filled in.
        """
        self._check_all_shown(values)
        captions = [self._captions_in(code) for code in language.split("+")]
        return tuple(self._fill_in_languages(index, values, captions) for index in range(len(self._compiled_rows)))

    def _check_all_shown(self, values: Mapping[str, Any]) -> None:
        """Raise FieldError rather than silently leave a field or a related number off the label."""
        for name in values["fields"]:
            if name not in self.fields:
                raise self._no_such_field_error(name)
        if values["related"] and "related" not in self.variables:
            fault = Message(
                "template-hides-related",
                "The {template} template does not show related numbers. Use another.",
                template=self.name,
            )
            raise FieldError(fault, "related")

    def _no_such_field_error(self, name: str) -> FieldError:
        fault = Message(
            "no-such-template-field", "The {template} template has no field {field!q}.", template=self.name, field=name
        )
        if self.fields:
            fix = Message("template-has", "It has {choices}.", choices=either(dict.fromkeys(self.fields)))
        else:
            fix = Message("template-has-none", "It has none.")
        return FieldError(fault.then(fix), "fields", name)

    def _captions_in(self, language: str) -> dict[str, str]:
        """Return the captions for one language. The template's own win over the bundled ones, even in English."""
        bundled: dict[str, str] = words(language)["tag"]
        no_series = {"": ""}  # what `words[series]` gives where the ID has none
        return no_series | bundled | self.spec.words.get("en", {}) | self.spec.words.get(language, {})

    def _fill_in_languages(self, index: int, values: Mapping[str, Any], captions: list[dict[str, str]]) -> str:
        """Return a row's text with its languages side by side. `captions` has a table for each language."""
        texts = [self._fill_in(index, values, table) for table in captions]
        if len(captions) == 1 or not _has_number_or_columns(texts[0]):
            return side_by_side(texts)
        # A number or a column is written once, so the two languages go caption by caption.
        paired_captions = {}
        for name in captions[0]:
            paired_captions[name] = side_by_side(table.get(name, "") for table in captions)
        return self._fill_in(index, values, paired_captions)

    def _fill_in(self, index: int, values: Mapping[str, Any], captions: dict[str, str]) -> str:
        """Return a row's text with one table of captions, or raise InputError."""
        compiled = self._compiled_rows[index]
        if compiled is None:
            return ""
        source = self.spec.rows[index].text
        try:
            text = tidy_text(compiled.render({**values, "words": captions}))
        except Exception as error:  # a template's expression can raise anything
            fault = Message(
                "template-failed",
                "{source!q} could not be filled in: {error}. Give the field, or mend the text.",
                source=source,
                error=error,
            )
            raise self._row_error(index, fault) from None
        if len(text) > _MAX_ROW_TEXT:
            fault = Message("template-text-long", "{source!q} gives over 2,000 characters. Shorten it.", source=source)
            raise self._row_error(index, fault)
        return text

    def _row_error(self, index: int, fault: Message) -> InputError:
        """Return an error whose place is a row's text in the template's file."""
        return InputError(self._place.problem(fault, ("rows", index, "text")))


def _has_number_or_columns(text: str) -> bool:
    return "|" in text or any(character.isdigit() for character in text)


def _fields_named_in(tree: "jinja2.nodes.Template") -> Iterator[str]:
    """Yield the name in each `fields.rack` or `fields["rack"]` of a parsed text, or "" if the name is computed."""
    from jinja2 import nodes

    lookups: Iterator[nodes.Getattr | nodes.Getitem] = tree.find_all((nodes.Getattr, nodes.Getitem))
    for lookup in lookups:
        if getattr(lookup.node, "name", "") != "fields":
            continue
        if isinstance(lookup, nodes.Getattr):
            yield lookup.attr
        elif isinstance(lookup.arg, nodes.Const):
            yield lookup.arg.value
        else:
            yield ""


_draft: ContextVar[Template | None] = ContextVar("draft", default=None)


@contextmanager
def in_place_of_file(draft: Template) -> Iterator[None]:
    """Have a template that is not saved yet be found by its name, so that it is drawn just as it will be."""
    token = _draft.set(draft)
    try:
        yield
    finally:
        _draft.reset(token)


class Templates(dict[str, Template]):
    """The templates of one piece of work, by name. Each is looked up once, so an edit cannot change a run half way."""

    def __init__(self) -> None:
        super().__init__()
        self._results: dict[tuple[object, ...], Any] = {}  # of `remembered`, by function and arguments

    def call_once(self, find: Callable[..., T], *arguments: object) -> T:
        """Return `find(*arguments)`, called only once in this piece of work.

        This is for whatever else a label takes from disk, such as a logo.
        """
        call = (find, *arguments)
        if call not in self._results:
            self._results[call] = find(*arguments)
        result: T = self._results[call]
        return result

    def __missing__(self, name: str) -> Template:
        """Read a template on its first use. Raise FieldError if there is none, and InputError if it is faulty."""
        draft = _draft.get()
        if draft and draft.name.lower() == name:
            return draft
        files = template_files("labels")
        if name not in files:
            fault = Message("not-template", "{name!q} is not a template.", name=name)
            raise FieldError(fault.then(suggest(name, files)), "template")
        path = files[name]
        self[name] = _load_template(path, repr(read_toml(path)))
        return self[name]

    def lines_of(self, name: str) -> list[str]:
        """Return the fields that a template has lines for, or none if it is missing or faulty here."""
        try:
            return self[name].fields
        except (FieldError, InputError):
            return []

    def on_remains(self, name: str) -> bool:
        """Return whether a template's labels go on the remains themselves.

        A label may have been printed long ago or far away, so if its template is missing or faulty here, the name
        decides.
        """
        try:
            return self[name].remains
        except (FieldError, InputError):
            return name in REMAINS_TEMPLATES


@lru_cache(64)
def _load_template(path: Path, _content: str) -> Template:
    """Return a compiled template. `_content` is only part of the cache's key, so that an edited file is read again."""
    return Template(path, read_toml(path), Place(str(path)))


@cache
def _environment() -> "jinja2.Environment":
    """Return the sandbox in which rows are filled in, where an undefined name is an error."""
    from jinja2 import StrictUndefined
    from jinja2.sandbox import ImmutableSandboxedEnvironment

    class ItemsFirstEnvironment(ImmutableSandboxedEnvironment):
        """A sandbox in which `fields.items` is the field called "items", and not the dict's method."""

        @override
        def getattr(self, obj: Any, attribute: str) -> Any:
            return self.getitem(obj, attribute)

    return ItemsFirstEnvironment(undefined=StrictUndefined)
