"""A mark in, a scene in millimetres out. One file a mark."""

from collections.abc import Callable
from typing import Any

from markings.drawing import guide, rcm, signs, tag, victim, worksite
from markings.drawing.style import Style
from markings.marks.base import Mark
from markings.scene.items import Scene

_DRAWINGS: dict[str, Callable[[Any, Style], Scene]] = {
    "worksite": worksite.draw,
    "victim": victim.draw,
    "rcm": rcm.draw,
    "tag": tag.draw,
    "victim-tag": tag.draw_victim_tag,
    "area": signs.area,
    "side": signs.side,
    "quadrant": signs.quadrant,
    "floor": signs.floor,
    "cordon": signs.cordon,
    "signals": signs.signals,
    "guide": guide.draw,
}


def draw(mark: Mark, style: Style) -> Scene:
    return _DRAWINGS[mark.kind](mark, style)
