"""Laptops in the field, driven through the command line alone, and held to the model after every step.

Their operators are tired: they notice a mishap only when markings tells them of it.
"""

import csv
import io
import json
import os
import re
import shutil
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from unittest.mock import patch

from markings.printers import folder
from simulations import command, facts, require
from simulations.facts import Fact

SETTINGS = '[printers.tags]\ndriver = "folder"\naddress = "out"\n'
BLOCK = 40  # serials
SPARE_BLOCK = "9500-9539"  # which no laptop is ever given


@dataclass
class Laptop:
    """`careful` is whether its block is its own, so that nothing but a fault of ours can make it repeat a number."""

    folder: Path
    identity: int
    scene: str
    knows: set = field(default_factory=set)
    block: tuple | None = None
    careful: bool = False
    mishap: str | None = None
    waiting: dict = field(default_factory=dict)  # job: tag
    inherited: set = field(default_factory=set)
    reported: set = field(default_factory=set)

    def twin(self, **changes):
        copies = {"knows": set(self.knows), "waiting": dict(self.waiting), "inherited": set(self.inherited)}
        return replace(self, **copies | changes)


@dataclass
class File:
    path: Path
    knows: set
    laptop: Laptop | None = None


def serial_of(text):
    return int(re.search(r"PM44-(\d+)", text)[1])


def spelled(serial, scene, digits=4, suffix=""):
    return "-".join(filter(None, (f"PM44-{serial:0{digits}}", scene, suffix)))


