"""Recognise an ID that was scanned on a computer with another keyboard layout.

A scanner presses the keys of a US keyboard. Under another layout those keys give other characters, so that PM44-0025
arrives as PM44ß0025 on a German computer.
"""

import re
from typing import NamedTuple

from markings.messages import FieldError, Message, either

# What each layout gives for the same keys, row by row.
_US_DIGITS = "1234567890"
_QWERTY = "qwertyuiopasdfghjklzxcvbnm"
_QWERTZ = "qwertzuiopasdfghjklyxcvbnm"
_AZERTY = "azertyuiopqsdfghjklwxcvbn,"
_AZERTY_CAPITALS = "AZERTYUIOPQSDFGHJKLWXCVBN?"
_TURKISH_Q = "qwertyuıopasdfghjklzxcvbnm"
_TURKISH_F = "fgğıodrnhpuieaütkmljövcçzs"
_TURKISH_F_CAPITALS = "FGĞIODRNHPUİEAÜTKMLJÖVCÇZS"

_TURKISH = Message("layout-turkish", "Turkish")
_FRENCH = Message("layout-french", "French")
_PORTUGUESE = Message("layout-portuguese", "Portuguese")

_MAX_SCAN = 60  # characters; longer text is not tried
_TIDY_ID = re.compile(
    r"""
      [PA]M [0-9A-Z]{1,4} - \d{4,12} (?: - [ -~]+ )?      # PM44-0025-A
    | (?: [A-Z]{1,2} | [A-Z]{3}\d\d ) - \d{1,4} [a-z]?    # C-12b, AUS01-0102
      (?: / \d{1,5} )?                                    # with a victim's number: C-5/3
    """,
    re.VERBOSE,
)
_ORDINARY_TEXT = r"[A-Za-z0-9 -]*"


class _Layout(NamedTuple):
    """A keyboard layout, with the way back from it."""

    name: Message
    to_us: dict[str, str]  # each character that arrives, and the one that the scanner meant


def _layout(
    name: Message, *, hyphen: str, slash: str, digits: str = _US_DIGITS, letters: str = _QWERTY, capitals: str = ""
) -> _Layout:
    """Return a layout, from what it gives for those keys of a US keyboard. Capitals follow the letters unless given."""
    arrived = hyphen + slash + digits + letters + (capitals or letters.upper())
    meant = "-/" + _US_DIGITS + _QWERTY + _QWERTY.upper()
    to_us = dict(zip(arrived, meant, strict=True))
    return _Layout(name, to_us | {" ": " "})


_LAYOUTS = (
    _layout(Message("layout-spanish", "Spanish"), hyphen="'", slash="-"),
    _layout(Message("layout-italian", "Italian"), hyphen="'", slash="-"),
    _layout(_PORTUGUESE, hyphen="'", slash="-"),
    _layout(_PORTUGUESE, hyphen="-", slash=";"),  # Brazil
    _layout(Message("layout-german", "German"), hyphen="ß", slash="-", letters=_QWERTZ),
    _layout(_FRENCH, hyphen=")", slash="!", digits="&é\"'(-è_çà", letters=_AZERTY, capitals=_AZERTY_CAPITALS),
    # Belgium
    _layout(_FRENCH, hyphen=")", slash="=", digits="&é\"'(§è!çà", letters=_AZERTY, capitals=_AZERTY_CAPITALS),
    _layout(_TURKISH, hyphen="*", slash=".", letters=_TURKISH_Q),
    _layout(_TURKISH, hyphen="/", slash=",", letters=_TURKISH_F, capitals=_TURKISH_F_CAPITALS),
)


class Scanned(NamedTuple):
    """An ID that came through another keyboard layout."""

    meant: str  # the ID in the barcode
    layouts: list[Message]  # the names of all the layouts that would garble it in this way


def unscramble(text: str) -> Scanned | None:
    """Return the ID that a scanner read, or None unless the text is an ID that came through another layout.

    If layouts give different IDs, the first is taken.
    """
    text = text.strip().replace("’", "'")
    if len(text) > _MAX_SCAN or _TIDY_ID.fullmatch(text):
        return None
    scanned = None
    for layout in _LAYOUTS:
        meant = _id_through(layout, text)
        if meant is None:
            continue
        if scanned is None:
            scanned = Scanned(meant, [])
        if meant == scanned.meant and layout.name not in scanned.layouts:
            scanned.layouts.append(layout.name)
    return scanned


def _id_through(layout: _Layout, text: str) -> str | None:
    """Return the ID that would arrive as `text` under this layout, or None if none would."""
    if not all(character in layout.to_us for character in text):
        return None
    meant = "".join(layout.to_us[character] for character in text)
    return meant if _TIDY_ID.fullmatch(meant) else None


def refuse_scrambled(text: str) -> None:
    """Raise FieldError, naming the ID and the layout, if the text is a scan that came through another layout."""
    if re.fullmatch(_ORDINARY_TEXT, text):
        return
    if scanned := unscramble(text):
        fault = Message(
            "keyboard-layout",
            "{text!q} is what a scanner types for {meant} when the keyboard layout is {layout}. Write {meant}, "
            "and set the scanner to that layout.",
            text=text,
            meant=scanned.meant,
            layout=either(scanned.layouts),
        )
        raise FieldError(fault)
