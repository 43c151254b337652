"""A plain model of the register: what has happened in the field, and what anyone who knows it must conclude.

It knows what the product cannot: which body each tag is on.
"""

from collections import defaultdict
from typing import NamedTuple


class Fact(NamedTuple):
    """`about` is a tag's body, the tag of an `out` or a `cancel`, a settlement's claims, a block, or a `Word`.

    That of a `renumber` is the body, and its new number.
    """

    kind: str
    serial: int
    uid: int
    author: int
    scene: str = ""
    about: object = None


class Word(NamedTuple):
    """Where a body is, or the right text of its field; and the words on that which its author knew of."""

    text: str
    after: frozenset


def of(facts, kind):
    return [fact for fact in facts if fact.kind == kind]


def voids(facts):
    return {fact.serial for fact in of(facts, "void")}


def live_tags(facts):
    out = {fact.about for fact in of(facts, "out")}
    gone = {fact.about for fact in of(facts, "cancel")} - out
    return [tag for tag in of(facts, "tag") if tag.uid not in gone]


def rivals(facts):
    """For each serial, the groups of claims that cannot all be about one body."""
    groups = defaultdict(set)
    for fact in facts:
        if fact.kind == "issue":
            groups[fact.serial, "given"].add(fact.uid)
        elif fact.kind == "book":
            groups[fact.serial, "given"].add("book")
        elif fact.kind == "out":
            groups[fact.serial, fact.about].add(fact.uid)
    for tag in live_tags(facts):
        if tag.about:
            groups[tag.serial, "bodies"].add(("body", tag.about))
    for fact in (*of(facts, "issue"), *live_tags(facts)):
        if fact.scene:
            groups[fact.serial, "scenes"].add(fact.scene)
    found = defaultdict(list)
    for (serial, _), claims in groups.items():
        if len(claims) > 1:
            found[serial].append(claims)
    return found


def clashes(facts):
    settled = of(facts, "settle")
    return {
        serial
        for serial, groups in rivals(facts).items()
        for claims in groups
        if not any(each.serial == serial and claims <= each.about for each in settled)
    }


def last_words(facts, kind, serial):
    """The texts that no later word has overtaken."""
    words = [fact for fact in of(facts, kind) if fact.serial == serial]
    overtaken = frozenset().union(*(word.about.after for word in words))
    return {word.about.text for word in words if word.uid not in overtaken}


def bodies_with(facts, serial):
    """The bodies that still have this number, since others were given new ones."""
    gone = {fact.about[0] for fact in of(facts, "renumber")}
    return {tag.about for tag in live_tags(facts) if tag.serial == serial and tag.about} - gone


def in_csv(facts):
    """What the CSV export carries."""
    spoken_for = voids(facts) | {fact.serial for fact in of(facts, "issue")}
    books = [fact for fact in of(facts, "book") if fact.serial not in spoken_for]
    first_voids = {fact.serial: fact for fact in sorted(of(facts, "void"), reverse=True)}
    # A body that was renumbered takes its tags off the old number, and may take its issue too.
    renumberings = of(facts, "renumber")
    tags = [tag for tag in live_tags(facts) if tag.about not in {each.about[0] for each in renumberings}]
    issues = [issue for issue in of(facts, "issue") if issue.serial not in {each.serial for each in renumberings}]
    return {*issues, *tags, *books, *first_voids.values()}
