"""Search-and-rescue marks and victim tags at true size, for paper, stencils and label printers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from markings.messages import Failure, InputError, MarkingsWarning, Problem
from markings.storage.release import VERSION

if TYPE_CHECKING:
    from markings.library.drawing import check, render, save
    from markings.library.station import cancel_job, issue, print_marks, resolve_job, resume_job

__version__ = VERSION
__all__ = [
    "Failure",
    "InputError",
    "MarkingsWarning",
    "Problem",
    "cancel_job",
    "check",
    "issue",
    "print_marks",
    "render",
    "resolve_job",
    "resume_job",
    "save",
]


def __getattr__(name: str) -> Any:
    """Return an exported function. They load on first use, so that the command starts quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'markings' has no attribute {name!r}")
    module = "drawing" if name in ("check", "render", "save") else "station"
    return getattr(import_module(f"markings.library.{module}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
