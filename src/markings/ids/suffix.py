"""Keep the free suffix of a PM or AM number from swallowing a second number or a second column.

Annex 13 lets anything follow a number, so without these checks "PM44-0001 to 0010" would print as one tag. They are
ours.
"""

import re

from markings.ids.text import plain_characters
from markings.messages import FieldError, Message

_MAX_SHORT_SCENE = 3  # characters; a longer scene code could be a second serial, as in PM44-0001-0010

# These are matched against what follows the serial.
_WHOLE_NUMBER = r"(?ix) [PA]M [\W_]? \d [\dA-Z]{0,2} [\W_]+ \d{3}"  # PM44-0010
# 0010, to 0010, A-to 0010-A
_RANGE_END = r"""(?ix)
    (?:
        (?: \w{1,3} - )?  # the first number's scene code
        (?: \W* (?: to | al? | à | and | y | et | thru | hasta ) \W+
          | \.\.+
          | …
          | [~/&+] [ ]?
        )
    )?
    (?P<serial> 0\d{3,} )
    (?: - \w{0,3} )?      # the last number's scene code
"""
_COLUMN_SEPARATOR = r"""(?x)
      ^ \w{0,3} [ ]? [,;|]  # straight after the serial or the scene code: A,1
    | [;|]
    | (?<!\d) , \S          # a comma, but not as in "Sector 4, north" or "1,5 ml"
"""

# These are matched against the text as it was typed, since tidying drops the spaces that they look for.
# PM44-0001-A - 0010 is a range, and PM44-0001-A-0010 is not.
_SPACED_RANGE_END = r"(?x) \w [ ] [-–] [ ] (?P<serial> 0\d{3,} ) (?: - \w{1,3} )? $"
_TAB_OR_LINE_BREAK = r"[\t\r\n]"


def refuse_second_value(text: str, serial: int, scene: str, suffix: str) -> None:
    """Raise FieldError if what was read as a scene code and suffix seems to be a second number or column.

    `text` is the number as it was typed, and the other arguments are the parts that were read from it.
    """
    if not suffix and len(scene) <= _MAX_SHORT_SCENE:
        return
    after_serial = plain_characters(f"{scene}-{suffix}" if scene else suffix)
    if re.search(_WHOLE_NUMBER, after_serial) or _is_range(text, after_serial, serial):
        fault = Message(
            "two-numbers",
            "{text!q} holds a second number. Give each number by itself, or a run as its first number and a count.",
            text=text,
        )
        raise FieldError(fault)
    if re.search(_TAB_OR_LINE_BREAK, text.strip()) or re.search(_COLUMN_SEPARATOR, after_serial):
        fault = Message(
            "second-column",
            "{text!q} seems to hold a second column after the number. Give the number by itself.",
            text=text,
        )
        raise FieldError(fault)


def _is_range(text: str, after_serial: str, first_serial: int) -> bool:
    """Return whether the text ends as a range does, in a padded serial that is higher than its first."""
    range_end = re.fullmatch(_RANGE_END, after_serial) or re.search(_SPACED_RANGE_END, text)
    return range_end is not None and int(range_end["serial"]) > first_serial
