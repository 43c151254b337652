"""Search-and-rescue marks and victim tags at true size, for paper, stencils and label printers."""

from typing import TYPE_CHECKING, Any

from markings.problems import Failure, InputError, MarkingsWarning

if TYPE_CHECKING:
    from markings.api import check, issue, print_marks, render, save

__all__ = ["Failure", "InputError", "MarkingsWarning", "check", "issue", "print_marks", "render", "save"]


def __getattr__(name: str) -> Any:
    """The functions load on first use, so that the command starts quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'markings' has no attribute {name!r}")
    from markings import api

    return getattr(api, name)
