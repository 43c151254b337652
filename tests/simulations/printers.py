"""Jobs on printers that fail at random, under commands that are killed at random.

The operator does what markings says, and answers at once and truthfully from the labels in the tray.
"""

import json
import os
import random
import tempfile
from collections import Counter
from contextlib import ExitStack
from unittest.mock import patch

from support.emulators import Brother, Office, PTouch, Spooler, Tsc, Zebra
from support.station import set_printers
from support.virtual import Killed, World

from markings.printers.brother.driver import Brother as BrotherDriver
from markings.printers.ipp.driver import Ipp
from markings.printers.system.windows import WindowsQueue
from markings.printers.tspl import Tspl
from markings.printers.zpl.driver import Zpl
from simulations import Violation, command, require

LABELS = 12
_COMMON = ["no-media", "no-media", "cover-open", "jam", "off", "unplugged", "hot"]
_MOST_COMMANDS = 400
_STARTING = 3  # seconds, the least that a printer is off for
_ENCODED = {}


def _zebra(world, chance):
    printer = world.add(Zebra, "tcp", 203, link_os=chance.random() < 0.6, mute=chance.random() < 0.5)
    printer.feeds, printer.reading_time = chance.choice([0, 1, 2]), chance.choice([0.005, 0.3])
    printer.odometer = chance.choice([0, 1_334_273])
    return printer, {}, [*_COMMON, "no-ribbon", "paused", "silent"]


def _brother_usb(world, chance):
    printer = world.add(Brother, "usb")
    printer.idle_phase = chance.choice([0, 1])
    return printer, {}, _COMMON


def _brother_network(world, chance):
    printer = world.add(Brother, "tcp", keeps=chance.random() < 0.5)
    printer.starting_time = chance.choice([0.005, 0.8])
    return printer, {}, [*_COMMON, "silent"]


def _office(world, chance):
    return world.add(Office, spool=chance.random() < 0.7), {"media": "a4"}, [*_COMMON, "no-ribbon", "paused"]


def _tape(world, chance):
    return world.add(PTouch, chance.choice(["usb", "tcp"])), {}, _COMMON


def _tsc(world, chance):
    printer = world.add(Tsc)
    printer.reading_time = chance.choice([0.005, 0.3])
    return printer, {}, [*_COMMON, "no-ribbon", "paused"]


def _windows(world, chance):
    return world.add(Spooler), {"media": "a4"}, [*_COMMON, "no-ribbon", "paused"]


MAKES = {"zpl": _zebra, "brother-usb": _brother_usb, "brother-network": _brother_network, "ipp": _office}
MAKES |= {"brother-pt": _tape, "tspl": _tsc, "system": _windows}


def _remembering(driver):
    """Drawing the same twelve labels again would take most of the time."""
    encode = driver.encode

    def remembered(self, page):
        key = (self.printer.driver, page.name)
        if key not in _ENCODED:
            _ENCODED[key] = encode(self, page)
        return _ENCODED[key]

    return patch.object(driver, "encode", remembered)


