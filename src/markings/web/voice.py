"""Messages for a client: in the language that it asks for, and without the station's own paths."""

from collections.abc import Mapping
from contextvars import ContextVar
from functools import cache
from typing import Any, NamedTuple

from starlette.datastructures import Headers

from markings.language.voice import Translated, first_known
from markings.language.words import words
from markings.layout.options import Layout
from markings.marks.kinds import KINDS
from markings.messages import Message
from markings.messages.message import Text
from markings.printers.settings import Printer
from markings.readers.options import Reading
from markings.station.requests import ImportOptions, Order, Painting
from markings.station.requests.sources import SourceSettings
from markings.storage.home import DATA, home
from markings.validation.controls import Control, controls
from markings.web.shapes import Block

_MOST_LANGUAGES = 50  # that are read of one Accept-Language header


class OnPage(NamedTuple):
    """Where the page does what a command does. The names are keys of templates/words/page.toml."""

    tab: str
    control: tuple[str, str] | None = None  # its table and key


COMMANDS_ON_PAGE = {
    "incident new": OnPage("station", ("incidents", "begin")),
    "incident open": OnPage("station", ("incidents", "title")),
    "incident list": OnPage("station", ("incidents", "title")),
    "register block": OnPage("station", ("setup", "take_block")),
    "register restore": OnPage("station", ("setup", "restore")),
    "register moved": OnPage("station", ("setup", "moved")),
    "register status": OnPage("station"),
    "register clashes": OnPage("bodies"),
    "register renumber": OnPage("bodies", ("clash", "renumber")),
    "register import": OnPage("station", ("register", "import")),
    "sites": OnPage("sites"),
    "sites add": OnPage("sites", ("site", "add")),
    "sites complete": OnPage("sites", ("site", "complete")),
    "sites correct": OnPage("sites", ("body", "correct")),
    "sites painted": OnPage("sites", ("site", "painted")),
    "sites reopen": OnPage("sites", ("site", "reopen")),
    "tokens": OnPage("station", ("tokens", "title")),
    "tokens add": OnPage("station", ("tokens", "add")),
    "jobs": OnPage("queue"),
    "jobs show": OnPage("queue"),
    "printers": OnPage("queue"),
    "printers trust": OnPage("queue", ("printers", "trust")),
    "list stocks": OnPage("issue", ("sheets", "choose")),
    "tag": OnPage("bodies", ("body", "other_label")),
}


class ProgramVoice(Translated):
    """The voice for a program that calls the API."""

    def spell_option(self, name: str) -> str:
        """Return an option as a request's parameter names it."""
        return "column" if name == "columns" else name

    def tell(self, text: str) -> str:
        """Return a message for the client. A path would show it the name of the station's user, so none is given."""
        return self.say(text).replace(str(home()), "MARKINGS_HOME").replace(str(DATA / "templates"), "templates")

    def tell_all(self, value: Any) -> Any:
        """Return an answer with each message in it, at any depth, worded for the client."""
        if isinstance(value, Message):
            return self.tell(value)
        if isinstance(value, dict):
            return {key: self.tell_all(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [self.tell_all(inner) for inner in value]
        return value


class PageVoice(ProgramVoice):
    """The voice for a person at the page, who has controls and tabs in place of options and commands."""

    shows_table = True  # a list is in sight, with a choice above each column

    def spell_option(self, name: str) -> str:
        """Return the title of an option's control."""
        control = _controls().get(name)
        if control is None:
            return name
        return self.say(Message("control", "“{title}”", title=self.help(control.title)))

    def spell_command(self, name: str, arguments: str) -> str:
        """Return where the page does what a command does."""
        if name not in COMMANDS_ON_PAGE:  # a stored message may be from a release that had other commands
            return super().spell_command(name, arguments)
        page, place = words(self.language, "page"), COMMANDS_ON_PAGE[name]
        tab = Message("page-tab", "the tab “{title}”", title=page["tabs"][place.tab])
        if place.control is None:
            return self.say(tab)
        table, key = place.control
        return self.say(Message("page-control", "“{title}”, in {tab}", title=page[table][key], tab=tab))

    def word(self, code: str, text: Text, params: Mapping[str, Any]) -> str:
        """Return a message, in the page's own words where it has some."""
        if code == "at-file":  # the page shows one at a time
            return ""
        if not self.shows_table:
            return super().word(code, text, params)
        own_texts = words(self.language, "page")["messages"]
        return super().word(code, own_texts.get(code, text), params)


@cache
def _controls() -> dict[str, Control]:
    models = [*(kind.model for kind in KINDS.values()), SourceSettings, Printer, Order, ImportOptions, Block]
    models += [Reading, Layout, Painting]
    return {name: control for model in models for name, control in controls(model).items()}


_ENGLISH_PROGRAM = ProgramVoice("en")
voice: ContextVar[ProgramVoice] = ContextVar("voice", default=_ENGLISH_PROGRAM)
"""The voice of the request that is being answered."""


def worded(value: Any) -> Any:
    """Return an answer with its messages worded for whoever is asking."""
    return voice.get().tell_all(value)


def speak_without_table() -> None:
    """Have this request's messages not point to a list's table, as the page shows none with them."""
    current = voice.get()
    if isinstance(current, PageVoice):
        current.shows_table = False


def voice_for(headers: Headers) -> ProgramVoice:
    """Return the voice that a request asks for."""
    language = _accepted_language(headers.get("accept-language", ""))
    return PageVoice(language) if headers.get("markings-client") == "page" else ProgramVoice(language)


def _accepted_language(header: str) -> str:
    """Return the language that we have and that the header wants most (RFC 9110, 12.5.4)."""
    weights: dict[str, float] = {}
    for item in header.split(",")[:_MOST_LANGUAGES]:
        tag, _, weight = item.replace(" ", "").partition(";q=")
        try:
            weights.setdefault(tag, float(weight or 1))
        except ValueError:
            continue
    wanted = [tag for tag, weight in weights.items() if weight > 0]
    return first_known(sorted(wanted, key=lambda tag: weights[tag], reverse=True))
