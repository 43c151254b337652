"""Mark each label of practice mode as an exercise, in a way that leaves its codes fit to scan. Lengths are in mm."""

from collections.abc import Callable
from contextlib import suppress
from math import ceil

from markings.drawing import pen
from markings.drawing.style import LabelSize, Style
from markings.drawing.tag import template_of
from markings.language.words import words, words_per_language
from markings.marks.base import Mark
from markings.messages import FieldError
from markings.scene.fonts import LABEL, WALL
from markings.scene.geometry import area, contours
from markings.scene.items import BLACK, MM_PER_INCH, WHITE, Box, Item, Scene, Shape, Text, moved

_BANNER_SHARE = 0.11  # of the label's height
_MIN_BANNER_HEIGHT, _MAX_BANNER_HEIGHT = 2.4, 8
_MIN_CUT_HEIGHT, _MAX_CUT_HEIGHT = 60, 100  # of the word on a stencil; smaller letters would need narrower bridges
_TAPE_GAP = 3  # between a tag on tape and its banner

Draw = Callable[[Mark, Style], Scene]


def draw_as_exercise(mark: Mark, style: Style, draw: Draw) -> Scene:
    """Return the scene that `draw` gives for the mark, with the word EXERCISE added.

    A tag gets a black banner, after it on tape and above it on a label. Any other mark, and a tag with no room for a
    banner, gets the word across it in hollow letters. A stencil has it cut below, so that the wall says it too.
    """
    text = _exercise_text(mark.language)
    if style.stencil:
        return _with_word_to_cut(draw(mark, style), _exercise_text("en"))
    if style.tape:
        return _with_banner_after(draw(mark, style), text)
    if template := template_of(mark, style):
        label = style.label or LabelSize(*template.size)
        with suppress(FieldError):  # the tag does not fit under a banner
            return _draw_under_banner(mark, style, draw, label, text)
    return with_hollow_word(draw(mark, style))


def _exercise_text(language: str) -> str:
    """Return the word in English and then in the mark's languages, with none repeated."""
    translations = [table["pages"]["exercise"] for table in (words("en"), *words_per_language(language))]
    return " · ".join(dict.fromkeys(translations))


def _with_word_to_cut(scene: Scene, word: str) -> Scene:
    """Return a stencil's scene, made taller, with the word below all that it had."""
    content = scene.content
    height = max(_MIN_CUT_HEIGHT, min(_MAX_CUT_HEIGHT, content.width / pen.width(word, WALL, 1)))
    width = max(scene.width, pen.width(word, WALL, height) + 2 * scene.margin)
    baseline = content.bottom + 1.5 * height
    line = pen.line(word, WALL, height, (width / 2, baseline), BLACK)
    items = (moved(scene.items, (width - scene.width) / 2, 0), line)
    return Scene(width, baseline + scene.margin, items, scene.margin)


def _with_banner_after(tag: Scene, text: str) -> Scene:
    """Return a tag on tape, lengthened by a banner."""
    left = tag.width + _TAPE_GAP
    length = 2.2 * len(text) * min(2, tag.height / 8)  # 2.2 mm a letter, and up to twice that on wide tape
    banner = Box(left, 0, left + length, tag.height)
    return Scene(banner.right, tag.height, (*tag.items, *_banner_items(text, banner)))


def _draw_under_banner(mark: Mark, style: Style, draw: Draw, label: LabelSize, text: str) -> Scene:
    """Return a label with a banner along its top, and the tag laid out again in the rest."""
    height = min(_MAX_BANNER_HEIGHT, max(_MIN_BANNER_HEIGHT, _BANNER_SHARE * label.height))
    banner = Box(label.margin_x, label.margin_y, label.width - label.margin_x, label.margin_y + height)
    # The tag is drawn as a label of its own, so it keeps its quiet zones. It moves by whole dots, as its codes must.
    dot = MM_PER_INCH / style.dpi
    tag_top = ceil(banner.bottom / dot) * dot
    rest = label._replace(height=label.height - tag_top)
    tag = draw(mark, style._replace(label=rest))
    return Scene(label.width, label.height, (moved(tag.items, 0, tag_top), *_banner_items(text, banner)))


def _banner_items(text: str, box: Box) -> list[Item]:
    """Return the text in white on a black box."""
    return [pen.rectangle(box, BLACK), _centred_in(box, text, 0.6, WHITE)]


def with_hollow_word(scene: Scene) -> Scene:
    """Return the scene with the word across it in outline, so that what lies beneath can still be read."""
    box = scene.content.grown(-0.05 * min(scene.content.sides))
    letters = _centred_in(box, _exercise_text("en"), 0.3, BLACK)
    outline = Shape(contours(area([letters])), BLACK, stroke=max(0.1, letters.height / 50))
    return scene._replace(items=(*scene.items, outline))


def _centred_in(box: Box, text: str, height_share: float, color: str) -> Text:
    """Return one line in the middle of `box`, at that share of its height, or smaller if it would be too wide."""
    height = min(height_share * box.height, 0.95 * box.width / pen.width(text, LABEL, 1))
    at = ((box.left + box.right) / 2, (box.top + box.bottom + height) / 2)
    return pen.line(text, LABEL, height, at, color)
