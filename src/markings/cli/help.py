"""Typer's commands, with their help and their faults in the user's language.

Typer has no public way to translate its own words, or to tell its errors apart. So this module sets constants of
`typer.rich_utils`, replaces two methods, and knows errors by their classes' names. pyproject.toml pins Typer to one
minor version for that reason, and tests/language/test_voices.py fails if a new one breaks any of it.
"""

from collections.abc import Iterator
from typing import Any

from typer import TyperException
from typer.core import TyperCommand, TyperGroup

from markings.cli.console import voice
from markings.messages import InputError, Message, did_you_mean, suggest

_EXAMPLE = "Example: "  # begins the paragraph of a command's help that is not translated
_PANEL_TITLES = {
    "ARGUMENTS_PANEL_TITLE": "Arguments",
    "OPTIONS_PANEL_TITLE": "Options",
    "COMMANDS_PANEL_TITLE": "Commands",
}
_SEE_HELP = Message("see-help", "Add --help to see what it takes.")


class Command(TyperCommand):
    """A command that refuses what Typer would pass over, and translates its help."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Read the command's words into the context, or raise InputError."""
        self._refuse_misused_options(ctx, args)
        ctx.allow_extra_args = True  # so that we word the fault
        extra = super().parse_args(ctx, args)
        if extra:
            fault = Message(
                "word-too-many",
                "{extra!q} is one word too many. Put quotes round text that has spaces.",
                extra=extra[0],
            )
            raise InputError(fault)
        return []

    def _refuse_misused_options(self, ctx: Any, args: list[str]) -> None:
        """Raise InputError for an option with no value, and for one given twice, of which Typer would keep the last."""
        try:
            _values, _rest, in_order_given = self.make_parser(ctx).parse_args(list(args))
        except TyperException as error:
            name = getattr(error, "option_name", None)
            if any(name in param.opts and not getattr(param, "is_flag", False) for param in self.params):
                fault = Message("option-needs-value", "{option_name} needs a value after it.", option_name=name)
                raise InputError(fault) from None
            raise
        names = [param.opts[0] for param in in_order_given if not param.multiple]
        faults = [
            Message("option-twice", "{name} is given more than once, and takes one value. Keep one.", name=name)
            for name in names
            if names.count(name) > 1
        ]
        if faults:
            raise InputError(*faults)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Show the help in the user's language."""
        _translate(self, ctx)
        super().format_help(ctx, formatter)


class Group(TyperGroup):
    """A group of commands that suggests the likely one, and translates its help."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        """Return the command that the first word names, or raise InputError."""
        name = args[0]
        if name not in self.commands and not name.startswith("-"):
            fault = Message("not-command", "{args!q} is not a command.", args=name)
            raise InputError(fault.then(suggest(name, self.commands)))
        return super().resolve_command(ctx, args)

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Show the help in the user's language."""
        _translate(self, ctx)
        super().format_help(ctx, formatter)


def texts(command: Any) -> Iterator[str]:
    """Yield all that the help of a command and its subcommands needs translated."""
    yield from _PANEL_TITLES.values()
    yield from (paragraph for paragraph in _paragraphs(command.help) if not paragraph.startswith(_EXAMPLE))
    if command.rich_help_panel:
        yield command.rich_help_panel
    for param in command.params:
        yield from (text for text in (param.help, param.rich_help_panel) if text)
    for subcommand in _subcommands(command):
        yield from texts(subcommand)


def _subcommands(command: Any) -> list[Any]:
    return list(getattr(command, "commands", {}).values())


def _paragraphs(text: str | None) -> list[str]:
    return [" ".join(paragraph.split()) for paragraph in (text or "").split("\n\n") if paragraph.strip()]


def _translate(command: Any, ctx: Any) -> None:
    """Replace each text that a command's help will show."""
    say = voice.get().say
    _translate_typers_words()
    for shown in (command, *_subcommands(command)):
        shown.help = "\n\n".join(map(_translate_paragraph, _paragraphs(shown.help)))
        shown.rich_help_panel = _translate_text(shown.rich_help_panel)
    _, _, usage = command.get_usage(ctx).partition(" ")  # without Typer's "Usage:"
    command.get_usage = lambda _: say(Message("help-usage", "Usage: {command}", command=usage))
    for param in command.get_params(ctx):
        # Typer would show Python's name for the type.
        metavar = param.metavar if param.param_type_name == "option" else None
        param.display_type_rich = lambda ctx, metavar=metavar: metavar
    for param in command.params:
        param.help = _translate_text(param.help)
        param.rich_help_panel = _translate_text(param.rich_help_panel)
        if param.multiple:
            param.help += " " + say(Message("help-repeat", "Repeat it for more."))
    command.get_help_option(ctx).help = say(Message("help-help", "Show this help."))


def _translate_typers_words() -> None:
    from typer import rich_utils

    for constant, title in _PANEL_TITLES.items():
        setattr(rich_utils, constant, voice.get().help(title))
    rich_utils.REQUIRED_LONG_STRING = voice.get().say(Message("help-required", "[required]"))
    rich_utils.DEFAULT_STRING = voice.get().say(Message("help-default", "[default: {value}]", value="{}"))


def _translate_text(text: str | None) -> str | None:
    return voice.get().help(text) if text else text


def _translate_paragraph(text: str) -> str:
    if text.startswith(_EXAMPLE):
        return voice.get().say(Message("help-example", "Example: {command}", command=text.removeprefix(_EXAMPLE)))
    return voice.get().help(text)


def usage_faults(error: Any) -> list[Message]:
    """Return one of Typer's own errors of usage as our messages."""
    match type(error).__name__:
        case "NoArgsIsHelpError":  # the help has been shown, and says it all
            return []
        case "NoSuchOption":
            fault = Message("no-such-option", "{option_name!q} is not an option here.", option_name=error.option_name)
            fault = fault.then(did_you_mean(error.possibilities) if error.possibilities else None)
        case "MissingParameter":
            fault = Message("parameter-needed", "{param} is needed.", param=_as_typed(error.param))
        case "BadParameter":
            name = _as_typed(error.param)
            fault = Message("parameter-not-number", "{param} needs a whole number within its limits.", param=name)
        case "BadOptionUsage":
            return [Message("option-takes-no-value", "{option_name} takes no value.", option_name=error.option_name)]
        case _:
            fault = Message("incomplete-command", "This is not a whole command.")
    return [fault.then(_SEE_HELP)]


def _as_typed(param: Any) -> str:
    is_option = param.opts[0].startswith("-")
    return str(param.opts[0] if is_option else param.metavar)
