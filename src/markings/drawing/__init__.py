"""Turn a mark into a scene, in millimetres at true size.

Each kind of mark has its module here, which `marks/kinds.py` names. `pen` has the lettering and shapes that they share.
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module

from markings.drawing import pen
from markings.drawing.style import Style
from markings.language.words import words_per_language
from markings.marks.base import Mark
from markings.marks.kinds import KINDS
from markings.scene.fonts import LABEL
from markings.scene.items import Scene


def draw(mark: Mark, style: Style) -> Scene:
    """Return the scene of a mark of any kind. Raise FieldError if it does not fit, or if no font has its text."""
    if mark.language != "en":
        # A language's own name shows whether this machine has a font for its script.
        for words in words_per_language(mark.language):
            pen.require_glyphs(words["language"], LABEL, "language")
    draw_kind = _drawing_function(mark.kind)
    if style.exercise:
        # Imported here, as only practice mode needs it and its geometry library is slow to load.
        from markings.drawing.exercise import draw_as_exercise

        return draw_as_exercise(mark, style, draw_kind)
    return draw_kind(mark, style)


@cache
def _drawing_function(kind: str) -> Callable[[Mark, Style], Scene]:
    """Return the function that draws this kind of mark. Its module is imported on first use, to keep start-up short."""
    module_name, function_name = KINDS[kind].drawing.split(".")
    module = import_module(f"{__name__}.{module_name}")
    function: Callable[[Mark, Style], Scene] = getattr(module, function_name)
    return function
