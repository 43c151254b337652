"""Barcode values to modules: Code 128 (ISO/IEC 15417), QR (ISO/IEC 18004) and Data Matrix (ISO/IEC 16022).

A module is a barcode's smallest square, or its narrowest bar. A row of them is a string of 1 for dark and 0 for light.
Each encoder is imported when it is first used, since most marks have no barcode and start-up is timed.
"""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from markings.scene.items import Code128
from markings.scene.qr import QUIET, pattern, qr

__all__ = ["CODE128_QUIET", "QR_QUIET", "QUIET_OF", "bars_of", "code128", "dark_runs", "pattern", "qr", "square_symbol"]

# The quiet zone is the blank border that a scanner needs, in modules.
QR_QUIET = QUIET
CODE128_QUIET = 10
QUIET_OF = {"qr": QR_QUIET, "datamatrix": 2}  # Data Matrix's standard asks for only one

_CHECK_MODULUS = 103
_FINAL_BAR = "11"  # of the stop character, which python-barcode's table leaves off
_DARK_RUN = re.compile("1+")


def square_symbol(value: str, symbology: str) -> tuple[str, ...]:
    """Return the rows of a square symbol, without its quiet zone. `symbology` is "qr" or "datamatrix"."""
    if symbology == "qr":
        return qr(value)
    return _data_matrix(value)


@lru_cache(256)
def _data_matrix(value: str) -> tuple[str, ...]:
    import zxingcpp

    symbol = zxingcpp.create_barcode(value, zxingcpp.BarcodeFormat.DataMatrix, force_square=True)
    image: Any = symbol.to_image(add_quiet_zones=False)  # one pixel a module
    pixels: Any = memoryview(image)
    rows = []
    for pixel_row in pixels.tolist():
        rows.append("".join("0" if brightness else "1" for brightness in pixel_row))
    return tuple(rows)


def bars_of(code: Code128) -> str:
    """Return the modules of a barcode in a scene."""
    return code128(code.value, set_b=code.set_b)


def code128(value: str, *, set_b: bool = False) -> str:
    """Return the modules of a Code 128 symbol from its start character to its stop, without quiet zones.

    Code set C is shorter, but each of its symbols is two digits, so a misreading can give another well-formed number.
    With `set_b`, nearly every misread symbol is a letter or a sign where a digit belongs.
    """
    if set_b:
        return _in_set_b(value)
    encode = _code128_encoder()
    return encode(value)


def _in_set_b(value: str) -> str:
    """Encode by python-barcode's tables, as its own encoder always changes to set C for a run of digits."""
    from barcode.charsets import code128 as tables

    start = tables.START_CODES["B"]
    symbols = [tables.B[character] for character in value]
    check = (start + sum(place * symbol for place, symbol in enumerate(symbols, 1))) % _CHECK_MODULUS
    return "".join([*(tables.CODES[symbol] for symbol in (start, *symbols, check)), tables.STOP, _FINAL_BAR])


@cache
def _code128_encoder() -> Callable[[str], str]:
    """Return a function that has python-barcode encode one value."""
    from barcode import codex
    from barcode.writer import SVGWriter

    writer = SVGWriter()  # never used, but Code128 would make one for each value, which is slow

    # python-barcode 0.16 takes a leading digit pair 99 for "switch to code set C", which has the same symbol value,
    # and drops it. So it is given a second 99 to drop, but only if it is seen to have this fault.
    drops_leading_99 = 99 not in codex.Code128("9900", writer).encoded

    def encode(value: str) -> str:
        if drops_leading_99 and value.startswith("99"):
            value = "99" + value
        return str(codex.Code128(value, writer).build()[0])

    return encode


@lru_cache(4096)
def dark_runs(modules: str) -> tuple[tuple[int, int], ...]:
    """Return each run of dark modules in a row as (start, length)."""
    return tuple((run.start(), run.end() - run.start()) for run in _DARK_RUN.finditer(modules))
