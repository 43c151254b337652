"""Emulated printers in a time of their own, so that minutes of faults take milliseconds, the same each time."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from markings.printers.faults import Blocked
from markings.printers.links.base import Link
from markings.printers.wire import HttpResponse, Wire
from markings.station.db.store import Store


class Killed(BaseException):
    """The process has died. Nothing that it does from here on reaches the printer or the disk."""


class World:
    """`fuse` counts down at each exchange and each commit, and the process is killed at 0."""

    def __init__(self, tick=0.02):
        self.time, self.tick, self.fuse = 1_000_000.0, tick, None
        self.printers = {}

    def add(self, kind, *arguments, **options):
        printer = kind(*arguments, clock=lambda: self.time, **{"seconds": 0.5} | options)
        number = len(self.printers) + 1
        printer.address = printer.address.replace(":1", f":{number}").replace("null", f"virtual{number}")
        self.printers[printer.address] = printer
        return printer

    def burn(self):
        if self.fuse is not None:
            self.fuse -= 1
            if self.fuse < 0:
                raise Killed

    def sleep(self, seconds):
        self.burn()
        self.time += max(seconds, self.tick)

    def reach(self, settings):
        self.burn()
        self.time += 0.001
        printer = self.printers[settings.address]
        if printer.fault in ("off", "unplugged"):
            raise Blocked("offline", "no route")
        return printer

    def snmp(self, settings, oid):
        if value := getattr(self.reach(settings), "snmp", lambda: None)():
            return value
        self.sleep(settings.timeout)
        raise Blocked("silent")

    def post(self, settings, body, begin=None):
        printer = self.reach(settings)
        if begin:
            begin()
        answer = self.reach(settings).answer(body)
        self.sleep(0)
        if not printer.reachable:
            raise Blocked("offline", "the connection broke")
        return HttpResponse(200, answer)

    def spool(self, name, request, *given):
        self.burn()
        self.time += 0.001
        return self.printers[f"system://{name}"].ask(request, *given)

    @contextmanager
    def running(self):
        transaction = Store.transaction

        @contextmanager
        def mortal(store):
            outermost = not store.in_transaction
            with transaction(store):
                yield
                if outermost:
                    self.burn()

        calls = {"now": lambda: self.time, "sleep": self.sleep, "snmp": self.snmp, "post": self.post}
        calls["spool"] = self.spool
        calls["connect"] = lambda settings: _Link(self, self.reach(settings))
        with ExitStack() as stack:
            stack.enter_context(patch.object(Store, "transaction", mortal))
            stack.enter_context(patch("markings.printers.system.queues.WINDOWS", True))
            stack.enter_context(patch.multiple(Wire, **{name: staticmethod(call) for name, call in calls.items()}))
            yield self


class _Link(Link):
    def __init__(self, world, printer):
        self.world, self.printer, self.session = world, printer, printer.session
        if printer.transport == "tcp":
            printer.answers()

    def _check(self):
        self.world.burn()
        self.world.time += 0.0005
        if self.printer.fault in ("off", "unplugged") or self.printer.session != self.session:
            raise ConnectionResetError

    def write(self, data, seconds):
        self._check()
        if not self.printer.takes_bytes:
            self.world.sleep(seconds)
            return 0
        self.printer.feed(data[:8192])
        return len(data[:8192])

    def read(self, seconds):
        self._check()
        if not (said := self.printer.answers()) and seconds:
            self.world.sleep(min(seconds, 0.25))
        return said

    def finish(self, seconds):
        self._check()
        self.printer.hung_up()
        return True

    def close(self):
        self.printer.hung_up()