class Field:
    """With `old`, it keeps to the commands of the first release."""

    def __init__(self, root, *, old=False):
        self.root, self.old = Path(root), old
        self.settings = SETTINGS if old else f'incident = "Pisco"\n{SETTINGS}'
        self.laptops, self.exports, self.backups = [], [], []
        self.happened = set()
        self.careful = set()  # serials
        self.twins = set()  # identities that two laptops have used
        self.renumbered = set()  # serials that a body has left or been given in that way; nobody labels them again
        self.told_by_csv = set()  # facts
        self.reprinted = set()  # serials
        self.printer_on = True
        self.came_out = []
        self._uids = count(1)
        self._blocks = count(1, BLOCK)
        self._views = {}

    @contextmanager
    def running(self):
        def status(_):
            if not self.printer_on:
                raise folder.Blocked("offline")

        def write(files, private):
            self.came_out += [int(path.name[:6]) for path, _ in files]

        printer = patch.multiple(folder, write_all=write, pdf=lambda *_: b"")
        with printer, patch.object(folder.Folder, "status", status), patch.dict(os.environ):
            yield self

    def run(self, laptop, *words):
        os.environ["MARKINGS_HOME"] = str(laptop.folder)
        self.came_out.clear()
        result = command(*words)
        require("Traceback" not in result.err, "crash", result.err)
        require(not (self.came_out and laptop.mishap), "printed after a loss", f"{laptop.mishap}: {words}")
        return result

    def succeed(self, laptop, *words):
        result = self.run(laptop, *words)
        require(result.status == 0, "refused good work", f"{words}: {result.err}")
        return result

    def note(self, laptop, kind, serial, scene="", about=None):
        fact = Fact(kind, serial, next(self._uids), laptop.identity, scene, about)
        laptop.knows.add(fact)
        self.happened.add(fact)
        return fact

    def new_path(self, ending=""):
        return self.root / f"{next(self._uids)}{ending}"

    def fresh_block(self):
        """From whoever leads the stations. Those with no block stray, so theirs are passed over."""
        highest = max((fact.serial for fact in facts.of(self.happened, "issue")), default=0)
        first = next(start for start in self._blocks if start > highest)
        return first, first + BLOCK - 1

    # The day's work

    def start(self, *, with_block=True, scene="A"):
        laptop = Laptop(self.new_path(), next(self._uids), scene)
        laptop.folder.mkdir()
        (laptop.folder / "markings.toml").write_text(self.settings)
        self.laptops.append(laptop)
        self.succeed(laptop, "jobs")
        if with_block:
            self.new_block(laptop)
        return laptop

    def new_block(self, laptop):
        block = self.fresh_block()
        self.succeed(laptop, "register", "block", "{}-{}".format(*block))
        self._has_block(laptop, block)

    def _has_block(self, laptop, block):
        if laptop.mishap:
            laptop.identity, laptop.mishap = next(self._uids), None
            laptop.inherited |= set(laptop.waiting)
        laptop.block, laptop.careful = block, True
        self.note(laptop, "block", 0, about=block)

    def borrow_block(self, laptop, other):
        """Two people think that they have the same block."""
        first, last = other.block
        result = self.run(laptop, "register", "block", f"{first}-{last}")
        mine = {fact.about for fact in facts.of(laptop.knows, "block") if fact.author == laptop.identity}
        theirs = [f for f in laptop.knows if f.author == other.identity != laptop.identity]
        known = any(f.kind == "issue" and first <= f.serial <= last for f in theirs)
        known |= any(f.kind == "block" and f.about == other.block for f in theirs) and other.careful
        if result.status == 0 and (laptop.mishap or laptop.block != other.block):  # a twin has it already
            require(other.block in mine or not known, "took a known block", f"{first}-{last}")
            self._has_block(laptop, other.block)
            laptop.careful = False

    def overrule(self, laptop):
        """After a loss, a person knows how far the old block was used, and takes the rest of it."""
        first, last = laptop.block
        known = [fact.serial for fact in facts.of(laptop.knows, "issue") if first <= fact.serial <= last]
        if known:
            result = self.run(laptop, "register", "block", f"{first}-{last}", "--overrule", "Sure")
            require(result.status == 2, "took a known block", f"{first}-{last}")
        used = [fact.serial for fact in facts.of(self.happened, "issue") if first <= fact.serial <= last]
        rest = (max(used, default=first - 1) + 1, last)
        if rest[0] <= last:
            self.succeed(laptop, "register", "block", "{}-{}".format(*rest), "--overrule", "Sure")
            self._has_block(laptop, rest)
            laptop.careful = False  # a copy may be using it still

    def issue(self, laptop, number=1, *, printed=False):
        options = ["--printer", "tags", "--wait", "0"] if printed else []
        result = self.run(laptop, "issue", "PM", "--country", 44, "--scene", laptop.scene, "--count", number, *options)
        serials = [serial_of(line) for line in result.out.split()]
        self._issued(laptop, serials, laptop.scene)
        if printed and serials:
            self._queued(laptop, result, [self.note(laptop, "tag", n, laptop.scene, next(self._uids)) for n in serials])
        if not serials:
            require(laptop.mishap or "numbers are left" in result.err, "refused good work", result.err)
            self.recover(laptop, result)
        return serials

    def _issued(self, laptop, serials, scene):
        for serial in serials:
            require(not (laptop.careful and serial in self.careful), "issued twice", serial)
            require(
                all(f.serial != serial for f in laptop.knows if f.kind != "cancel"), "issued a known serial", serial
            )
            require(not laptop.mishap, "issued after a loss", laptop.mishap)
            self.note(laptop, "issue", serial, scene)
        if laptop.careful:
            self.careful.update(serials)

    def take(self, laptop, first, number=3):
        new = set(range(first, first + number)) - {fact.serial for fact in laptop.knows}
        if self.run(laptop, "register", "take", spelled(first, ""), "--count", number).status == 0:
            for serial in new:
                self.note(laptop, "book", serial)

    def tag_body(self, laptop, serial, scene, digits=4, suffix="", template="body"):
        """Remains that have no tag get one. If the serial is on other remains, that makes two."""
        number = spelled(serial, scene, digits, suffix)
        tagged = any(tag.serial == serial for tag in facts.live_tags(laptop.knows))
        void = serial in facts.voids(laptop.knows)
        result = self.run(laptop, "tag", number, "--template", template, "--printer", "tags", "--wait", 0)
        if re.search(r"^Job \d", result.err, re.M):
            require(not tagged, "second tag unchallenged", number)
            require(not void, "void lost", number)
            self._queued(laptop, result, [self.note(laptop, "tag", serial, scene, next(self._uids))])
            return
        other_scene = any(
            f.scene != scene for f in self.happened if f.serial == serial and f.kind in ("issue", "tag", "bag", "move")
        )
        excused = tagged or void or other_scene or laptop.mishap or serial in facts.clashes(laptop.knows)
        require(excused, "refused good work", result.err)

    def reprint(self, laptop, tag):
        """A body arrives with its tag torn, perhaps before any news of it."""
        known = {each.about for each in facts.live_tags(laptop.knows) if each.serial == tag.serial}
        if known - {tag.about, None}:
            return
        number = spelled(tag.serial, tag.scene)
        result = self.run(laptop, "tag", number, "--printer", "tags", "--wait", 0, "--reprint", "Torn")
        if re.search(r"^Job \d", result.err, re.M):
            self.reprinted.add(tag.serial)
            body = tag.about if tag.about in known else None
            self._queued(laptop, result, [self.note(laptop, "tag", tag.serial, tag.scene, body)])

    def label_bag(self, laptop, serial, scene):
        result = self.run(laptop, "tag", spelled(serial, scene), "--template", "bag", "--printer", "tags", "--wait", 0)
        if re.search(r"^Job \d", result.err, re.M):
            require(serial not in facts.voids(laptop.knows), "void lost", serial)
            self.note(laptop, "bag", serial, scene)
            self._queued(laptop, result, [])

    def _queued(self, laptop, result, tags):
        laptop.waiting[max(map(int, re.findall(r"^Job (\d+)", result.err, re.M)))] = tuple(tags)
        self._printed(laptop)

    def _printed(self, laptop):
        for job in self.came_out:
            if tags := laptop.waiting[job]:
                require(tags[0].serial not in facts.voids(laptop.knows), "void lost", tags[0])
                self.note(laptop, "out", tags[0].serial, about=tags[0].uid)
            laptop.waiting[job] = tags[1:]
        laptop.waiting = {job: tags for job, tags in laptop.waiting.items() if tags or job not in self.came_out}

    def resume(self, laptop, job):
        self.run(laptop, "jobs", "resume", job, "--wait", 0)
        self._printed(laptop)

    def cancel(self, laptop, job):
        self.succeed(laptop, "jobs", "cancel", job)
        self._cancelled(laptop, job, laptop.waiting.pop(job))

    def _cancelled(self, laptop, job, tags):
        """Only the station that queued a label can be sure that it never came out."""
        if job not in laptop.inherited and not laptop.mishap:
            for tag in tags:
                self.note(laptop, "cancel", tag.serial, about=tag.uid)

    def _withdraw(self, laptop):
        void, out = facts.voids(laptop.knows), {fact.about for fact in facts.of(laptop.knows, "out")}
        for job, tags in list(laptop.waiting.items()):
            gone = [tag for tag in tags if tag.serial in void or tag.uid in out]
            self._cancelled(laptop, job, gone)
            laptop.waiting[job] = tuple(tag for tag in tags if tag not in gone)
            if gone and not laptop.waiting[job]:
                del laptop.waiting[job]

    def void(self, laptop, serial, scene):
        if self.run(laptop, "register", "void", spelled(serial, scene), "--reason", "Spoilt").status == 0:
            self.note(laptop, "void", serial, scene)
            self._withdraw(laptop)

    def settle(self, laptop, serial):
        result = self.run(laptop, "register", "settle", spelled(serial, ""), "--reason", "Checked")
        require(result.status == 0 or laptop.mishap, "refused good work", result.err)
        if result.status == 0:
            self.note(laptop, "settle", serial, about=frozenset().union(*facts.rivals(laptop.knows)[serial]))

    # Where bodies are, and mistakes

    def _say(self, laptop, kind, serial, scene, text, *words):
        """Runs a command that gives a new word on a body, and notes the word if it is taken."""
        result = self.run(laptop, *words)
        earlier = frozenset(fact.uid for fact in facts.of(laptop.knows, kind) if fact.serial == serial)
        if result.status == 0:
            require(not laptop.mishap, "recorded after a loss", words)
            self.note(laptop, kind, serial, scene, facts.Word(text, earlier))
        return result

    def _must_be_known(self, laptop, serial, scene):
        is_issued = any((fact.serial, fact.scene) == (serial, scene) for fact in facts.of(laptop.knows, "issue"))
        return is_issued and self._is_one_body(serial) and not laptop.mishap

    def _is_one_body(self, serial):
        scenes = {fact.scene for fact in self.happened if fact.serial == serial and fact.scene}
        return len(scenes) < 2 and serial not in self.renumbered

    def track(self, laptop, serial, scene, place):
        result = self._say(laptop, "move", serial, scene, place, "track", place, spelled(serial, scene))
        require(result.status == 0 or not self._must_be_known(laptop, serial, scene), "refused good work", result.err)

    def release(self, laptop, serial, scene, papers):
        """The papers may be another body's."""
        scans = [spelled(serial, scene), spelled(serial, scene, 5), spelled(papers, scene)]
        is_barred = papers != serial or serial in facts.voids(laptop.knows) | facts.clashes(laptop.knows)
        result = self._say(laptop, "move", serial, scene, "Family", "track", "--release", "Family", *scans)
        require(result.status or not is_barred, "wrong body released", scans)

    def correct(self, laptop, serial, scene, text):
        words = ("register", "correct", spelled(serial, scene), "--field", f"place={text}")
        result = self._say(laptop, "correct", serial, scene, text, *words)
        require(result.status == 0 or not self._must_be_known(laptop, serial, scene), "refused good work", result.err)

    def own_body_in_clash(self, laptop):
        """The tag of a body that this laptop tagged, and whose number it knows to be on one other; or None."""
        out = {fact.about for fact in facts.of(laptop.knows, "out")}
        settled = {fact.serial for fact in facts.of(self.happened, "settle")}
        for serial in sorted(facts.clashes(laptop.knows) - self.renumbered - settled - self.reprinted):
            tags = [tag for tag in facts.live_tags(laptop.knows) if tag.serial == serial]
            own = [tag for tag in tags if tag.author == laptop.identity]
            if len(tags) == 2 and len(own) == 1 and own[0].uid in out and laptop.identity not in self.twins:
                return own[0]
        return None

    def renumber(self, laptop, tag):
        result = self.run(laptop, "register", "renumber", spelled(tag.serial, tag.scene), "-o", self.new_path(".pdf"))
        if result.status:
            is_unclear = "--body" in result.err and not self._is_one_body(tag.serial)
            is_unclear |= "--released-to" in result.err and "Family" in facts.last_words(
                laptop.knows, "move", tag.serial
            )
            require(laptop.mishap or is_unclear or "numbers are left" in result.err, "refused good work", result.err)
            return
        new = result.out.split()[0]
        scene = "".join(new.split("-")[2:])
        only_tags_clash = all(fact.kind != "issue" for fact in laptop.knows if fact.serial == tag.serial)
        printed_once = len([f for f in facts.of(laptop.knows, "out") if f.serial == tag.serial]) <= 2
        if only_tags_clash and printed_once and self._is_one_body(tag.serial):
            require("not settled" not in result.err, "clash not settled", result.err)
        self._issued(laptop, [serial_of(new)], scene)
        self.note(laptop, "tag", serial_of(new), scene, next(self._uids))
        self.note(laptop, "renumber", tag.serial, tag.scene, (tag.about, new))
        self.renumbered |= {tag.serial, serial_of(new)}

    def work_at_another_incident(self, laptop):
        """It is called away, and comes back. Neither register may take the other's file."""
        own = self.export(laptop)
        began = self.run(laptop, "incident", "new", f"Izmir {next(self._uids)}")
        if began.status:
            require(laptop.mishap or "have yet to print" in began.err, "refused good work", began.err)
            return
        require(not laptop.mishap, "issued after a loss", "incident new")
        require(self.run(laptop, "register", "import", own.path).status == 2, "incidents mixed", own.path)
        require(self.succeed(laptop, "register", "list", "--count").out == "0\n", "incidents mixed", own.path)
        self.succeed(laptop, "register", "block", SPARE_BLOCK)
        self.succeed(laptop, "register", "void", spelled(9999, "A"), "--reason", "Spoilt")
        other = self.new_path(".jsonl")
        self.succeed(laptop, "register", "export", "-o", other)
        self.succeed(laptop, "incident", "open", "Pisco")
        require(self.run(laptop, "register", "import", other).status == 2, "incidents mixed", other)
        require(self.export(laptop).path.read_bytes() == own.path.read_bytes(), "number lost", "incident open")

    # USB sticks

    def export(self, laptop, ending=".jsonl"):
        ending = ".csv" if self.old else ending
        file = File(self.new_path(ending), facts.in_csv(laptop.knows) if ending == ".csv" else set(laptop.knows))
        self.succeed(laptop, "register", "export", "-o", file.path)
        self.exports.append(file)
        return file

    def merge(self, laptop, file):
        result = self.run(laptop, "register", "import", file.path)
        require(result.status < 2, "refused good work", result.err)
        from_twin = [f for f in file.knows - laptop.knows if f.author == laptop.identity]
        if file.path.suffix == ".csv":
            self.told_by_csv |= file.knows - laptop.knows
        # A CSV file shows only who issued a number. A log that passes its hearsay on shows no more.
        from_twin = [f for f in from_twin if f.kind == "issue" or f not in self.told_by_csv]
        if from_twin and not laptop.mishap:
            require("was copied" in result.err, "copy unnoticed", from_twin)
        if "the other copy has been used too" in result.err and not laptop.mishap:
            require(laptop.identity in self.twins, "false alarm", result.err)
            laptop.mishap = "copied"
        laptop.knows |= file.knows
        laptop.reported |= {serial_of(line) for line in result.out.splitlines() if line.startswith("Clash:")}
        self._withdraw(laptop)

    def back_up(self, laptop):
        file = File(self.new_path(".db"), set(laptop.knows), laptop.twin())
        self.succeed(laptop, "register", "backup", file.path)
        self.backups.append(file)
        return file

    # Mishaps

    def _database_becomes(self, laptop, before, mishap):
        laptop.knows, laptop.waiting, laptop.inherited = set(before.knows), dict(before.waiting), set(before.inherited)
        laptop.mishap = mishap

    def lose_database(self, laptop, *, emptied=False):
        path = laptop.folder / "markings.db"
        path.write_bytes(b"") if emptied else path.unlink(missing_ok=True)
        self._database_becomes(laptop, Laptop(path, 0, ""), "lost")

    def copy_database(self, laptop):
        """By hand, as the docs say not to."""
        self.succeed(laptop, "jobs")
        return File(Path(shutil.copy(laptop.folder / "markings.db", self.new_path(".db"))), set(), laptop.twin())

    def put_back(self, laptop, file):
        shutil.copy(file.path, laptop.folder / "markings.db")
        self._database_becomes(laptop, file.laptop, "replaced")

    def replace_laptop(self, file, *, by_hand):
        laptop = file.laptop.twin(folder=self.new_path(), mishap="backup")
        laptop.folder.mkdir()
        self.laptops.append(laptop)
        if by_hand or self.old:
            self.put_back(laptop, file)
            (laptop.folder / "markings.toml").write_text(self.settings)
        else:
            self.restore(laptop, file)
        return laptop

    def restore(self, laptop, file):
        block = self.fresh_block()
        self.succeed(laptop, "register", "restore", file.path, "--block", "{}-{}".format(*block))
        kept = laptop.knows
        self._database_becomes(laptop, file.laptop, "backup")
        laptop.knows |= kept
        self._has_block(laptop, block)

    def copy_folder(self, laptop, *, says_moved):
        twin = laptop.twin(folder=Path(shutil.copytree(laptop.folder, self.new_path())), mishap=laptop.mishap or "copy")
        self.laptops.append(twin)
        if says_moved and not laptop.mishap:
            self.succeed(twin, "register", "moved")
            self.twins.add(laptop.identity)
            twin.mishap, twin.careful, laptop.careful = None, False, False
        return twin

    def move_folder(self, laptop):
        laptop.folder = laptop.folder.rename(self.new_path())
        require(self.run(laptop, "issue", "PM", "--country", 44).status == 1, "move unnoticed", laptop.folder)
        if not laptop.mishap:
            self.succeed(laptop, "register", "moved")

    def recover(self, laptop, refusal):
        require("register block" in refusal.err, "no way on", refusal.err)
        self.new_block(laptop)

    # What must hold

    def check(self, laptop):
        rows = list(csv.DictReader(io.StringIO(self.succeed(laptop, "register", "export").out)))
        void = {serial_of(row["number"]) for row in rows if row["void"]}
        require(void >= facts.voids(laptop.knows), "void lost", facts.voids(laptop.knows) - void)
        require(void <= facts.voids(laptop.knows), "false void", void - facts.voids(laptop.knows))
        if not self.old:
            lines = self.run(laptop, "register", "clashes").out.splitlines()
            laptop.reported = {serial_of(line) for line in lines if line.startswith("Clash:")}
            self._check_bodies(laptop)
        # The model does not say which other claims go with a renumbered body, so `_check_bodies` judges those serials.
        left = {fact.serial for fact in facts.of(self.happened, "renumber")}
        true, reported = facts.clashes(laptop.knows) - left, laptop.reported - left
        require(reported >= true, "clash missed", true - reported)
        require(reported <= true, "false clash", reported - true)
        # Compared with every station that ever knew just this much. A CSV file may tell of a bag that the model omits.
        told = {fact.serial for fact in laptop.knows if fact.kind in ("issue", "tag", "void", "book")}
        view = {(serial_of(row["number"]), bool(row["void"])) for row in rows if serial_of(row["number"]) in told}
        require({serial for serial, _ in view} == told, "number lost", told - {serial for serial, _ in view})
        require(self._views.setdefault(frozenset(laptop.knows), view) == view, "stations disagree", view)

    def _check_bodies(self, laptop):
        """Each body is where the last words put it, and no renumbering hides a clash or goes untold."""
        for serial in {fact.serial for fact in facts.of(self.happened, "renumber")}:
            is_on_two = len(facts.bodies_with(laptop.knows, serial)) > 1
            require(serial in laptop.reported or not is_on_two, "clash missed", serial)
        if not any(fact.kind in ("move", "correct", "renumber") for fact in laptop.knows):
            return
        rows = map(json.loads, self.succeed(laptop, "register", "list", "--json").out.splitlines())
        by_serial = {serial_of(row["number"]): row for row in rows}
        for fact in facts.of(laptop.knows, "renumber"):
            require(fact.about[1] in by_serial[fact.serial]["renumbered_to"], "renumbering untold", fact)
        for kind, columns in (("move", ("location", "released_to")), ("correct", ("place",))):
            for serial in filter(self._is_one_body, {fact.serial for fact in facts.of(laptop.knows, kind)}):
                if kind == "correct" and serial in self.reprinted:  # a reprint is a word on its fields too
                    continue
                shown = {text for column in columns for text in by_serial[serial][column].split(" / ") if text}
                require(shown == facts.last_words(laptop.knows, kind, serial), "wrong place", f"{serial}: {shown}")

    def check_way_on(self, laptop):
        """Doing what markings says must get the laptop issuing, with nothing lost. Its folder is then put back."""
        kept = shutil.copytree(laptop.folder, self.new_path())
        order = ("issue", "PM", "--country", 44, "--scene", laptop.scene)
        refusal = self.run(laptop, *order)
        if refusal.status:
            require("register block" in refusal.err, "no way on", refusal.err)
            before = self.succeed(laptop, "register", "export").out.splitlines()
            require(self.run(laptop, "register", "block", SPARE_BLOCK).status == 0, "no way on", refusal.err)
            issued = self.run(laptop, *order)
            require(issued.status == 0, "no way on", issued.err)
            require(serial_of(issued.out) not in {fact.serial for fact in self.happened}, "issued twice", issued.out)
            after = self.succeed(laptop, "register", "export").out.splitlines()
            require(set(before) <= set(after), "number lost", set(before) - set(after))
        shutil.rmtree(laptop.folder)
        kept.rename(laptop.folder)

    def converge(self):
        """After everyone has had everyone's news, in any order, the registers are the same to the byte."""
        for _ in range(2):  # the first round may cancel labels, which is news too
            files = [self.export(laptop) for laptop in self.laptops]
            for turn, laptop in enumerate(self.laptops):
                for file in files[turn:] + files[:turn]:
                    self.merge(laptop, file)
        for ending in (".jsonl", ".csv"):
            written = {self.export(laptop, ending).path.read_bytes() for laptop in self.laptops}
            require(len(written) == 1, "stations disagree", ending)
        for laptop in self.laptops:
            self.check(laptop)
