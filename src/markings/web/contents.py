"""What the page is made from: its words, each model's controls, and this station's choices."""

from contextlib import suppress
from typing import Any, get_args

from markings.documents.options import Kit, Stamp
from markings.language.catalogues import SOURCE, languages
from markings.language.voice import Translated, first_known
from markings.language.words import words
from markings.layout.options import Layout
from markings.marks.form import blank_names
from markings.marks.kinds import KINDS
from markings.marks.tag import SAMPLE_TEMPLATES
from markings.marks.template_spec import Corner
from markings.marks.worksite import Row, TriageFacts, Worksite
from markings.media.stock import Stock
from markings.messages import InputError
from markings.printers.settings import Printer
from markings.readers.heading_words import mark_controls
from markings.readers.options import Reading
from markings.station.requests import Filter, ImportOptions, Order, Painting, Preferences
from markings.station.requests.sources import SourceSettings
from markings.storage.home import is_practice, settings
from markings.validation.controls import controls
from markings.web.context import Client
from markings.web.label_choices import Captions, LabelChoices
from markings.web.navigation import Work, kinds_for, tabs_for, views_for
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
    "painting": Painting,
    "source": SourceSettings,
}
# What the page offers that a list's column may hold.
_COLUMNS_FOR_TAGS = ["template", "related", "copies", "count"]
_COLUMNS_FOR_SITES = [
    "team",
    "asr",
    "date",
    "hazards",
    "triage",
    "arrow",
    "complete",
    "missing",
    "rescued",
    "recovered",
    "note",
]
_READING_FOR_MORTUARY = ("worksheet", "encoding", "day_first", "month_first")
_BOXES_NOT_TO_TYPE = ("hazards", "triage", "missing", "sketch")  # of a form; the first three have their own controls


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
    voice = PageVoice(language)
    faults = []
    try:
        preferences = client.station.settings.preferences()
        practice, has_logo = is_practice(), "logo" in settings()
    except InputError as error:
        preferences = dict.fromkeys(Preferences.model_fields)
        practice, has_logo = False, False
        faults += [voice.tell(problem.located) for problem in error.problems]
    work: Work = "team" if preferences["work"] == "team" else "mortuary"
    is_admin, is_team = client.caller.has("admin"), work == "team"
    labels = LabelChoices(language, is_team=is_team)
    faults += [f"{name}: {voice.tell(why)}" for name, why in labels.broken.items()]
    for_scripts = _for_scripts(labels, work, language, is_admin=is_admin) | {
        "practice": practice,
        "may_practise": not (needs_tokens or practice),
        "is_new": is_admin and not preferences["work"],
        "operator": client.caller.name if needs_tokens else preferences["operator"],
    }
    return {
        "station": for_scripts,
        "is_team": is_team,
        "w": words(language, "page")[work],
        "faults": faults,
        "settings": preferences,
        "has_logo": has_logo,
        "forms": {name: controls(model) for name, model in _FORMS.items()},
        "marks": {kind: controls(KINDS[kind].model) for kind in kinds_for(work)},
        "reading_for_mortuary": _READING_FOR_MORTUARY,
        "boxes": _boxes_of_forms(language),
        "triage_meanings": _triage_meanings(language),
        "corners": get_args(Corner),
        "template_names": labels.template_names,
        "templates_for": labels.for_kinds(),
        "labels_for": labels.for_series(),
        "lines_of_labels": labels.lines_by_key(),
        "papers": labels.papers,
        "usual_paper": "letter" if uses_letter_paper else "a4",
        "usual_sheet": "avery-5164" if uses_letter_paper else "avery-l7165",
    }


def _for_scripts(labels: LabelChoices, work: Work, language: str, *, is_admin: bool) -> dict[str, Any]:
    """Return what the page's modules need. `Station` in templates/web/static/types.d.ts describes it."""
    return {
        "work": work,
        "admin": is_admin,
        "tabs": tabs_for(work, is_admin=is_admin),
        "views": views_for(work, is_admin=is_admin),
        "sets": labels.sets,
        "set_names": labels.set_names,
        "labels": labels.for_series(),
        "lines": labels.lines,
        "remains": labels.remains,
        "samples": SAMPLE_TEMPLATES,
        "captions": words(language)["tag"],
        "meanings": _triage_meanings(language),
        "columns": _column_titles(language, labels.lines, work),
    }


def _triage_meanings(language: str) -> dict[str, dict[str, str]]:
    """Return each letter with its meaning, by editions. With none, which is "-", a letter shows each that it has."""
    form = words(language)["form"]
    older, newer = form["triage_2015"], form["triage_2020"]
    either = {letter: f"{letter} · 2015: {meaning}" for letter, meaning in older.items()}
    for letter, meaning in newer.items():
        either[letter] += f" · 2020, 2027: {meaning}"
    return {
        "2015": {letter: f"{letter} · {meaning}" for letter, meaning in older.items()},
        "2020 2027": {letter: f"{letter} · {meaning}" for letter, meaning in newer.items()},
        "-": either,
    }


def _boxes_of_forms(language: str) -> dict[str, Captions]:
    captions = words(language)["form"]["boxes"]
    return {
        form: {name: captions.get(name, name) for name in blank_names(form) if name not in _BOXES_NOT_TO_TYPE}
        for form in ("triage", "report", "extrication")
    }


def _column_titles(language: str, lines: dict[str, Captions], work: Work) -> dict[str, str]:
    """Return what a list's column can be said to hold, each with its title."""
    voice, page = Translated(language), words(language, "page")
    declared = mark_controls() | controls(Row)
    titles = {"pm": page["fields"]["number"], "scene": voice.help(controls(Order)["scene"].title)}
    titles |= {name: voice.help(declared[name].title) for name in _COLUMNS_FOR_TAGS}
    titles["kind"] = page["fields"]["kind"]
    if work == "team":
        of_sites = {"id": voice.help(controls(Worksite)["id"].title), "sector": page["lists"]["sector"]}
        titles = of_sites | {name: voice.help(declared[name].title) for name in _COLUMNS_FOR_SITES} | titles
    on_labels: dict[str, str] = {}
    for captions in lines.values():
        on_labels |= {f"fields.{name}": caption for name, caption in captions.items() if name not in titles}
    return titles | on_labels
