"""What the page is made from: its words, each model's controls, and this station's choices."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from markings.documents.choices import choices
from markings.documents.options import Kit, Stamp
from markings.language.catalogues import SOURCE, languages
from markings.language.voice import Translated, first_known
from markings.language.words import words
from markings.layout.options import Layout
from markings.marks.form import blank_names
from markings.marks.kinds import KINDS
from markings.marks.sets import tag_set
from markings.marks.tag import SAMPLE_TEMPLATES
from markings.marks.template import Templates
from markings.marks.worksite import Row, TriageFacts, Worksite
from markings.media.stock import Stock
from markings.messages import InputError, Message
from markings.printers.settings import Printer
from markings.readers.heading_words import mark_controls
from markings.readers.options import Reading
from markings.station.requests import Filter, ImportOptions, Order, Preferences
from markings.storage.home import is_practice, settings
from markings.validation.controls import controls
from markings.web.context import Client
from markings.web.shapes import Block
from markings.web.voice import PageVoice

_FORMS = {
    "layout": Layout,
    "reading": Reading,
    "order": Order,
    "row": Row,
    "facts": TriageFacts,
    "kit": Kit,
    "stamp": Stamp,
    "stock": Stock,
    "filter": Filter,
    "import": ImportOptions,
    "block": Block,
    "printer": Printer,
    "settings": Preferences,
}
_TABS = {
    "mortuary": ["issue", "find", "register", "make", "list", "kit", "queue"],
    "team": ["make", "list", "kit", "issue", "find", "register", "queue"],
}
# What the page offers that a list's column may hold.
_COLUMN_FIELDS = (
    "id team asr date hazards triage arrow complete missing rescued recovered note template related copies count kind"
)
_BOXES_NOT_TO_TYPE = ("hazards", "triage", "missing", "sketch")  # of a form; the first three have their own controls
_NO_CHOICE = "-"  # the page's key for a template that the user has not chosen
Captions = dict[str, str]  # of the lines to fill in on a label, by field


def language_for(asked: str | None, accepted: str) -> str:
    """Return the page's language: the one in its address, or else in the settings, or else the browser's."""
    with suppress(InputError):
        asked = asked or settings().get("language")
    return first_known([str(asked)]) if asked else accepted


def wording(language: str) -> dict[str, Any]:
    """Return the values for the page's templates that depend only on the language. Signing in needs no others."""
    voice = Translated(language)
    names = {code: words(code)["language"] for code in languages()}
    with_english = {f"{code}+{SOURCE}": f"{names[code]} + {names[SOURCE]}" for code in names if code != SOURCE}
    kinds = {name: voice.help(kind.title) for name, kind in KINDS.items()}
    return {
        "language": language,
        "languages": names,
        "t": words(language, "page") | {"kinds": kinds},
        "help": voice.help,
        "captions": names | with_english,
        "spoken": [code for code in languages() if code == SOURCE or words(code, "page") != words(SOURCE, "page")],
    }


def of_station(client: Client, language: str, *, needs_tokens: bool, uses_letter_paper: bool) -> dict[str, Any]:
    """Return the values for the page's templates that depend on the station and the caller.

    A template or a setting that is at fault costs only what depends on it, and is listed in `faults`.
    """
    voice, offered = PageVoice(language), choices(but="stocks")
    broken = _broken_choices(offered)
    faults = [f"{name}: {voice.tell(why)}" for name, why in broken.items()]
    try:
        preferences = client.station.settings.preferences()
        practice, has_logo = is_practice(), "logo" in settings()
    except InputError as error:
        preferences = dict.fromkeys(Preferences.model_fields)
        practice, has_logo = False, False
        faults += [voice.tell(problem.located) for problem in error.problems]
    is_admin = client.caller.has("admin")
    tabs = list(_TABS["mortuary" if preferences["work"] == "mortuary" else "team"])
    if is_admin:
        tabs.append("setup")
    lines = _lines_of_templates([name for name in offered["templates"] if name not in broken], language)
    return {
        "tabs": tabs,
        "choices": offered,
        "papers": offered["papers"],
        "broken": broken,
        "faults": faults,
        "settings": preferences,
        "has_logo": has_logo,
        "forms": {name: controls(model) for name, model in _FORMS.items()},
        "marks": {name: controls(kind.model) for name, kind in KINDS.items()},
        "lines": lines,
        "order_lines": _lines_of_orders(lines, [name for name in offered["sets"] if name not in broken]),
        "boxes": _boxes_of_forms(language),
        "samples": [name for name in lines if name in SAMPLE_TEMPLATES],
        "usual_paper": "letter" if uses_letter_paper else "a4",
        "usual_sheet": "avery-5163" if uses_letter_paper else "avery-l7165",
        "station": {
            "admin": is_admin,
            "practice": practice,
            "may_practise": not (needs_tokens or practice),
            "opens_on": "welcome" if is_admin and not preferences["work"] else tabs[0],
            "incident": preferences["incident"],
            "operator": client.caller.name if needs_tokens else preferences["operator"],
            "columns": _column_titles(language, lines),
        },
    }


def _broken_choices(offered: Mapping[str, Mapping[str, str]]) -> dict[str, Message]:
    """Return the templates and sets that cannot be used, each with the reason."""
    broken = {}
    for section in offered.values():
        for name, description in section.items():
            if isinstance(description, Message) and description.code == "cannot-be-used":
                broken[name] = description
    return broken


def _lines_of_templates(names: list[str], language: str) -> dict[str, Captions]:
    templates, captions = Templates(), words(language)["tag"]
    captions = captions | {"type": captions["sample_type"]}
    return {name: {field: captions.get(field, field) for field in templates[name].fields} for name in names}


def _lines_of_orders(lines: dict[str, Captions], sets: list[str]) -> dict[str, Captions]:
    """Return the lines to fill in for each choice of labels when issuing. A set has those of all its templates."""
    by_choice = {_NO_CHOICE: lines.get("body", {})}
    for name, captions in lines.items():
        by_choice[f"template:{name}"] = captions
    for name in sets:
        by_choice[f"set:{name}"] = {}
        for template in tag_set(name):
            by_choice[f"set:{name}"] |= lines.get(template, {})
    return by_choice


def with_usual(lines: dict[str, Captions], usual: str) -> dict[str, Captions]:
    """Return each template's lines, and those of the usual template for when none is chosen."""
    return {_NO_CHOICE: lines.get(usual, {})} | lines


def _boxes_of_forms(language: str) -> dict[str, Captions]:
    captions = words(language)["form"]["boxes"]
    return {
        form: {name: captions.get(name, name) for name in blank_names(form) if name not in _BOXES_NOT_TO_TYPE}
        for form in ("triage", "report", "extrication")
    }


def _column_titles(language: str, lines: dict[str, Captions]) -> dict[str, str]:
    """Return what a list's column can be said to hold, each with its title."""
    voice, page = Translated(language), words(language, "page")
    declared = mark_controls() | controls(Row)
    titles = {name: voice.help(declared[name].title) for name in _COLUMN_FIELDS.split() if name in declared}
    titles["id"] = voice.help(controls(Worksite)["id"].title)
    titles["pm"] = page["fields"]["number"]
    titles["kind"] = page["fields"]["kind"]
    titles["scene"] = voice.help(controls(Order)["scene"].title)
    titles["sector"] = page["lists"]["sector"]
    on_labels: dict[str, str] = {}
    for captions in lines.values():
        on_labels |= {f"fields.{name}": caption for name, caption in captions.items() if name not in titles}
    return titles | on_labels
