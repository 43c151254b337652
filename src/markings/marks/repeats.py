"""Find the PM and AM numbers that one list gives twice, which would end up on two bodies.

Annex 13 gives each body and part a number of its own, and the same number then goes on its bag, effects and samples.
So a number may come back with another template or suffix, but not for the same label (ours).
"""

from collections.abc import Iterator
from typing import NamedTuple

from markings.ids.dvi import SerialKey
from markings.marks.tag import SAMPLE_TEMPLATES, Tag
from markings.messages import Message, Place, Problem, notify


class _Label(NamedTuple):
    """What tells one label from another."""

    key: SerialKey
    scene_code: str
    suffix: str
    template: str


class _FirstUse(NamedTuple):
    """Where a list first gives a serial, and with which scene code."""

    scene_code: str
    place: Place


def find_repeats(tags: list[tuple[Tag, Place]]) -> Iterator[Problem]:
    """Yield a problem for each tag that repeats a label of an earlier one, and note a serial with two scene codes."""
    if len(tags) < 2:
        return  # a single run, however long, cannot repeat itself
    label_places: dict[_Label, Place] = {}
    first_uses: dict[SerialKey, _FirstUse] = {}
    for tag, place in tags:
        number, template = tag.number, tag.template_name
        this_use = _FirstUse(number.scene, place)
        for serial in range(number.serial, number.serial + tag.count):
            key = SerialKey(number.series, number.country, serial)
            label = _Label(key, number.scene, number.suffix, template)
            earlier_place = label_places.get(label)
            # A set may name one template twice, and then both labels have the very same place.
            is_repeat = earlier_place is not None and earlier_place is not place
            if is_repeat and template not in SAMPLE_TEMPLATES:
                fault = Message(
                    "label-repeated",
                    "{number!q} already has a {template_name} label at {name}. Give each its own number; "
                    "for two of one label, use `copies`.",
                    number=number._replace(serial=serial),
                    template_name=template,
                    name=label_places[label].where,
                )
                yield place.problem(fault, ("id",))
                break  # one problem is enough for a run
            label_places[label] = place

            first_use = first_uses.setdefault(key, this_use)
            if first_use.scene_code != number.scene:
                note = Message(
                    "serial-in-two-scenes",
                    "The same serial has another scene at {name}. Check that they are separate numbers.",
                    name=first_use.place.where,
                )
                notify(note, place.where)
