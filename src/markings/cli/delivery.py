"""Work goes to a file, or to a printer."""

from typing import TYPE_CHECKING

from markings.cli.options import Options
from markings.cli.printing import PRINTER, REPRINT, print_work
from markings.cli.work import LAYOUT, MARK, OUTPUT, output_format, write
from markings.messages import InputError, Message

if TYPE_CHECKING:
    from markings.documents import Work

DRAWING = OUTPUT | PRINTER | REPRINT | MARK | LAYOUT


def deliver(work: "Work", options: Options) -> None:
    """Print the work or write it to a file, as the options say."""
    from markings.documents import render_files

    to_file, to_printer = "output" in options, "printer" in options
    if to_file == to_printer:
        work.check()  # a fault in the marks is the better one to hear of first
        raise InputError(Message("file-or-printer", "Give either -o FILE, such as -o mark.pdf, or --printer NAME."))
    if to_printer:
        print_work(work, options)
        return
    if "reprint" in options:
        fault = Message(
            "reprint-needs-printer",
            "--reprint goes with --printer. Drawing to a file records nothing, so leave it out.",
        )
        raise InputError(fault)
    write(render_files(work, output_format(options)), options["output"])