class Day:
    def __init__(self, make, seed):
        self.chance = random.Random(f"{make} {seed}")
        self.world = World(tick=0.1)
        self.printers, self.done = {}, Counter()
        settings = {}
        for name in ("one", "two"):
            printer, more, self.faults = MAKES[make](self.world, self.chance)
            printer.cooling_time = self.chance.choice([1, 8])
            self.printers[name], settings[name] = printer, printer.settings(timeout=1, **more)
        self.layout = ["--fit", "a4"] if make in ("ipp", "system") else []
        self.voided = set()
        set_printers(**settings)

    def tray(self):
        return Counter(number for printer in self.printers.values() for number in printer.scanned())

    def job(self):
        return json.loads(command("jobs", "show", 1, "--json").out)

    def run(self, *words):
        """With perhaps a fault on its way, and perhaps a kill."""
        chance = self.chance
        printer = self.printers[self.job()["printer"]]
        if printer.fault is None and chance.random() < 0.75:
            printer.after(chance.random() * 1.5, lambda: self.strike(printer))
        self.world.fuse = chance.randrange(chance.choice([30, 150])) if chance.random() < 0.4 else None
        try:
            result = command(*words)
            require("Traceback" not in result.err, "crash", result.err)
            return result
        except Killed:
            self.done["kills"] += 1
            return None
        finally:
            self.world.fuse = None
            self.world.time += chance.choice([0, 0.2, 5, 60])

    def strike(self, printer):
        fault = self.chance.choice(self.faults)
        if printer._fault is not None:
            return
        self.done["faults"] += 1
        if fault == "hot":
            printer.during[printer.turns + 1] = "hot"
            return
        printer.strike(fault)
        if self.chance.random() < 0.4:  # someone sees to it while the command waits
            delay = (_STARTING if fault == "off" else 1) + 3 * self.chance.random()
            printer.after(delay, lambda: printer._fault == fault and printer.strike(None))

    def answer(self, job, states, *more):
        tray = self.tray()
        asked = [label for label in job["labels"] if label["state"] in states]
        words = []
        for option, there in (("--came-out", True), ("--again", False)):
            if positions := [str(each["position"]) for each in asked if (each["name"].split()[0] in tray) == there]:
                words += [option, ",".join(positions)]
        self.done["questions"] += len(asked)
        return self.run("jobs", "resolve", 1, "--wait", 2, *words, *more)

    def empty_and_answer(self):
        """As a refusal advises."""
        for printer in self.printers.values():
            printer.fault = "off"
            printer.pages.clear()  # a queue's too
            self.world.time += 15
            printer.fault = None
        job = self.job()
        if job["held"]:
            self.answer(job, ("uncertain", "sending"), "--emptied")

    def turn(self, job):
        chance, printer = self.chance, self.printers[job["printer"]]
        roll = chance.random()
        if "uncertain" in job["counts"] and roll < 0.8:
            result = self.answer(job, ("uncertain",))
        elif job["state"] == "blocked" and roll < 0.2:
            self.done["moves"] += 1
            result = self.run(
                "jobs", "resume", 1, "--wait", 2, "--printer", "two" if job["printer"] == "one" else "one"
            )
        elif roll < 0.25 and (waiting := [each for each in job["labels"] if each["state"] in ("pending", "sending")]):
            number = waiting[0]["name"].split()[0]
            result = self.run("register", "void", number, "--reason", "Spoilt")
            self.voided.add(number)
            if waiting[0]["state"] == "pending" and result and result.status == 0:
                require(self.job()["labels"][waiting[0]["position"] - 1]["state"] == "cancelled", "void lost", number)
        else:
            if printer.fault == "off" or (printer.fault and chance.random() < 0.2):
                printer.fault = "off"
                self.world.time += 15
            printer.fault = None
            result = self.run("jobs", "resume", 1, "--wait", chance.choice([0, 5]))
        if result and result.status == 2 and "--emptied" in result.err:
            self.empty_and_answer()

    def check(self, job):
        tray = self.tray()
        for label in job["labels"]:
            number, state = label["name"].split()[0], label["state"]
            require(tray[number] <= 1, "came out twice", number)
            require(tray[number] or state not in ("printed", "sent"), "claimed and not out", label)
            require(not tray[number] or state not in ("pending", "cancelled"), "out and not claimed", label)
            require(state != "cancelled" or number in self.voided, "dropped", label)

    def live(self):
        self.printers["one"].fault = "off"
        command("tag", "PM44-0001-A", "--count", LABELS, "--printer", "one", "--wait", 0, *self.layout)
        self.printers["one"].fault = None
        for _ in range(_MOST_COMMANDS):
            job = self.job()
            self.check(job)
            if job["state"] in ("done", "cancelled"):
                break
            self.turn(job)
        require(job["state"] in ("done", "cancelled"), "never finished", job)
        for printer in self.printers.values():  # whatever any printer still holds comes out now
            self.world.time += 60
            printer.fault = None
        self.world.time += 60
        self.check(job)
        self.done["labels"] += self.tray().total()
        return self.done


def episode(make, seed):
    """How often each thing happened. Raises Violation, with the make and seed, if a promise is broken."""
    with ExitStack() as stack:
        stack.enter_context(patch.dict(os.environ, MARKINGS_HOME=stack.enter_context(tempfile.TemporaryDirectory())))
        for driver in (Zpl, BrotherDriver, Ipp, Tspl, WindowsQueue):
            stack.enter_context(_remembering(driver))
        day = Day(make, seed)
        try:
            with day.world.running():
                return day.live()
        except Violation as violation:
            violation.add_note(f"{make}, seed {seed}")
            raise


def until(make, mishaps, first_seed=1):
    done = Counter()
    while done["faults"] + done["kills"] < mishaps:
        done += episode(make, first_seed + done["jobs"])
        done["jobs"] += 1
    return done
