"""Five minutes with a person and a real printer, to learn whether it behaves as its driver assumes."""

from collections.abc import Callable
from contextlib import closing, suppress
from itertools import count
from typing import NamedTuple

from markings.messages import Message, collect_notices
from markings.printers import driver_for
from markings.printers.faults import Blocked
from markings.printers.recording import Recorder
from markings.printers.settings import Printer
from markings.printers.wire import Wire
from markings.scene.items import Page
from markings.station.printing.checkup_job import CheckupJob, Dialogue, Stuck, page_of_bars
from markings.station.printing.trials import pages_for_printer, test_label
from markings.station.results import STATE_NAMES, CheckOutcome, CheckStep, CheckVerdict, Finding, Prompt
from markings.storage.release import VERSION

TRACE_FORMAT = 1
_FIRST_LABEL = "TEST-0/1"
_RELOAD_LABELS = range(2, 7)  # the numbers on the labels of the job that is broken off
_RULER_TOLERANCE = 0.6  # mm, and 1% of the length more
_YES = ("y", "yes", "s", "si", "sí", "o", "oui")
_NO = ("n", "no", "non")
_KEPT_OUT_OF_TRACE = {"address", "community", "user", "password"}


class _Result(NamedTuple):
    outcome: CheckOutcome
    detail: str = ""


