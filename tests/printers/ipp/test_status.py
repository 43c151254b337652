"""What the IPP driver makes of answers that the emulator does not give by itself."""

import pytest
from support.emulators import Office
from support.emulators.office import Job, parse
from support.station import numbers

PRINT = "tag PM44-0001-A --printer tags --count"


def test_an_ipp_job_whose_answer_was_lost_is_found_by_its_name(set_up, run, states):
    printer = set_up(Office)
    printer.jobs[1] = Job(1, "another's", b"", 8)
    accept = printer._print_job
    printer._print_job = lambda *asked: (accept(*asked), (0x0500, b""))[1]
    assert run(PRINT, 1, "--fit", "a4").status == 0
    assert (printer.scanned(), states()) == (numbers(1, 1), ["printed"])


def test_a_job_that_was_forgotten_while_it_waited_is_not_called_sent(set_up, run, states):
    printer = set_up(Office)
    printer.held_back = lambda: True
    printer.after(3, printer.forget)
    run(PRINT, 1, "--fit", "a4")
    assert states() == ["uncertain"]


@pytest.mark.parametrize(("status", "expected"), [(0x0507, "sending"), (0x0403, "sending"), (0x0501, "sent")])
def test_a_printer_that_will_not_tell_of_its_job(set_up, run, states, status, expected):
    printer = set_up(Office)
    printer._get_job = lambda *_: (status, b"")
    run(PRINT, 1, "--fit", "a4", "--wait", 0)
    assert states() == [expected]


def test_the_job_id_follows_the_printers_uri(set_up, run):
    printer, orders = set_up(Office), []
    answer = printer.answer
    printer.answer = lambda request: (orders.append(list(parse(request)[2])), answer(request))[1]
    run(PRINT, 1, "--fit", "a4")
    assert orders[-1][2:4] == ["printer-uri", "job-id"]
