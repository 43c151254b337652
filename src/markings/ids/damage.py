"""Catch text that is not what it seems: letters of another script, and text that went through the wrong encoding."""

import re
import unicodedata

from markings.messages import FieldError, Message, notify

# Each letter, with the Latin one that it cannot be told from.
_CYRILLIC_LOOK_ALIKES = dict(zip("АВЕКМНОРСТУХІЈЅаеорсухіјѕ", "ABEKMHOPCTYXIJSaeopcyxijs", strict=True))
_GREEK_LOOK_ALIKES = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo", strict=True))
_LOOK_ALIKES = _CYRILLIC_LOOK_ALIKES | _GREEK_LOOK_ALIKES

_WORD = r"[^\W\d_]+"  # letters of any script
_LOST_LETTERS = r"""(?x)
      [^\W\d] \? [a-z]  # a question mark within a word: s?tano
    | (?<!\w) \?{3}     # a word of question marks: ???
"""

_CODE_PAGES = ("latin-1", "cp1251", "cp1250", "mac-roman")  # in which UTF-8 may have been read
# The character that Windows-1252 shows for each byte, or Latin-1 for the five bytes that it lacks.
_WESTERN_CHARACTERS = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)}
_WESTERN_TO_LATIN_1 = {ord(character): byte for byte, character in _WESTERN_CHARACTERS.items()}
_COMMON_LATIN = range(0x180)  # code points, to the end of Latin Extended-A
_COMMON_SIGNS = range(0x2010, 0x2100)  # dashes, quotation marks, currency signs and the like
_CONTINUATION_BYTES_BY_CHANCE = 2  # the most that a real word is taken to have


def refuse_look_alikes(text: str) -> None:
    """Raise FieldError if a word of an ID has Cyrillic or Greek letters that all pass for Latin ones.

    A word that no Latin letters could spell, such as Центр, is taken to be meant.
    """
    if text.isascii():
        return
    for word in re.findall(_WORD, text):
        non_ascii = [letter for letter in word if not letter.isascii()]
        if non_ascii and all(letter in _LOOK_ALIKES for letter in non_ascii):
            letter = non_ascii[0]
            fault = Message(
                "look-alike",
                "{text!q} has the letter {name} (U+{point:04X}), which only looks like {latin}. Type it again "
                "with a Latin keyboard.",
                text=text,
                name=unicodedata.name(letter),
                point=ord(letter),
                latin=_LOOK_ALIKES[letter],
            )
            raise FieldError(fault)


def check_intact(text: str, *, is_id: bool = False) -> None:
    """Raise FieldError if the text has lost a character, and give a note if it only seems damaged.

    Mojibake, such as "sÃ³tano" for "sótano", could be meant. So it is refused in an ID, and elsewhere gets a note.
    """
    if "\ufffd" in text:
        fault = Message("lost-character", "{text!q} has lost a character: it holds U+FFFD. Type it again.", text=text)
        raise FieldError(fault)
    repaired = _repair_mojibake(text)
    if repaired != text:
        doubt = Message(
            "mojibake",
            "{text!q} looks like broken text for {likely!q}. If it is, type it again.",
            text=text,
            likely=repaired,
        )
        if is_id:
            raise FieldError(doubt)
        notify(doubt)
    elif "?" in text and re.search(_LOST_LETTERS, text):
        doubt = Message(
            "question-marks", "{text!q} may have lost letters, where it has question marks. Check it.", text=text
        )
        notify(doubt)


def _repair_mojibake(text: str) -> str:
    """Return the text as it was before its UTF-8 was read in a code page, or unchanged if it seems whole."""
    if text.isascii():
        return text
    return " ".join(_repair_word(word) for word in text.split(" "))


def _repair_word(word: str) -> str:
    """Return the first likely reading of a word's bytes as UTF-8, or the word itself if there is none."""
    for code_page in _CODE_PAGES:
        # One try covers both Latin-1 and Windows-1252.
        encodable = word.translate(_WESTERN_TO_LATIN_1) if code_page == "latin-1" else word
        try:
            data = encodable.encode(code_page)
            repaired = data.decode()
        except UnicodeError:
            continue
        # A real word can be valid UTF-8 by chance, as FERMÉ… is, but it then gives only a rare letter or two.
        continuation_bytes = len(data) - len(repaired)
        if _has_only_common_characters(repaired) or continuation_bytes > _CONTINUATION_BYTES_BY_CHANCE:
            return repaired
    return word


def _has_only_common_characters(word: str) -> bool:
    return all(ord(character) in _COMMON_LATIN or ord(character) in _COMMON_SIGNS for character in word)
