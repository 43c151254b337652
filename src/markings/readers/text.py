"""Decode a file's bytes to text.

A code page leaves no sign of itself in a file, so one is taken only when the file's words spell a language in it.
"""

import codecs
import re
import unicodedata
from itertools import pairwise

from markings.messages import InputError, Message, Problem, at_line, either, notify, quote

_BOMS = {  # UTF-32 comes before UTF-16, as its little-endian mark starts with the same two bytes
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = ("áéíóúüñºª", "àâæçéèêëîïôœùûüÿº", "äöüßé", "áàâãçéêíóôõúºª", "åäöæøé")
_ALPHABETS = {  # for each Latin code page, the letters beyond ASCII of each language that it serves
    "cp1252": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp850": _WESTERN,
    "mac-roman": _WESTERN,
}
# For each other code page, the word that the Unicode names of its letters start with.
_SCRIPTS = {"cp1251": "CYRILLIC", "cp1253": "GREEK", "cp1255": "HEBREW", "cp1256": "ARABIC", "cp874": "THAI"}
_DOUBLE_BYTE = ("cp949", "gbk", "cp932", "cp950")

_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_WORD_BREAK = re.compile("[ \xa0‘’“”«»–—…°·¿¡€×²³±£§،؛؟]")
_SIGN_INSIDE_WORD = re.compile(r"[^\W\d][‘“”«»…°¿¡€×²³±£§][^\W\d]")
_MAC_LETTER_INSIDE_WORD = re.compile(rb"[a-z][\x96\x97][a-z]")  # a Mac's ñ and ó, which are dashes in cp1252
_DOS_END_OF_FILE = "\x1a"

# How much of a file is looked at
_UTF16_BYTES = 40
_DETECTOR_BYTES = 100_000
_SPELLING_WORDS = 5000
_UTF8_WORDS = 200
_SAMPLE_WORDS = 20


def decode(data: bytes, name: str, asked: str | None) -> str:
    """Return the text of the file called `name`.

    `asked` is the encoding that the user gave, or None. A byte order mark outranks it. Raise InputError if the file is
    not text, if its encodings are mixed, or if its code page is in doubt.
    """
    encoding = _encoding_from_bom(data) or asked or _guess_utf16(data)
    is_binary = not encoding and b"\0" in data
    if is_binary or data.startswith(b"%PDF"):
        fault = Message("not-list", "Is not a list. Give JSON, CSV, TSV, XLSX, XLS, ODS or plain text.")
        raise InputError(Problem(fault, name))
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        where = at_line(name, line)
        if encoding or _has_utf8_words(data):
            fault = Message(
                "mixed-encoding",
                "This line is not {named} text, as the rest is said to be. Save the file again as UTF-8.",
                named=(encoding or "utf-8").removesuffix("-sig"),
            )
            raise InputError(Problem(fault, where)) from None
        text = data.decode(_guess_code_page(data, where))
    return text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)


def _encoding_from_bom(data: bytes) -> str | None:
    for bom, encoding in _BOMS.items():
        if data.startswith(bom):
            return encoding
    return None


def _guess_utf16(data: bytes) -> str | None:
    """Return the form of UTF-16 that a file with no byte order mark is in, or None.

    Guess: zeros in only the even bytes, or only the odd ones, are the high bytes of Latin letters.
    """
    even_zeros = data[0:_UTF16_BYTES:2].count(0) > 1
    odd_zeros = data[1:_UTF16_BYTES:2].count(0) > 1
    if even_zeros == odd_zeros:
        return None
    return "utf-16-be" if even_zeros else "utf-16-le"


def _non_ascii_words(data: bytes) -> list[bytes]:
    distinct_words = dict.fromkeys(_WORD.findall(data))
    return [word for word in distinct_words if not word.isascii()][:_SPELLING_WORDS]


def _is_valid_in(data: bytes, encoding: str) -> bool:
    return "\ufffd" not in data.decode(encoding, "replace")


def _has_utf8_words(data: bytes) -> bool:
    """Return whether part of a file is UTF-8.

    Guess: a word of over three bytes is not valid UTF-8 by chance.
    """
    words = _non_ascii_words(data)[:_UTF8_WORDS]
    return any(len(word) > 3 and _is_valid_in(word, "utf-8") for word in words)


