"""A line of text to positioned glyphs. It is shaped once, so that every format draws the same outlines."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import uharfbuzz as hb

from markings.messages import FieldError, Message
from markings.scene import direction
from markings.scene.fonts import CAP, FONTS, Face, Font, bundled_fallback, outside_fallback, primary_face
from markings.scene.items import Box

LEFT_TO_RIGHT = direction.LEFT_TO_RIGHT_MARK
RIGHT_TO_LEFT = direction.RIGHT_TO_LEFT_MARK

_ID_OF_2027 = re.compile(r"[A-Z]{3}[0-9]{2}(?:-[0-9]{4})?$")  # a team such as AUS01, or its worksite AUS01-0102
_CAPITAL_AFTER_DIGIT = re.compile(r"(?<=[0-9])[A-Z]")
_ATTACHED_CATEGORIES = ("Mn", "Mc", "Me", "Cf")  # Unicode's combining marks, and format characters such as joiners

# (face, glyph, x, y), in outline units from the line's origin. It is a plain tuple for speed: every tag makes several.
PlacedGlyph = tuple[Face, int, float, float]


class Line(NamedTuple):
    """A shaped line of text."""

    glyphs: tuple[PlacedGlyph, ...]  # from left to right, without those that have no outline
    advance: float  # how far the line moves the pen, in capital heights

    @property
    def ink(self) -> Box:
        """Return the box around the line's ink, in capital heights from its origin. With no ink it is all zero."""
        boxes = []
        for face, glyph, x, y in self.glyphs:
            extents = face.extents(glyph)
            if extents:
                boxes.append((extents.left + x, extents.top + y, extents.right + x, extents.bottom + y))
        if not boxes:
            return Box(0.0, 0.0, 0.0, 0.0)
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return Box(min(lefts) / CAP, min(tops) / CAP, max(rights) / CAP, max(bottoms) / CAP)


class _Run(NamedTuple):
    """A stretch of a line that has one face and one direction."""

    start: int
    length: int
    face: Face
    level: int  # its embedding level; an odd one runs right to left


@lru_cache(4096)
def ink(text: str, font: str) -> Box:
    """Return the box around the ink of a line of text, in capital heights from its origin."""
    return shape(text, font).ink


@lru_cache(4096)
def shape(text: str, font: str) -> Line:
    """Return the glyphs of a line of text, in a font named in FONTS. Raise FieldError if no font has a character."""
    gaps = _gaps_in(text, FONTS[font])
    runs = _split_into_runs(text, font)
    glyphs = []
    x = 0.0
    for index in direction.visual_order([run.level for run in runs]):
        run = runs[index]
        buffer = _shape_run(text, run, font)
        face = run.face
        scale = face.scale
        letter_gap = FONTS[font].letter_gap if face is primary_face(font) else 0  # other scripts may join their letters
        for info, position in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
            glyph = info.codepoint  # after shaping, HarfBuzz has the glyph's number in this field
            x += gaps.get(info.cluster, 0)
            if face.outline(glyph):
                glyphs.append((face, glyph, x + position.x_offset * scale, -position.y_offset * scale))
            x += position.x_advance * scale
            if position.x_advance:  # an accent has none, and stays with its letter
                x += letter_gap
    return Line(tuple(glyphs), x / CAP)


def _shape_run(text: str, run: _Run, font: str) -> Any:
    """Return HarfBuzz's buffer of glyphs for one run. It is given the whole line, as letters join across runs."""
    buffer = hb.Buffer()
    buffer.add_codepoints(list(map(ord, text)), run.start, run.length)
    buffer.direction = "rtl" if run.level % 2 else "ltr"
    buffer.language = "und"  # undetermined, or the machine's locale would choose letter forms
    buffer.guess_segment_properties()
    features = dict(FONTS[font].features) if run.face is primary_face(font) else {}
    hb.shape(run.face.font, buffer, features)
    return buffer


def _gaps_in(text: str, font: Font) -> dict[int, float]:
    """Return the outline units that a font adds before some characters, by their places in the text."""
    gaps = {}
    if font.date_gap:
        gaps = {capital.start(): font.date_gap for capital in _CAPITAL_AFTER_DIGIT.finditer(text)}
    if font.team_gap and _ID_OF_2027.match(text):
        gaps[len("AUS")] = font.team_gap
    return gaps


def _split_into_runs(text: str, font: str) -> list[_Run]:
    """Return the line's runs in the order of reading."""
    if not text:
        return []
    if text.isascii():
        return [_Run(0, len(text), primary_face(font), 0)]
    faces_and_levels = zip(_choose_faces(text, font), direction.embedding_levels(text), strict=True)
    runs = []
    start = 0
    for (face, level), characters in groupby(faces_and_levels):
        length = len(list(characters))
        runs.append(_Run(start, length, face, level))
        start += length
    return runs


def _choose_faces(text: str, font: str) -> Iterator[Face]:
    """Yield a face for each character. A word keeps to one face if any bundled one has all of it."""
    for word in re.findall(r" |[^ ]+", text):  # a space counts as a word
        face = _bundled_face(word, font)
        if face:
            yield from [face] * len(word)
            continue
        for cluster in clusters(word):
            # The face of the letter before is kept for as long as it will do.
            if face is None or not face.has(cluster):
                face = _bundled_face(cluster, font) or outside_fallback(cluster)
            if face is None:
                fault = _no_glyph_message(cluster, text)
                raise FieldError(fault)
            yield from [face] * len(cluster)


def _bundled_face(text: str, font: str) -> Face | None:
    """Return the font's own face if it has all of the text, or else a bundled fallback that has, or else None."""
    face = primary_face(font)
    if face.has(text):
        return face
    return bundled_fallback(text)


def _no_glyph_message(cluster: str, text: str) -> Message:
    character = _missing_character(cluster)
    return Message(
        "no-glyph",
        "No font has the character U+{point:04X} ({lacking}) in {left_to_right!q}. Remove "
        "it, or add a font that has it to fonts in the settings.",
        point=ord(character),
        lacking=unicodedata.name(character, "unnamed"),
        left_to_right=text.strip(LEFT_TO_RIGHT + RIGHT_TO_LEFT),
    )


def _missing_character(cluster: str) -> str:
    """Return the first character that no fallback has, or the last one if each is in some font but none has all."""
    for character in cluster:
        if not (bundled_fallback(character) or outside_fallback(character)):
            return character
    return cluster[-1]


def clusters(word: str) -> list[str]:
    """Return each letter of a word together with the accents and joiners that follow it."""
    letters: list[str] = []
    for character in word:
        if letters and unicodedata.category(character) in _ATTACHED_CATEGORIES:
            letters[-1] += character
        else:
            letters.append(character)
    return letters
