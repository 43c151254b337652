import ast
import io
import re
import runpy
from collections import Counter

import pytest
from babel.messages.pofile import read_po
from support import ROOT
from typer.main import get_command

from markings import cli
from markings.language.catalogues import BUNDLED, markup
from markings.web.voice import COMMANDS_ON_PAGE, PageVoice

GENERATED = runpy.run_path(str(ROOT / "scripts" / "generated.py"))
COMPLETE, ON_PAPER = ["es", "fr"], ["ar", "pt", "ru", "tr", "zh"]


def test_generated_files_are_up_to_date():
    stale = [path.name for path, data in GENERATED["files"]() if path.read_bytes() != data]
    assert stale == [], "run scripts/generate"


@pytest.mark.parametrize("language", COMPLETE + ON_PAPER)
def test_no_string_is_missing_or_has_a_wrong_placeholder(language):
    catalogue = read_po(io.BytesIO((BUNDLED / f"{language}.po").read_bytes()), abort_invalid=True)
    assert "unreviewed" in catalogue.header_comment
    faults = []
    for context, english in GENERATED["entries"]():
        if language in COMPLETE or context.startswith("paper."):
            sources = [english] if isinstance(english, str) else english
            entry = catalogue.get(sources[0], context)
            forms = [entry.string] if isinstance(english, str) else entry.string
            flags = set(re.findall(r"--[a-z-]+", sources[-1]))
            for form in forms:
                if not form or entry.fuzzy or markup(form) != markup(sources[-1]):
                    faults.append((context, english))
                elif set(re.findall(r"--[a-z-]+", form)) != flags:
                    faults.append((context, form))
    assert faults == []


def test_a_code_has_one_meaning():
    uses = Counter(context for context, _ in GENERATED["entries"]() if context not in ("help", "heading"))
    assert [code for code, count in uses.items() if count > 1] == []


def calls():
    for path in (ROOT / "src").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if getattr(getattr(node, "func", None), "id", "") == "Message" and isinstance(node.args[0], ast.Constant):
                yield path, node


def test_each_message_has_its_parameters_and_names_no_flag_outside_the_command_line():
    faults = []
    for path, call in calls():
        code = call.args[0].value
        if code in ("option", "heading"):
            continue
        text = str(ast.literal_eval(call.args[1]))
        if set(re.findall(r"\{(\w+)", text)) - {each.arg for each in call.keywords}:
            faults.append(code)
        if path.parent.name != "cli" and re.search(r"(?<![\w-])--?[a-z]", re.sub(r"\[\[.*?\]\]", "", text)):
            faults.append(code)
    assert faults == []


def test_a_command_that_the_page_may_show_is_markup_and_has_a_place_there():
    commands = get_command(cli.application()).commands
    in_plain_words, named = [], set()
    for path, call in calls():
        if path.parent.name != "cli" and isinstance(call.args[1], ast.Constant | ast.Tuple):
            text = re.sub(r"\[\[.*?\]\]", "", str(ast.literal_eval(call.args[1])))
            in_plain_words += [word for word in re.findall(r"\bmarkings (\w+)", text) if word in commands]
            named.update(re.findall(r"<<([a-z ]+)", text))
    assert in_plain_words == []
    assert named == set(COMMANDS_ON_PAGE), "say in COMMANDS_ON_PAGE where the page has each command"
    assert all("the tab" in PageVoice("en").spell_command(name, "") for name in COMMANDS_ON_PAGE)
