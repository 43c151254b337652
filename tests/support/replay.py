"""Plays the printer's side of a file from `markings printers check` back to today's driver."""

import json
from collections import deque

from markings.printers.faults import Blocked
from markings.printers.links.base import HungUp, Link
from markings.printers.settings import Printer
from markings.printers.wire import HttpResponse, Wire
from markings.station.door import Checkup

_ADDRESSES = {"usb": "usb://0000:0000", "": "/dev/null", "file": "/dev/null"}


class Replay(Wire, Link):
    def __init__(self, lines):
        self.lines, self.time = deque(line for line in lines if line["step"] != "fate"), lines[0]["time"]
        self.lines.popleft()

    def next(self, step):
        line = self.lines.popleft()
        assert line["step"] == step, f"The driver would now {step}, where the trace has {line}"
        self.time = line["time"]
        if "blocked" in line:
            raise Blocked(*line["blocked"])
        if "hung_up" in line:
            raise HungUp
        if "error" in line:
            raise OSError(line["error"])
        return line.get("result")

    def now(self):
        return self.time

    def sleep(self, seconds):
        self.next("sleep")

    def connect(self, printer):
        self.next("connect")
        return self

    def snmp(self, printer, oid):
        return bytes.fromhex(self.next("snmp"))

    def post(self, printer, body, begin=None):
        if self.lines[0]["step"] == "begin":
            self.next("begin")
            begin()
        status, answer = self.next("post")
        return HttpResponse(status, bytes.fromhex(answer))

    def spool(self, *_):
        return self.next("spool")

    def write(self, data, seconds):
        taken = bytes.fromhex(self.next("write"))
        if taken and bytes(data).endswith(taken[-4:]):  # it took a whole label, whose drawing may have changed since
            return len(data)
        return min(len(data), len(taken))

    def read(self, seconds):
        return bytes.fromhex(self.next("read"))

    def finish(self, seconds):
        return self.next("finish")

    def delivered(self):
        return self.next("delivered")

    def close(self):
        pass


def converse(checkup, answer):
    """Run a check, with a function that answers each prompt."""
    dialogue, reply = checkup.run(), None
    while True:
        try:
            reply = answer(dialogue.send(reply))
        except StopIteration:
            return checkup


def replay(trace):
    """The findings that the trace ends with, and those that today's driver comes to."""
    lines = [json.loads(line) for line in trace.splitlines()]
    start, wire = lines[0], Replay(lines)
    address = _ADDRESSES.get(start["scheme"], f"{start['scheme']}://printer.invalid/")
    printer = Printer(address=address, **{name: start[name] for name in Printer.model_fields if name in start})
    checkup = converse(Checkup(printer, wire), lambda prompt: str(wire.next("answer")) if prompt.needs_answer else "")
    return [tuple(each[:2]) for each in lines[-1]["findings"]], [each[:2] for each in checkup.findings]
