"""The file that new numbers' labels go into. It is checked before any number is spent, and written afterwards."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self

from markings.cli.options import Options
from markings.cli.work import output_format, write
from markings.messages import Failure, InputError, Message, listing, notify, reason_for

if TYPE_CHECKING:
    from markings.documents import Work


class LabelFile(NamedTuple):
    """The file's name as it was typed, and its format."""

    name: str
    format: str

    @classmethod
    def of(cls, options: Options) -> Self | None:
        """Return the file that -o names, or None if it is left out. Raise InputError if it cannot be written."""
        from markings.storage.files import check_target

        output = options.get("output")
        if output is None:
            return None
        if output == "-" or (output and options.get("printer")):
            fault = Message(
                "numbers-go-to-output",
                "Give -o with a file's name, or --printer, but not both. The numbers go to standard output.",
            )
            raise InputError(fault)
        format = output_format(options)
        check_target(Path(output))
        return cls(output, format)

    def check(self, work: "Work") -> None:
        """Raise InputError if the labels could not be written in this format."""
        from markings.documents import render_files

        work.check()
        if self.format != "pdf":  # the others have limits of their own, which the first file meets
            next(render_files(work, self.format))

    def write(self, work: "Work") -> None:
        """Write the labels. It is too late for bad input now, so any fault is a Failure."""
        from markings.documents import render_files

        if Path(self.name).exists():
            notice = Message(
                "file-replaced",
                "{output!q} is replaced. Its numbers stay issued: if you need them, draw them with markings tag.",
                output=self.name,
            )
            notify(notice)
        try:
            write(render_files(work, self.format), self.name, names_to=sys.stderr)
        except (Failure, InputError) as error:
            advice = Message("numbers-are-issued", "The numbers are issued: draw them with markings tag.")
            raise Failure(listing([reason_for(error), advice], " ")) from error
