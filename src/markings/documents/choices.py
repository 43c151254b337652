"""The kinds, templates, sets, stocks and papers that there are to choose from, with a line on each."""

from collections.abc import Callable

from markings.language.catalogues import markup
from markings.language.voice import HELP
from markings.marks.kinds import KINDS
from markings.marks.sets import tag_set
from markings.marks.template import Templates
from markings.media.paper import PAPERS
from markings.media.stock import read_stock
from markings.messages import InputError, Message, listing
from markings.storage.home import template_files


def choices(but: str = "") -> dict[str, dict[str, str]]:
    """Return, for each group of choices, the line that describes each name in it.

    A file that is at fault has its fault in place of its line. With `but="stocks"` that group is left empty, as there
    may be thousands of stocks to read.
    """
    return {
        "kinds": {name: Message(HELP, kind.model.__doc__ or "") for name, kind in KINDS.items()},
        "templates": _describe_templates(),
        "sets": _describe_files("sets", lambda name: ", ".join(tag_set(name))),
        "stocks": {} if but == "stocks" else _describe_stocks(),
        "papers": {name: f"{width:g}x{height:g} mm" for name, (width, height) in PAPERS.items()},
    }


def _describe_templates() -> dict[str, str]:
    templates = Templates()

    def describe(name: str) -> str:
        spec = templates[name].spec
        return listing([f"{spec.size} mm.", _as_message(spec.description)], " ")

    return _describe_files("labels", describe)


def _describe_stocks() -> dict[str, str]:
    paths = template_files("stock")

    def describe(name: str) -> str:
        stock = read_stock(paths[name])
        return Message(
            "stock-described",
            "{columns} of {label} mm on {page}. {description}",
            columns=stock.columns * stock.rows,
            label=stock.label,
            page=stock.page,
            description=_as_message(stock.description),
        )

    return _describe_files("stock", describe)


def _describe_files(folder: str, describe: Callable[[str], str]) -> dict[str, str]:
    """Return the line for each file in a folder of templates, or its first fault if `describe` raises InputError."""
    lines = {}
    for name in template_files(folder):
        try:
            lines[name] = describe(name)
        except InputError as error:
            lines[name] = Message("cannot-be-used", "Cannot be used. {fault}", fault=error.problems[0].located)
    return lines


def _as_message(description: str) -> Message:
    """Return a file's description as a message, which is translated if the catalogues know it.

    A user's own description may contain anything, so one that looks like a message's markup is passed on as plain text.
    """
    if markup(description) or not description:
        return listing([description])
    return Message(HELP, description)