class Checkup:
    """One check of one printer. It prints test labels only, so its trace holds nothing of any victim."""

    def __init__(self, printer: Printer, wire: Wire | None = None) -> None:
        self.findings: list[Finding] = []
        self._recorder = Recorder(wire or Wire())
        self._driver = driver_for(printer, self._recorder)
        self._tickets = count(1)
        self._steps: dict[CheckStep, Callable[[], Dialogue[_Result]]] = {
            "status": self._check_status,
            "print": self._check_printing,
            "scan": self._check_scanning,
            "size": self._check_size,
            "cover": self._check_cover,
            "reload": self._check_reloading,
        }
        settings = printer.model_dump(exclude=_KEPT_OUT_OF_TRACE, exclude_none=True)
        self._recorder.note("start", format=TRACE_FORMAT, version=VERSION, scheme=printer.scheme, **settings)

    @property
    def verdict(self) -> CheckVerdict:
        """What the findings so far add up to."""
        outcomes = [finding.outcome for finding in self.findings]
        if "failed" in outcomes:
            return "failed"
        return "passed" if outcomes.count("passed") == len(self._steps) else "incomplete"

    def trace(self) -> bytes:
        """Return all that passed between us, the printer and the person, as JSON Lines. Call it once, at the end."""
        self._recorder.note("end", verdict=self.verdict, findings=self.findings)
        return self._recorder.trace()

    def run(self) -> Dialogue[None]:
        """Take each step in turn. Send the person's answer to each prompt that needs one, and "" to the others."""
        with closing(self._driver):
            for step, take_step in self._steps.items():
                try:
                    result = yield from take_step()
                except Stuck as stuck:
                    advice = Message("check-restart", "Switch it off and on before you use it.")
                    self.findings.append(Finding(step, "failed", stuck.message.then(advice)))
                    return
                self.findings.append(Finding(step, *result))
                if result.outcome == "failed" and step in ("status", "print"):  # the others need a label
                    return

    # The steps

    def _check_status(self) -> Dialogue[_Result]:
        while fault := self._fault():
            question = fault.message.then(Message("check-again", "Have you seen to it, to try again?"))
            if not (yield from self._ask_yes_or_no(question)):
                return _Result("failed", fault.message)
        if not self._driver.asks_status:
            return _Result("not tried", Message("check-unasked", 'With status = "none", the printer is never asked.'))
        return _Result("passed")

    def _check_printing(self) -> Dialogue[_Result]:
        yield Prompt(Message("check-printing", "Printing one test label."))
        (fate,) = yield from self._job([self._label(1)]).run()
        state = STATE_NAMES[fate.state]
        question = Message("check-came-out", "Did one whole label come out, with TEST-0/1 on it?")
        if not (yield from self._ask_yes_or_no(question)):
            detail = Message("check-not-out", "It did not come out whole, and markings called it {state}.", state=state)
            return _Result("failed", detail)
        detail = Message("check-out", "It came out, and markings called it {state}.", state=state)
        return _Result("failed" if fate.state == "uncertain" else "passed", detail)

    def _check_scanning(self) -> Dialogue[_Result]:
        text = yield from self._ask(
            Message("check-scan", "Scan its code, or type what a phone reads in it. With no scanner, press Enter.")
        )
        self._note_answer(text if text in ("", _FIRST_LABEL) else "other")
        if not text:
            return _Result("not tried")
        if text == _FIRST_LABEL:
            return _Result("passed")
        detail = Message(
            "check-misread", "It did not read TEST-0/1. Check that the scanner has this computer's keyboard layout."
        )
        return _Result("failed", detail)

    def _check_size(self) -> Dialogue[_Result]:
        page, lengths = page_of_bars(self._driver)
        yield Prompt(Message("check-bars", "Printing two bars."))
        yield from self._job([page]).run()
        for name, length in lengths.items():
            question = Message("check-measure", "How long is bar {name}, in mm? With no ruler, press Enter.", name=name)
            measured = yield from self._ask_length(question)
            if measured is None:
                return _Result("not tried")
            if abs(measured - length) > _RULER_TOLERANCE + length / 100:
                detail = Message(
                    "check-wrong-size",
                    "Bar {name} must be {length} mm, not {measured:g}. Check the settings dpi and media.",
                    name=name,
                    length=length,
                    measured=measured,
                )
                return _Result("failed", detail)
        return _Result("passed")

    def _check_cover(self) -> Dialogue[_Result]:
        if not self._can_sense_faults():
            return _Result("not tried")
        if not (yield from self._ask_yes_or_no(Message("check-open", "Open the printer's cover. Is it open?"))):
            return _Result("not tried")
        fault = self._fault()
        yield from self._ask(Message("check-close", "Close the cover, and press Enter when the printer is ready."))
        self._note_answer("")
        status = yield from self._check_status()
        if status.outcome == "failed":
            raise Stuck(Message("check-not-ready", "It was not ready after the cover was closed."))
        if fault is None:
            return _Result("failed", Message("check-cover-unseen", "It was called ready while its cover was open."))
        return _Result("passed", Message("check-said", "It said: {message}", message=fault.message))

    def _check_reloading(self) -> Dialogue[_Result]:
        """Break a job off, and see that no label comes out twice, and none is claimed that did not come out."""
        task = Message(
            "check-reload", "Five labels will print. Once the first is out, take the roll or the paper out. Ready?"
        )
        if not self._can_sense_faults():
            return _Result("not tried")
        if not (yield from self._ask_yes_or_no(task)):
            return _Result("not tried")
        job = self._job([self._label(number) for number in _RELOAD_LABELS])
        fates = yield from job.run()
        in_tray = yield from self._ask_numbers_in_tray()
        for number, fate in zip(_RELOAD_LABELS, fates, strict=True):
            if in_tray.count(number) > 1:
                return _Result("failed", Message("check-twice", "Label {number} came out twice.", number=number))
            if number not in in_tray and fate.state != "uncertain":
                detail = Message(
                    "check-claimed",
                    "Label {number} did not come out, and markings called it {state}.",
                    number=number,
                    state=STATE_NAMES[fate.state],
                )
                return _Result("failed", detail)
        if not job.met_fault:
            detail = Message(
                "check-no-fault", "The printer did not stop, so this was not tried. Take the roll out sooner."
            )
            return _Result("not tried", detail)
        detail = Message(
            "check-reload-passed",
            "None came out twice or was wrongly claimed. Labels that a person had to check: {uncertain}.",
            uncertain=sum(1 for fate in fates if fate.state == "uncertain"),
        )
        return _Result("passed", detail)

    # The printer

    def _can_sense_faults(self) -> bool:
        return self._driver.asks_status and self._driver.hears_printer

    def _fault(self) -> Blocked | None:
        """Return why the printer is not ready, or None if it is."""
        try:
            self._driver.status()
        except Blocked as fault:
            self._driver.close()
            return fault
        return None

    def _label(self, number: int) -> Page:
        with collect_notices():  # which say nothing of the printer
            (laid_out,) = pages_for_printer(test_label(self._driver, number), self._driver.printable_roll())
        return laid_out.page

    def _job(self, pages: list[Page]) -> CheckupJob:
        return CheckupJob(self._driver, self._recorder, self._tickets, pages)

    # The person

    def _ask(self, question: Message, *, yes_or_no: bool = False) -> Dialogue[str]:
        self._driver.close()  # a printer drops a link that lies idle
        answer = yield Prompt(question, needs_answer=True, yes_or_no=yes_or_no)
        return answer.strip()

    def _note_answer(self, answer: object) -> None:
        """Put an answer in the trace as it was understood, and never as typed: a scanner may have read a real tag."""
        self._recorder.note_timed("answer", result=answer)

    def _ask_yes_or_no(self, question: Message) -> Dialogue[bool]:
        while True:
            answer = yield from self._ask(question.then(Message("check-yes-no", "Type y or n.")), yes_or_no=True)
            if answer.lower() in (*_YES, *_NO):
                is_yes = answer.lower() in _YES
                self._note_answer("y" if is_yes else "n")
                return is_yes

    def _ask_length(self, question: Message) -> Dialogue[float | None]:
        """Return a length in mm, or None if the person gives none."""
        while text := (yield from self._ask(question)):
            with suppress(ValueError):
                length = float(text.removesuffix("mm").replace(",", "."))
                if 0 <= length < 10_000:
                    self._note_answer(length)
                    return length
        self._note_answer("")
        return None

    def _ask_numbers_in_tray(self) -> Dialogue[list[int]]:
        question = Message(
            "check-digits",
            "They are TEST-0/2 to TEST-0/6. Type the last digit of each whole one, repeats too, such as 2 3 "
            "4 5 6; or 0 for none.",
        )
        allowed = {"0", *map(str, _RELOAD_LABELS)}
        while True:
            answer = yield from self._ask(question)
            digits = [character for character in answer if character not in " ,;"]
            if digits and allowed.issuperset(digits):
                self._note_answer("".join(digits))
                return [int(digit) for digit in digits]
