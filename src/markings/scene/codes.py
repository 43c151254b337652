"""Barcode values to modules: Code 128 (ISO/IEC 15417), QR (ISO/IEC 18004) and Data Matrix (ISO/IEC 16022).

A module is a barcode's smallest square, or its narrowest bar. A row of them is a string of 1 for dark and 0 for light.
Each encoder is imported when it is first used, since most marks have no barcode and start-up is timed.
"""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from markings.scene.qr import QUIET, pattern, qr

__all__ = ["CODE128_QUIET", "QR_QUIET", "QUIET_OF", "code128", "dark_runs", "pattern", "qr", "square_symbol"]

# The quiet zone is the blank border that a scanner needs, in modules.
QR_QUIET = QUIET
CODE128_QUIET = 10
QUIET_OF = {"qr": QR_QUIET, "datamatrix": 2}  # Data Matrix's standard asks for only one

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


def code128(value: str) -> str:
    """Return the modules of a Code 128 symbol from its start character to its stop, without quiet zones."""
    encode = _code128_encoder()
    return encode(value)


@cache
def _code128_encoder() -> Callable[[str], str]:
    """Return a function that has python-barcode encode one value."""
    from barcode.codex import Code128
    from barcode.writer import SVGWriter

    writer = SVGWriter()  # never used, but Code128 would make one for each value, which is slow

    # python-barcode 0.16 takes a leading digit pair 99 for "switch to code set C", which has the same symbol value,
    # and drops it. So it is given a second 99 to drop, but only if it is seen to have this fault.
    drops_leading_99 = 99 not in Code128("9900", writer).encoded

    def encode(value: str) -> str:
        if drops_leading_99 and value.startswith("99"):
            value = "99" + value
        return str(Code128(value, writer).build()[0])

    return encode


@lru_cache(4096)
def dark_runs(modules: str) -> tuple[tuple[int, int], ...]:
    """Return each run of dark modules in a row as (start, length)."""
    return tuple((run.start(), run.end() - run.start()) for run in _DARK_RUN.finditer(modules))
