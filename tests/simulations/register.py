"""Random days in the field, and the six short ones that the first release got wrong."""

import random
import tempfile
from collections import Counter

from simulations import Violation, facts
from simulations.stations import Field

EPISODE = 200  # steps, after which the stations meet, and new ones start
_BOOKS = (9001, 9004, 9007, 9010, 25, 65)  # the last two lie in stations' blocks
_PLACES = ("Hall 1", "Hall 11", "Truck", "Container 2")
_MOST_LAPTOPS = 5
WEIGHTS = {
    "issue": 12, "take": 5, "tag": 14, "bag": 4, "reprint": 4, "void": 4, "settle": 4, "job": 7, "printer": 3,
    "export": 8, "merge": 18, "backup": 3, "replace": 1, "lose": 1, "put back": 1, "restore": 2, "copy": 1,
    "move": 1, "block": 1, "borrow": 1,
}  # fmt: skip
_LATER_WEIGHTS = {  # of what the first release could not do
    "track": 9, "release": 2, "correct": 4, "renumber": 6, "import backup": 2, "overrule": 3, "incident": 1,
}  # fmt: skip


def step(field, chance, kept, weights):
    """One thing happens at one laptop. Gives its name, or None if it could not happen now."""
    laptop = chance.choice(field.laptops)
    (name,) = chance.choices(list(weights), list(weights.values()))
    in_use = {fact for fact in field.happened if fact.serial not in field.renumbered}
    given = sorted({(fact.serial, fact.scene) for fact in in_use if fact.kind in ("issue", "book")})
    serial, scene = chance.choice(given or [(9001, "")])
    scene = scene or chance.choice(["", "A", "B"])
    out = {fact.about for fact in facts.of(field.happened, "out")}
    worn = sorted(tag for tag in facts.of(in_use, "tag") if tag.uid in out and tag.about)
    others = [each for each in field.laptops if each.block and each is not laptop]
    match name:
        case "issue":
            field.issue(laptop, chance.randint(1, 3), printed=chance.random() < 0.5)
        case "take":
            field.take(laptop, chance.choice(_BOOKS))
        case "tag":
            suffix = chance.choice(["", "", "", "Left leg"])
            field.tag_body(
                laptop, serial, scene, chance.choice([4, 4, 5]), suffix, "part" if suffix and not field.old else "body"
            )
        case "bag":
            field.label_bag(laptop, serial, scene)
        case "reprint" if worn:
            field.reprint(laptop, chance.choice(worn))
        case "void":
            field.void(laptop, serial, scene)
        case "settle" if facts.clashes(laptop.knows) - field.renumbered and not field.old:
            field.settle(laptop, chance.choice(sorted(facts.clashes(laptop.knows) - field.renumbered)))
        case "track":
            field.track(laptop, *chance.choice(given[:6] or [(serial, scene)]), chance.choice(_PLACES))
        case "release":
            field.release(laptop, serial, scene, chance.choice([serial, serial, serial + 1]))
        case "correct":
            field.correct(laptop, *chance.choice(given[:6] or [(serial, scene)]), chance.choice(_PLACES))
        case "renumber" if tag := field.own_body_in_clash(laptop):
            field.renumber(laptop, tag)
        case "import backup" if field.backups:
            field.merge(laptop, chance.choice(field.backups))
        case "overrule" if laptop.mishap and laptop.block:
            field.overrule(laptop)
        case "incident" if facts.of(laptop.knows, "issue"):
            field.work_at_another_incident(laptop)
        case "job" if laptop.waiting:
            job = chance.choice(sorted(laptop.waiting))
            if laptop.waiting[job]:
                chance.choice([field.resume, field.cancel])(laptop, job)
        case "printer":
            field.printer_on = chance.random() < 0.7
        case "export":
            field.export(laptop, chance.choice([".jsonl", ".jsonl", ".jsonl", ".csv"]))
        case "merge" if field.exports:
            field.merge(laptop, chance.choice(field.exports[-6:]))
        case "backup" if not laptop.mishap:
            field.back_up(laptop)
            kept[id(laptop)] = field.copy_database(laptop)
        case "replace" if field.backups:
            laptop = field.replace_laptop(chance.choice(field.backups), by_hand=chance.random() < 0.5)
        case "lose":
            field.lose_database(laptop, emptied=chance.random() < 0.5)
        case "put back" if id(laptop) in kept and not laptop.mishap:
            file = kept.pop(id(laptop))
            if file.laptop.knows != laptop.knows and file.laptop.folder == laptop.folder:
                field.put_back(laptop, file)
        case "restore" if field.backups and laptop.mishap and not field.old:
            field.restore(laptop, chance.choice(field.backups))
        case "copy" if not field.old:
            laptop = field.copy_folder(laptop, says_moved=chance.random() < 0.5)
        case "move" if not field.old:
            field.move_folder(laptop)
        case "block":
            field.new_block(laptop)
        case "borrow" if others and not laptop.mishap:
            field.borrow_block(laptop, chance.choice(others))
        case _:
            return None
    field.check(laptop)
    if not field.old:
        field.check_way_on(laptop)
    if len(field.laptops) > _MOST_LAPTOPS:
        kept.pop(id(field.laptops.pop(chance.randrange(_MOST_LAPTOPS))), None)
    return name


