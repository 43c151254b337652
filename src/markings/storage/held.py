"""Files that another program holds for a moment, as a virus scanner and OneDrive do on Windows."""

import sys
import time
from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_PAUSE = 0.05  # seconds between tries
_RETRIES = 60 if sys.platform == "win32" else 0  # elsewhere, a file that is open stops nobody


def once_free(action: Callable[P, T], *arguments: P.args, **options: P.kwargs) -> T:
    """Return the result of opening, renaming or deleting a file. While that is refused, try again for 3 seconds."""
    for _ in range(_RETRIES):
        try:
            return action(*arguments, **options)
        except PermissionError:
            time.sleep(_PAUSE)
    return action(*arguments, **options)
