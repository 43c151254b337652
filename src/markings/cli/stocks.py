"""Commands for sticker stocks."""

from pathlib import Path

import typer

from markings.cli.console import show, tell
from markings.cli.options import Options, argument, parameters, place_of, with_options
from markings.media.stock import Stock
from markings.messages import Message, listing

stock = typer.Typer(no_args_is_help=True)


@stock.callback()
def _stock() -> None:
    """Add sticker sheets, by their measures or from gLabels. See them with markings list stocks.

    Example: markings stock import avery-iso-templates.xml
    """


@stock.command()
@with_options(parameters(Stock, but=["format", "description", "also"]))
def add(options: Options, name: str = argument("A new name, such as local-10.", "NAME")) -> None:
    """Keep a sheet's measures under a name.

    Example: markings stock add local-10 --page a4 --label 96x50.8 --columns 2 --rows 5 --offset 7.5,21.5
    """
    from markings.media.own_stocks import add_stock
    from markings.validation.model import validate

    print(add_stock(name, validate(Stock, options, place_of(Stock))))


@stock.command("import")
def import_(files: list[str] = argument("gLabels' product templates.", "FILE")) -> None:
    """Import gLabels' product templates, and show each one's name. Any that is passed over has its reason.

    Example: markings stock import avery-iso-templates.xml
    """
    from markings.media.own_stocks import import_stocks
    from markings.readers import load

    imported = import_stocks((file, load(Path(file))) for file in files)
    show(*dict.fromkeys(imported.names))
    for name, reason in imported.passed_over:
        tell(Message("stock-passed-over", "Passed over: {which}", which=listing([name, reason], ": ")))
    tell(imported.summary)
