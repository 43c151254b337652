"""A message is a stable code with parameters. Its English is the source text of the catalogues.

A text has this markup, so that no front end ever has to search finished prose, which may hold a user's words:

    {name}                          a parameter
    {name!q}                        a user's value, which is quoted
    `name`                          an option, which each front end spells in its own way
    <<register block|FIRST-LAST>>   a command, and after the bar its arguments; the page names a button instead
    [[text]]                        said only at a command line
"""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cache
from string import Formatter
from typing import Any, Self

Text = str | tuple[str, str]
"""One text, or the singular and plural for the parameter `count`."""

_LIST, _SENTENCES, _OPTION = "list", "then", "option"  # codes of messages that have no text of their own
_OPTION_MARKUP = re.compile(r"`(\w+)`")
_COMMAND_MARKUP = re.compile(r"<<([a-z ]+)(?:\|([^<>]*))?>>")
_COMMAND_LINE_ONLY = re.compile(r"\[\[(.*?)\]\]")
_LONGEST_QUOTE = 80  # characters


class Message(str):
    """Something to say to a person, in any language.

    As a string it is the English, so a program that knows nothing of codes can use it as it is.
    """

    __slots__ = ("code", "params", "text")
    code: str
    text: Text
    params: Mapping[str, Any]

    def __new__(cls, code: str, text: Text, /, **params: Any) -> Self:
        """Make a message. Give `code` and `text` as literals, since the catalogues are made from the source."""
        message = super().__new__(cls, _ENGLISH.word(code, text, params))
        message.code = code
        message.text = text
        message.params = params
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return from_data, (to_data(self),)

    @property
    def lead(self) -> "Message":
        """The first of several sentences, whose code stands for them all."""
        if self.code != _SENTENCES:
            return self
        first: Message = self.params["parts"][0]
        return first.lead

    def then(self, *more: "Message | None") -> "Message":
        """Return this message followed by further sentences. None is left out."""
        further = [sentence for sentence in more if sentence]
        if not further:
            return self
        return Message(_SENTENCES, "", parts=[self, *further], separator=" ")

    def options(self) -> list[str]:
        """Return the names of the options that this message, or any within it, speaks of."""
        names = _OPTION_MARKUP.findall(str(self.text))
        if self.code == _OPTION:
            names.append(self.params["name"])
        for inner in (*self.params.values(), *self.params.get("parts", ())):
            if isinstance(inner, Message):
                names += inner.options()
        return names


class Voice:
    """How messages are worded for one kind of reader. This one is for a program that uses the library.

    Each front end has a subclass, which overrides how options, commands and numbers are written.
    """

    command_line = False

    def say(self, text: object) -> str:
        """Return a message in this voice, and anything else as it is."""
        if isinstance(text, Message):
            return self.word(text.code, text.text, text.params)
        return str(text)

    def word(self, code: str, text: Text, params: Mapping[str, Any]) -> str:
        """Return a text, translated, with its markup and parameters filled in."""
        if code in (_LIST, _SENTENCES):
            parts = [self.say(part) for part in params["parts"]]
            return str(params["separator"]).join(part for part in parts if part)
        if code == _OPTION:
            return self.spell_option(params["name"])
        # Markup is read from the text alone, before any parameter is put in: a user's words are never markup.
        template = self.translate(code, text, params)
        if "<<" in template:
            template = _COMMAND_MARKUP.sub(lambda found: self.spell_command(found[1], found[2] or ""), template)
        pieces = []
        for literal, name, spec, conversion in _parse(template, self.command_line):
            if "`" in literal:
                literal = _OPTION_MARKUP.sub(lambda found: self.spell_option(found[1]), literal)
            pieces.append(literal)
            if name:
                pieces.append(self._parameter(params[name], spec, conversion))
        return "".join(pieces)

    def _parameter(self, value: object, spec: str | None, conversion: str | None) -> str:
        if conversion:
            return quote(self.say(value))
        if spec:
            return self.number(value, spec)
        return self.say(value)

    def translate(self, code: str, text: Text, params: Mapping[str, Any]) -> str:
        """Return the text to fill in: in this voice's language, and singular or plural."""
        if isinstance(text, str):
            return text
        singular, plural = text
        return singular if params["count"] == 1 else plural

    def spell_option(self, name: str) -> str:
        """Return an option as this reader knows it."""
        return name

    def spell_command(self, name: str, arguments: str) -> str:
        """Return a command as this reader would give it. The result may still hold {parameters}."""
        return f"markings {name} {arguments}".rstrip()

    def number(self, value: object, spec: str) -> str:
        """Return a number in a format such as "," or ".1f"."""
        return format(value, spec)


_ENGLISH = Voice()


@cache
def _parse(template: str, command_line: bool) -> list[tuple[str, str | None, str | None, str | None]]:
    """Split a text into literals and parameters, as `string.Formatter` does."""
    kept = _COMMAND_LINE_ONLY.sub(r"\1" if command_line else "", template)
    return list(Formatter().parse(kept))


def option(name: str) -> Message:
    """Return an option's name, for where it is a parameter and cannot be markup."""
    return Message("option", "", name=name)


def listing(parts: Iterable[object], separator: str = ", ") -> Message:
    """Return the parts joined by a separator. Empty ones are left out."""
    return Message(_LIST, "", parts=list(parts), separator=separator)


def quote(value: object) -> str:
    """Return a user's value in quotes: short, and with control characters spelled out so it cannot drive a terminal."""
    text = str(value)
    shown = "".join(c if c.isprintable() else f"<U+{ord(c):04X}>" for c in text[:_LONGEST_QUOTE])
    if len(text) > _LONGEST_QUOTE:
        shown += "…"
    return f'"{shown}"'


def either(choices: Iterable[object]) -> Message:
    """Return the choices as "a, b or c"."""
    *most, last = list(choices) or [Message("none", "(none)")]
    if not most:
        return listing([last])
    return Message("either", "{most} or {last}", most=listing(most), last=last)


def some(items: list[str], most: int) -> Message:
    """Return at most this many of the items, and how many more there are."""
    if len(items) <= most:
        return listing(items)
    return Message("and-more", "{items} and {count:,} more", items=listing(items[:most]), count=len(items) - most)


def suggest(word: str, choices: Iterable[str]) -> Message:
    """Return the fix for an unknown name: the choice that is close to it, or else all the choices."""
    names = list(choices)
    close = get_close_matches(word[:_LONGEST_QUOTE].lower(), names, n=1, cutoff=0.75)
    if close:
        return did_you_mean(close)
    return Message("use-one-of", "Use {names}.", names=either(names))


def write_one_of(names: Iterable[object]) -> Message:
    """Return the fix "Write a, b or c."."""
    return Message("write-one-of", "Write {names}.", names=either(names))


def did_you_mean(names: Iterable[object]) -> Message:
    """Return the question "Did you mean a or b?"."""
    return Message("did-you-mean", "Did you mean {names}?", names=either(names))


def to_data(value: object) -> Any:
    """Return a message as JSON can hold it, so that it can be stored and worded later."""
    if isinstance(value, Message):
        params = {name: to_data(param) for name, param in value.params.items()}
        return {"code": value.code, "text": value.text, "params": params}
    if type(value) is list:
        return [to_data(item) for item in value]
    if value is None or type(value) in (int, float):
        return value
    return str(value)


def from_data(data: Any) -> Any:
    """Return the message that `to_data` stored."""
    if isinstance(data, dict):
        params = {name: from_data(param) for name, param in data["params"].items()}
        return Message(data["code"], data["text"], **params)
    if isinstance(data, list):
        return [from_data(item) for item in data]
    return data
