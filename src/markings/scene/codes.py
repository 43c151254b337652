"""Barcode values to modules: Code 128 (ISO/IEC 15417) and QR (ISO/IEC 18004)."""

import re
from functools import cache, lru_cache
from typing import Any

from markings.scene.qr import QUIET, pattern, qr

__all__ = ["CODE128_QUIET", "QR_QUIET", "code128", "dark_runs", "pattern", "qr"]

QR_QUIET, CODE128_QUIET = QUIET, 10  # modules
_DARK = re.compile("1+")


def code128(value: str) -> str:
    """The modules from start to stop, as 1 for bar and 0 for space."""
    return str(_encoder()(value).build()[0])


@cache
def _encoder() -> Any:
    from barcode.codex import Code128

    class Exact(Code128):  # type: ignore[misc]
        def _try_to_optimize(self, encoded: list[int]) -> list[int]:
            # python-barcode takes a leading digit pair 99 for "switch to set C", and drops it.
            return encoded if self.code.startswith("99") else list(super()._try_to_optimize(encoded))

    writer = object()  # never used, and making the default one for each value is slow
    return lambda value: Exact(value, writer)


@lru_cache(4096)
def dark_runs(modules: str) -> tuple[tuple[int, int], ...]:
    """Each run of dark modules as (start, length)."""
    return tuple((match.start(), match.end() - match.start()) for match in _DARK.finditer(modules))
