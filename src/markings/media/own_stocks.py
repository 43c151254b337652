"""Stocks that a user types in or imports. Each becomes a file in templates/stock."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import tomlkit

from markings.media.glabels import read_products
from markings.media.paper import PAPERS
from markings.media.stock import Stock, stocks_by_any_name
from markings.messages import Conflict, Message
from markings.storage.files import write_all
from markings.storage.home import home, template_files, tidy_file_name


class Imported(NamedTuple):
    """The outcome of an import."""

    names: list[str]  # of the products that can now be printed on, whether new or here already
    passed_over: list[tuple[str, Message]]  # the name of each other product, with the reason

    @property
    def summary(self) -> Message:
        """Return a note that counts the products imported and those passed over."""
        return Message(
            "stocks-imported",
            "Imported: {count:,}. Passed over: {passed:,}.",
            count=len(self.names),
            passed=len(self.passed_over),
        )


def add_stock(name: str, stock: Stock) -> str:
    """Save a stock under a new name, and return that name as it is kept.

    Raise InputError if the name is not fit for a file, and Conflict if a stock or a paper has it already.
    """
    name = tidy_file_name(name)
    if name in template_files("stock") or name in PAPERS:
        fault = Message("stock-exists", "There is a sheet {name!q} already. Choose another name.", name=name)
        raise Conflict(fault)
    write_all([_prepare_file(name, stock)])
    return name


def import_stocks(files: Iterable[tuple[str, bytes]]) -> Imported:
    """Save the products of gLabels files as stocks, and return what became of each.

    `files` gives each file's name and content. A stock that is here is never replaced: a waiting job, or a
    calibrated printer, may count on its measures. Raise InputError, and save nothing, if a file is damaged.
    """
    known = stocks_by_any_name()
    taken = {*known, *template_files("stock")}  # a file that is at fault keeps its name too
    new: dict[str, Stock] = {}
    imported = Imported(names=[], passed_over=[])
    for name, stock in read_products(files):
        if isinstance(stock, Message):
            imported.passed_over.append((name, stock))
            continue
        existing = new.get(name) or known.get(name)
        if existing and existing.measures() == stock.measures():
            imported.names.append(name)
        elif existing or name in taken:
            reason = Message("stock-name-taken", "A sheet of this name is here already, and is kept.")
            imported.passed_over.append((name, reason))
        else:
            new[name] = stock
            imported.names.append(name)
    write_all(_prepare_file(name, stock) for name, stock in new.items())
    return imported


def _prepare_file(name: str, stock: Stock) -> tuple[Path, bytes]:
    """Make the folder of the user's stocks, and return the path and content of this stock's file."""
    folder = home() / "templates" / "stock"
    folder.mkdir(parents=True, exist_ok=True)
    table = {"format": stock.format} | stock.model_dump(exclude_defaults=True)
    return folder / f"{name}.toml", tomlkit.dumps(table).encode()