def episode(seed, steps=EPISODE, *, old=False, weights=None):
    """How often each thing happened. Raises Violation, with the seed and step, if a promise is broken."""
    chance = random.Random(seed)
    weights = weights or (WEIGHTS if old else WEIGHTS | _LATER_WEIGHTS)
    done, kept = Counter(), {}
    with tempfile.TemporaryDirectory() as root, Field(root, old=old).running() as field:
        try:
            for scene in "AAB":
                field.start(with_block=chance.random() < 0.9, scene=scene)
            while done.total() < steps:
                if name := step(field, chance, kept, weights):
                    done[name] += 1
            if not old:
                field.converge()
        except Violation as violation:
            violation.add_note(f"seed {seed}, step {done.total() + 1}")
            raise
        done["clashes"] = len(facts.rivals(field.happened))
    return done


def a_deleted_database(field, a, b):
    field.issue(a, 2)
    field.lose_database(a)
    field.issue(a, 2)


def a_backup_alone_in_a_new_folder(field, a, b):
    field.issue(b)
    field.merge(a, field.export(b))
    field.issue(b)
    field.issue(field.replace_laptop(field.back_up(a), by_hand=True))


def another_stations_block(field, a, b):
    field.issue(b)
    field.merge(a, field.export(b))
    field.borrow_block(a, b)


def the_body_before_the_usb_stick(field, a, b):
    (serial,) = field.issue(a)
    field.label_bag(b, serial, "A")
    field.void(a, serial, "A")
    field.merge(b, field.export(a))


def one_book_at_two_stations(field, a, b):
    for laptop in (a, b):
        field.take(laptop, 100)
        field.tag_body(laptop, 100, "A")
    field.merge(b, field.export(a))


def a_second_tag_under_a_suffix(field, a, b):
    field.tag_body(a, 7, "A")
    field.tag_body(a, 7, "A", suffix="Leg")


STORIES = (
    a_deleted_database,
    a_backup_alone_in_a_new_folder,
    another_stations_block,
    the_body_before_the_usb_stick,
    one_book_at_two_stations,
    a_second_tag_under_a_suffix,
)


def tell(story, *, old=False):
    """The rule that this story breaks, if any."""
    with tempfile.TemporaryDirectory() as root, Field(root, old=old).running() as field:
        try:
            story(field, field.start(), field.start())
            for laptop in field.laptops:
                field.check(laptop)
        except Violation as violation:
            return violation.rule
    return None
