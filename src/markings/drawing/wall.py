"""A wall mark in its elements, such as one row or one hazard. An update is the difference between two sets of them."""

from collections.abc import Iterable
from typing import NamedTuple

from markings.drawing import pen
from markings.scene.items import Box, Item


class Element(NamedTuple):
    """One thing that is painted at one time. Two that are equal look the same, and are in the same place."""

    name: str  # a key of [elements] in templates/words/paper.toml
    text: str  # what it says, if anything
    items: tuple[Item, ...]
    over: tuple[Item, ...] = ()  # what it is painted across, as a stroke is across a count

    @property
    def box(self) -> Box:
        """Return the box around its ink, and around what it is painted across."""
        return pen.bounds([*self.items, *self.over])


def items_of(elements: Iterable[Element]) -> list[Item]:
    """Return the items of all the elements, in order."""
    return [item for element in elements for item in element.items]
