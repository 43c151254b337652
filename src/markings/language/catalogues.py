"""A language is one gettext catalogue: a .po file in templates/locales. The user's comes before the bundled one."""

import gettext
import io
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from markings.messages import Failure, FieldError, InputError, Message, at_line, notify, suggest
from markings.storage.files import write_all
from markings.storage.home import DATA, home

if TYPE_CHECKING:  # Babel is slow to import, and is needed only when a .po file has no compiled copy
    from babel.messages.catalog import Catalog

SOURCE = "en"  # the language that messages are written in, which needs no catalogue
BUNDLED = DATA / "templates" / "locales"

# A line of a .po file is empty, or a comment, or a quoted string that may follow a keyword such as msgstr[1].
_PO_LINE = re.compile(r'|#.*|(?:msg\w+(?:\[\d\])?\s*)?"(?:[^"\\]|\\.)*"')
# A {placeholder}, a `name`, the <<name of a command and its end, a double square bracket, or a stray brace.
_MARKUP = re.compile(r"\{[^{}]*\}|`\w+`|<<[a-z ]*|>>|\[\[|\]\]|[{}]")


def languages() -> list[str]:
    """Return the code of each language, such as "es" or "pt-br", with English first."""
    return list(_po_files(home()))


@cache
def _po_files(home_folder: Path) -> dict[str, list[Path]]:
    """Return the .po files of each language, the user's first."""
    bundled = sorted(BUNDLED.glob("*.po"))
    users = sorted(home_folder.glob("templates/locales/*.po"))
    by_language: dict[str, list[Path]] = {SOURCE: []}
    for path in bundled + users:
        language = path.stem.lower().replace("_", "-")
        by_language.setdefault(language, []).insert(0, path)
    return by_language


def check_language(code: str) -> str:
    """Return the code if it is that of a language, and otherwise raise FieldError."""
    if code != SOURCE and code not in languages():
        fault = Message("not-language", "{code!q} is not a language.", code=code)
        raise FieldError(fault.then(suggest(code, languages())))
    return code


def catalogue(language: str) -> gettext.NullTranslations:
    """Return the translations into a language. A text that none of its files has stays English."""
    return _load_catalogue(language, home())


@cache
def _load_catalogue(language: str, home_folder: Path) -> gettext.NullTranslations:
    chain = gettext.NullTranslations()
    for path in _po_files(home_folder).get(language, ()):
        compiled = _compiled(path)
        if compiled:
            chain.add_fallback(gettext.GNUTranslations(io.BytesIO(compiled)))
    return chain


def markup(text: str) -> set[str]:
    """Return the placeholders and other markup in a text, which a translation must keep as they are."""
    return set(_MARKUP.findall(text))


def _compiled(path: Path) -> bytes | None:
    """Return a .po file in gettext's binary .mo form, or None if it cannot be read.

    A copy is kept in __pycache__ beside it, since reading a .po file takes as long as drawing a mark.
    """
    stat = path.stat()
    copy = path.parent / "__pycache__" / f"{path.stem}.{stat.st_mtime_ns}.{stat.st_size}.mo"
    with suppress(OSError):
        return copy.read_bytes()

    translations = _read_po(path)
    if translations is None:
        return None
    disabled_count = _disable_changed_markup(translations, path)
    try:
        compiled = _to_mo(translations)
        gettext.GNUTranslations(io.BytesIO(compiled)).ngettext("", "", 0)  # which reads and runs its Plural-Forms
    except (ValueError, LookupError, ArithmeticError, SyntaxError, TypeError):
        notify(_unreadable_message(Message("catalogue-plurals", "Check its Plural-Forms line.")), str(path))
        return None
    if disabled_count == 0:  # a file with faults is compiled at every start, so that its notes are given again
        _keep_copy(compiled, copy, path.stem)
    return compiled


def _keep_copy(compiled: bytes, copy: Path, stem: str) -> None:
    """Write a compiled copy in place of the older ones of the same .po file, if the folder can be written in."""
    with suppress(OSError, InputError, Failure):
        copy.parent.mkdir(exist_ok=True)
        for older in copy.parent.glob(f"{stem}.*.mo"):
            older.unlink()
        write_all([(copy, compiled)])


def _read_po(path: Path) -> "Catalog | None":
    """Return the translations in a .po file. If it cannot be read, give a note that says why, and return None."""
    from babel.messages.pofile import PoFileError, read_po

    try:
        text = path.read_text("utf-8-sig")
        for number, line in enumerate(text.splitlines(), 1):
            # Babel would accept a text that has no closing quote, and drop its last letter.
            if not _PO_LINE.fullmatch(line.strip()):
                reason = Message("catalogue-line", "Check the quotes on this line.")
                notify(_unreadable_message(reason), at_line(path, number))
                return None
        return read_po(io.StringIO(text), abort_invalid=True)
    except UnicodeError:
        reason = Message("not-utf8", "Is not UTF-8 text. Save it again as UTF-8.")
        notify(_unreadable_message(reason), str(path))
    except (PoFileError, ValueError, OSError) as error:
        notify(_unreadable_message(str(error)), str(path))
    return None


def _unreadable_message(reason: str) -> Message:
    return Message("catalogue-unreadable", "This translation cannot be read, and is not used: {reason}", reason=reason)


def _disable_changed_markup(translations: "Catalog", path: Path) -> int:
    """Disable each translation whose markup differs from that of its English, with a note, and return how many."""
    disabled_count = 0
    for translation in translations:
        if not translation.id:  # the file's header
            continue
        # A text with plural forms has a sequence of them on both sides.
        english = translation.id if isinstance(translation.id, str) else translation.id[-1]
        forms = [translation.string] if isinstance(translation.string, str) else translation.string
        if forms and any(form and markup(form) != markup(english) for form in forms):
            note = Message(
                "translation-unusable",
                "The translation of {english!q} changes what is in braces or backquotes, and is not used.",
                english=english,
            )
            notify(note, str(path))
            translation.flags.add("fuzzy")  # a fuzzy translation is left out of the .mo file
            disabled_count += 1
    return disabled_count


def _to_mo(translations: "Catalog") -> bytes:
    from babel.messages.mofile import write_mo

    translations.charset = "utf-8"
    file = io.BytesIO()
    write_mo(file, translations)
    return file.getvalue()
