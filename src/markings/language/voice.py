"""Messages in a person's own language, and finding out which that is."""

import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from markings.language.catalogues import SOURCE, catalogue, check_language, languages
from markings.messages import FieldError, InputError, Message, Voice, notify
from markings.messages.message import Text
from markings.storage.home import at_setting, settings

HELP = "help"  # the context of titles and descriptions, which need no code of their own


class Translated(Voice):
    """A voice that speaks from one language's catalogue. What the catalogue lacks stays English."""

    def __init__(self, language: str) -> None:
        self.language = language

    def translate(self, code: str, text: Text, params: Mapping[str, Any]) -> str:
        """Return the catalogue's text. A message's code is its context there."""
        if isinstance(text, str):
            return catalogue(self.language).pgettext(code, text)
        singular, plural = text
        return catalogue(self.language).npgettext(code, singular, plural, params["count"])

    def help(self, text: str) -> str:
        """Return a field's or a command's title or description, translated."""
        return self.say(Message(HELP, text))

    def number(self, value: object, spec: str) -> str:
        """Return a number with spaces between its thousands, as outside English a comma is a decimal point.

        Decimals keep their full stop, since that is what the user must type.
        """
        text = format(value, spec)
        return text if self.language == SOURCE else text.replace(",", "\u00a0")


def first_known(locales: Iterable[str]) -> str:
    """Return the first language that we have, among locales such as es_MX.UTF-8 or fr-CA; or else English."""
    for written in locales:
        locale = written.strip().lower().replace("_", "-").partition(".")[0]
        language = locale.partition("-")[0]
        if language in (SOURCE, "c", "posix"):
            break
        for name in (locale, language):
            if name and name in languages():
                return name
    return SOURCE


def users_language() -> str:
    """Return the language in the settings, or else the system's."""
    try:
        named = settings().get("language")
        if named is not None:
            return check_language(str(named).strip().lower())
    except FieldError as error:
        notify(error.message, at_setting("language"))
    except InputError:
        pass  # whoever needs the settings is told of their fault, in the system's language
    return first_known(_system_locales())


def _system_locales() -> list[str]:
    """Return the locales that the system asks for, the most wanted first, as gettext orders them."""
    locales = os.environ.get("LANGUAGE", "").split(":")
    locales.append(os.environ.get("LC_ALL") or os.environ.get("LC_MESSAGES") or os.environ.get("LANG", ""))
    if sys.platform == "win32":
        import ctypes
        import locale

        locales.append(locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), ""))
    return locales
