"""A printer's check, with its questions asked over HTTP."""

import queue
import threading
from concurrent.futures import Future
from contextlib import closing, suppress
from typing import Any

from markings.messages import Message, collect_notices
from markings.station.door import Checkup, Station
from markings.station.results import CHECK_BEGINS, OUTCOME_NAMES, STEP_NAMES, VERDICTS, Finding, Prompt

_PATIENCE = 600  # seconds for an answer, after which the printer is given back to the queue


class Check:
    """A check in progress. It runs in a thread of its own, as the printer may be at work between two questions.

    Making one raises InputError or Failure if the printer cannot be checked now.
    """

    def __init__(self, printer: str) -> None:
        self.trace: bytes | None = None
        """The record of the check, once it is over."""
        self._answers: queue.Queue[str | None] = queue.Queue()  # None only wakes the thread
        self._remarks: list[Message] = [CHECK_BEGINS]  # since the last answer
        self._question: Prompt | None = None
        self._stopped = threading.Event()
        started: Future[Checkup] = Future()
        self._thread = threading.Thread(target=self._run, args=[printer, started], daemon=True)
        self._thread.start()
        self._checkup = started.result()

    def _run(self, printer: str, started: Future[Checkup]) -> None:
        try:
            with collect_notices(), Station() as station, station.printers.checkup(printer) as checkup:
                started.set_result(checkup)
                try:
                    self._converse(checkup)
                finally:
                    self._question = None
                    self.trace = checkup.trace()
        except Exception as error:
            if started.done():
                raise
            started.set_exception(error)

    def _converse(self, checkup: Checkup) -> None:
        with suppress(StopIteration, queue.Empty), closing(checkup.run()) as dialogue:
            prompt = next(dialogue)
            while not self._stopped.is_set():
                answer: str | None = ""
                if prompt.needs_answer:
                    self._question = prompt
                    answer = self._answers.get(timeout=_PATIENCE)
                else:
                    self._remarks.append(prompt.text)
                if answer is not None:
                    prompt = dialogue.send(answer)

    def answer(self, text: str) -> None:
        """Answer the question. An answer that comes when nothing is asked, as a second click's does, is dropped."""
        question, self._question = self._question, None
        if question:
            self._remarks = []
            self._answers.put(text)

    def stop(self) -> None:
        """End the check, and give the printer back to the queue."""
        self._stopped.set()
        self._answers.put(None)
        self._thread.join(3)

    def state(self) -> dict[str, Any]:
        """Return how far the check has come, as `shapes.CheckState`."""
        question = self._question
        verdict = self._checkup.verdict if self.trace is not None else None
        return {
            "said": [] if verdict else list(self._remarks),
            "question": _for_buttons(question) if question else None,
            "yes_or_no": bool(question and question.yes_or_no),
            "findings": [_describe(finding) for finding in self._checkup.findings],
            "verdict": verdict,
            "message": VERDICTS[verdict] if verdict else None,
        }


def _for_buttons(question: Prompt) -> Message:
    """Return a question without "Type y or n", as the page has a button for each."""
    return question.text.lead if question.yes_or_no else question.text


def _describe(finding: Finding) -> dict[str, str]:
    text = Message(
        "check-finding",
        "{step}: {outcome}. {detail}",
        step=STEP_NAMES[finding.step],
        outcome=OUTCOME_NAMES[finding.outcome],
        detail=finding.detail,
    )
    return {"step": finding.step, "outcome": finding.outcome, "text": text}
