"""The templates and sets that the page offers, with their names and their lines in one language."""

from collections.abc import Mapping

from markings.documents.choices import choices
from markings.language.words import words
from markings.marks.sets import tag_set
from markings.marks.template import Template, Templates
from markings.messages import Message

Captions = dict[str, str]  # of the lines to fill in on a label, by field
_NOT_ON_LABEL_STOCK = ("plate",)
_FOR_VICTIMS = ("victim",)
_FOR_TEAMS = (*_FOR_VICTIMS, "cargo")


class LabelChoices:
    """A template or a set that is at fault is left out, and is in `broken` with the reason."""

    def __init__(self, language: str, *, is_team: bool) -> None:
        offered = choices(but="stocks")
        self.papers = offered["papers"]
        self.broken = _broken_choices(offered)
        self._language = language
        self._page = words(language, "page")
        templates = Templates()
        left_out = [*self.broken, *(() if is_team else _FOR_TEAMS)]
        self._templates = {name: templates[name] for name in offered["templates"] if name not in left_out}
        sets = {name: tag_set(name) for name in offered["sets"] if name not in self.broken}
        self.sets = {name: members for name, members in sets.items() if set(members) <= self._templates.keys()}

    @property
    def remains(self) -> list[str]:
        """The templates of tags for remains."""
        return [name for name, template in self._templates.items() if template.remains]

    @property
    def set_names(self) -> dict[str, str]:
        """What to call each set."""
        return {name: self._page["sets"].get(name, name) for name in self.sets}

    @property
    def template_names(self) -> dict[str, str]:
        """What to call each template, with the body's first."""
        names = sorted(self._templates, key=lambda name: name != "body")
        return {name: self._page["templates"].get(name, name) for name in names}

    @property
    def lines(self) -> dict[str, Captions]:
        """The lines to fill in, by template."""
        return {name: self._lines_of(template) for name, template in self._templates.items()}

    def _lines_of(self, template: Template) -> Captions:
        captions = words(self._language)["tag"] | self._page["lines"]
        captions |= template.spec.words.get("en", {}) | template.spec.words.get(self._language, {})
        typed_out = {row.field: row.text for row in template.spec.rows if row.field and "{" not in row.text}
        return {field: typed_out.get(field) or captions.get(field, field) for field in template.fields}

    def for_kinds(self) -> dict[str, list[str]]:
        """Return the templates that suit each kind of mark that has one, with its usual one first."""
        named = [name for name, template in self._templates.items() if template.spec.prefix]
        numbered = [name for name in self._templates if name not in named and name not in _FOR_VICTIMS]
        plain = [name for name in numbered if name not in self.remains]
        return {
            "tag": numbered,
            "label": [*sorted(named, key=lambda name: name != "place"), *plain],
            "victim-tag": [*(name for name in _FOR_VICTIMS if name in self._templates), *plain],
        }

    def for_series(self) -> dict[str, dict[str, str]]:
        """Return the names of the labels that a new number may get, by keys such as set:recovery, the usual first."""
        names = self.template_names
        titles = {f"set:{name}": self._title_of_set(name, names) for name in self.sets}
        titles |= {
            f"template:{name}": names[name] for name in self.for_kinds()["tag"] if name not in _NOT_ON_LABEL_STOCK
        }
        not_remains = [key for key in titles if not set(self._members(key)) & set(self.remains)]
        return {
            "PM": {key: titles[key] for key in sorted(titles, key=lambda key: key != "template:body")},
            "AM": {key: titles[key] for key in sorted(not_remains, key=lambda key: key != "template:file")},
        }

    def _title_of_set(self, name: str, names: Mapping[str, str]) -> str:
        return f"{self.set_names[name]} ({', '.join(names.get(member, member) for member in self.sets[name])})"

    def _members(self, key: str) -> tuple[str, ...]:
        sort, _, name = key.partition(":")
        return self.sets[name] if sort == "set" else (name,)

    def lines_by_key(self) -> dict[str, Captions]:
        """Return the lines to fill in for each key of `for_series`. A set has those of all its templates."""
        lines = self.lines
        return {
            key: {field: title for member in self._members(key) for field, title in lines[member].items()}
            for key in self.for_series()["PM"]
        }


def _broken_choices(offered: Mapping[str, Mapping[str, str]]) -> dict[str, Message]:
    broken = {}
    for section in offered.values():
        for name, description in section.items():
            if isinstance(description, Message) and description.code == "cannot-be-used":
                broken[name] = description
    return broken