def _guess_code_page(data: bytes, where: str) -> str:
    """Return the code page of a file that is not UTF-8, and give a note. Raise InputError if it is in doubt.

    Guess: if the file's words spell a language in only one code page, the file is in that one.
    """
    words = _non_ascii_words(data)
    sample = max(words[:_SAMPLE_WORDS], key=_count_non_ascii)
    spelling_pages = _pages_that_spell_a_language(data, words)
    pages = list(spelling_pages)
    if not any(page in _ALPHABETS for page in pages):
        # Korean or Chinese bytes can spell Thai or Cyrillic letters too.
        pages += [page for page in _DOUBLE_BYTE if _is_valid_in(data, page)]

    if spelling_pages and len(pages) == 1:
        return _take_code_page(pages[0], sample)
    if _prefers_cp1252(data, pages):
        return _take_code_page("cp1252", sample)

    if not spelling_pages:
        pages += ["cp1252", *_detect_code_pages(data)]
    choices = [f"{page} ({quote(sample.decode(page, 'replace'))})" for page in dict.fromkeys(pages)]
    fault = Message(
        "encoding-in-doubt",
        "The file is not UTF-8, and its code page is in doubt. Give `encoding`: {shown}.",
        shown=either(choices),
    )
    raise InputError(Problem(fault, where))


def _count_non_ascii(word: bytes) -> int:
    return sum(1 for byte in word if byte > 127)


def _prefers_cp1252(data: bytes, pages: list[str]) -> bool:
    """Return whether to take cp1252 from among several code pages that fit.

    Guess: English, Spanish and French share cp1252, so a file that reads well in it is in it, unless it may be a Mac's.
    """
    may_be_mac = "mac-roman" in pages and _MAC_LETTER_INSIDE_WORD.search(data)
    return "cp1252" in pages and not may_be_mac


def _take_code_page(page: str, sample: bytes) -> str:
    """Return `page`, after a note that shows how one word of the file reads in it."""
    note = Message(
        "encoding-taken",
        "The file is not UTF-8, and was read as {encoding}: {sample!q}. If that is wrong, give `encoding`.",
        encoding=page,
        sample=sample.decode(page),
    )
    notify(note)
    return page


def _detect_code_pages(data: bytes) -> list[str]:
    """Return the three likeliest code pages by statistics. They are only offered to the user, and never taken."""
    from charset_normalizer import from_bytes  # only this refusal needs it

    return [match.encoding for match in from_bytes(data[:_DETECTOR_BYTES])][:3]


def _pages_that_spell_a_language(data: bytes, words: list[bytes]) -> list[str]:
    """Return the code pages in which `words` spell a language. Of those that give the same text, the first stands."""
    page_by_text: dict[str, str] = {}
    for page in (*_ALPHABETS, *_SCRIPTS):
        text = b" ".join(words).decode(page, "replace")
        if _spells_a_language(text, page) and _is_valid_in(data, page):
            page_by_text.setdefault(text, page)
    return list(page_by_text.values())


def _spells_a_language(text: str, page: str) -> bool:
    """Return whether `text`, which was decoded from `page`, could be words of one language.

    Guess: real words have no sign inside them and no capital after a small letter, and keep to one alphabet.
    """
    if _SIGN_INSIDE_WORD.search(text):
        return False
    words = [word for word in _WORD_BREAK.split(text) if not word.isascii()]
    if any(_has_capital_after_small(word) for word in words):
        return False
    if page in _SCRIPTS:
        return _is_in_script(words, _SCRIPTS[page])
    return _is_in_one_alphabet(words, _ALPHABETS[page])


def _has_capital_after_small(word: str) -> bool:
    return any(letter.islower() and following.isupper() for letter, following in pairwise(word))


def _is_in_script(words: list[str], script: str) -> bool:
    letters = set("".join(words))
    return bool(letters) and all(unicodedata.name(letter, "").startswith(script) for letter in letters)


def _is_in_one_alphabet(words: list[str], alphabets: tuple[str, ...]) -> bool:
    """Return whether the words are Latin, and one of `alphabets` has all their letters beyond ASCII."""
    for word in words:
        if len(word) >= 3 and not re.search("[A-Za-z]", word):
            return False  # nothing but accented letters: another script, read in the wrong code page
    letters = {letter for letter in "".join(words) if not letter.isascii()}
    # The Turkish İ is left as it is, because its lower case is two characters.
    small_letters = {letter if letter == "İ" else letter.lower() for letter in letters}
    return any(small_letters <= set(alphabet) for alphabet in alphabets)
