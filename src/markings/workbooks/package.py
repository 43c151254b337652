"""The zip archive of an XLSX file, whose members are called *parts*."""

from typing import IO
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile


class Package:
    """Finds a part whatever the case of its name (ECMA-376 Part 2), and whichever slash its writer used."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {_key(member.filename): member for member in archive.infolist()}

    def has(self, part: str) -> bool:
        """Return whether a part is there. Programs name parts that they never write."""
        return _key(part) in self._members

    def open(self, part: str) -> IO[bytes]:
        """Return a part as a stream. Raise KeyError if it is missing."""
        return self._archive.open(self._members[_key(part)])

    def parse(self, part: str) -> Element:
        """Return the root of a part's XML. Raise KeyError if it is missing."""
        return fromstring(self.open(part).read())


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()
