"""The files that follow from the code. The tests fail if one is out of date."""

import ast
import io
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po
from typer.main import get_command

from markings import cli
from markings.cli import help
from markings.documents.choices import choices
from markings.documents.options import Kit, Stamp
from markings.language.catalogues import BUNDLED
from markings.language.voice import HELP
from markings.language.words import TABLES, map_leaves
from markings.layout.options import Layout
from markings.marks.base import Mark
from markings.marks.kinds import KINDS
from markings.marks.worksite import Row, TriageFacts
from markings.media.stock import Stock
from markings.messages import Message
from markings.printers.settings import Printer
from markings.readers.options import Reading
from markings.station.requests import Filter, ImportOptions, Order, Painting, Preferences, SiteCorrection, SiteDrawing
from markings.station.requests.sources import SourceSettings
from markings.storage.home import read_toml
from markings.validation.controls import controls
from markings.web.shapes import Block

SOURCE = Path(__file__).parents[1] / "src" / "markings"
Entry = tuple[str, str | tuple[str, str]]  # context, and English


def _messages() -> Iterator[Entry]:
    for path in sorted(SOURCE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            called = getattr(getattr(node, "func", None), "id", "")
            if called == "Message" and all(isinstance(each, ast.Constant | ast.Tuple) for each in node.args):
                yield tuple(map(ast.literal_eval, node.args))
            elif called == "columns":
                yield from (("heading", ast.literal_eval(each)) for each in node.args)


def _help() -> Iterator[str]:
    for model in (
        *(kind.model for kind in KINDS.values()),
        Row,
        TriageFacts,
        Layout,
        Reading,
        Order,
        Printer,
        Kit,
        Stamp,
        Filter,
        ImportOptions,
        Block,
        Preferences,
        Stock,
        SiteCorrection,
        SiteDrawing,
        Painting,
        SourceSettings,
    ):
        for control in controls(model).values():
            yield from (control.title, control.help)
    yield from (kind.title for kind in KINDS.values())
    yield from help.texts(get_command(cli.application()))
    yield from _help_within([text for section in choices().values() for text in section.values()])


def _help_within(value: object) -> Iterator[str]:
    if isinstance(value, Message) and value.code == HELP:
        yield value.text
    elif isinstance(value, Message | list):
        for inner in value if isinstance(value, list) else value.params.values():
            yield from _help_within(inner)


def entries() -> list[Entry]:
    """What goes on paper comes first, as most languages have only that."""
    found: list[Entry] = []
    for name, path in TABLES.items():
        map_leaves(read_toml(path), name, lambda *entry: found.append(entry))
    found += _messages()
    found += ((HELP, text) for text in _help())
    return [(context, text) for context, text in dict.fromkeys(found) if re.search("[A-Za-z]", _said(text))]


def _said(text: str | tuple[str, str]) -> str:
    """A text of placeholders alone is translated too if it has punctuation, as French spaces its own."""
    return re.sub(r"^\{\w+\}\.?$", "", str(text))


def catalogue_file(path: Path) -> bytes:
    """The .po file with today's English. A translation of English that has changed is dropped."""
    template = path.suffix == ".pot"
    old = Catalog() if template else read_po(io.BytesIO(path.read_bytes()))
    whole = template or any(entry.string and entry.context == HELP for entry in old)
    fresh = Catalog(None if template else path.stem)
    for context, text in entries():
        known = old.get(text if isinstance(text, str) else text[0], context)
        if known and known.string:
            fresh.add(text, known.string, context=context, flags=known.flags & {"fuzzy"})
        elif whole or context.startswith("paper."):
            fresh.add(text, context=context)
    data = io.BytesIO()
    write_po(data, fresh, width=0, no_location=True, omit_header=True)
    body = re.sub(r"(?m)^#, python-.*\n", "", data.getvalue().decode())
    return (_header(path, old, fresh) + body.rstrip() + "\n").encode()


def _header(path: Path, old: Catalog, fresh: Catalog) -> str:
    comment = "# The English of markings. See docs/languages.md." if path.suffix == ".pot" else old.header_comment
    fields = ["MIME-Version: 1.0", "Content-Type: text/plain; charset=utf-8"]
    if path.suffix == ".po":
        fields += [f"Language: {path.stem}", f"Plural-Forms: {fresh.plural_forms}"]
    return "\n".join([comment, 'msgid ""', 'msgstr ""', *(f'"{field}\\n"' for field in fields), "", ""])


def options_file() -> bytes:
    types = {"text": "str", "number": "float", "flag": "bool", "pairs": "Mapping[str, str]"}
    others = {"edition": "str | int", "used": "str | Sequence[int]", "offset": "str | Sequence[float]"}
    found = [control for model in (Mark, Layout, Reading) for control in controls(model).values()]
    lines = [
        '"""Written by scripts/generate, from the models."""',
        "",
        "from collections.abc import Mapping, Sequence",
        "from typing import TypedDict",
        "",
        "",
        "class Options(TypedDict, total=False):",
        '    """The keyword options of the library\'s functions."""',
        "",
    ]
    for control in found:
        lines.append(f"    {control.name}: {others.get(control.name) or types[control.shape]}")
        lines.append(f'    """{control.help}"""')
    return "\n".join([*lines, ""]).encode()


def files() -> Iterator[tuple[Path, bytes]]:
    yield SOURCE / "library" / "options.py", options_file()
    for path in (BUNDLED / "markings.pot", *sorted(BUNDLED.glob("*.po"))):
        yield path, catalogue_file(path)


if __name__ == "__main__":
    for target, content in files():
        target.write_bytes(content)
