"""Commands that hand out PM and AM numbers: on tags, and on forms."""

from pathlib import Path

from markings.cli.label_file import LabelFile
from markings.cli.options import (
    Options,
    Text,
    argument,
    fields_of,
    given,
    only,
    option,
    parameters,
    place_of,
    with_options,
)
from markings.cli.printing import PRINTER, follow, open_station, wait_of
from markings.cli.work import LAYOUT, MARK, OUTPUT, READING, output_format, read_work, work_of, write
from markings.documents.options import Stamp
from markings.ids.dvi import looks_like_number
from markings.marks.parse import Raw
from markings.marks.tag import Tag
from markings.messages import InputError, Message
from markings.station.requests import Order, order_of


@with_options(parameters(Order, but=["layout", *PRINTER]) | OUTPUT | PRINTER | LAYOUT)
def issue(options: Options) -> None:
    """Issue new numbers, which are never given again, and show one a line.

    Example: markings issue PM --country 44 --scene A --count 50 --printer tags
    """
    order = order_of(fields_of(Order, options) | {"layout": only(options, LAYOUT)}, place_of(Order))
    wait = wait_of(options)
    file = LabelFile.of(options)
    with open_station() as station:
        issued = station.numbers.issue(order, file.check if file else None)
        print(*issued.numbers, sep="\n", flush=True)  # at once, so that a failure to print cannot hide them
        if issued.job:
            follow(station, [issued.job], wait)
    if issued.work and file:
        file.write(issued.work)


@with_options(only(OUTPUT | MARK, ["output", "edition", "copies"]) | parameters(Stamp) | READING)
def stamp(
    options: Options,
    form: str = argument("Your own form.", "FORM.pdf"),
    ids: list[str] = argument("PM, AM or worksite IDs; or a file of them; or - for standard input.", "ID"),
    count: Text = option("This many consecutive IDs from each.", "N"),
) -> None:
    """Make a copy of a form for each ID, with the ID and its barcode on every page. It records nothing.

    Example: markings stamp form.pdf PM44-0001-A --count 20 -o booklets.pdf
    """
    from markings.documents.stamp import stamp
    from markings.readers import load
    from markings.validation.model import validate

    stamp_options = validate(Stamp, fields_of(Stamp, options), place_of(Stamp))
    if output_format(options) != "pdf" or Path(options["output"]).resolve() == Path(form).resolve():
        raise InputError(Message("stamp-needs-pdf", "Give -o with the name of a new PDF file, such as booklets.pdf."))
    first = ids[0]
    is_list = len(ids) == 1 and not count and (first == "-" or "." in first or Path(first).is_file())
    work = read_work(first, options) if is_list else work_of([_mark_to_stamp(text, count) for text in ids], options)
    with open_station() as station:
        work = station.numbers.for_stamping(work)
    write([(".pdf", stamp(load(Path(form)), form, work, stamp_options))], options["output"])


def _mark_to_stamp(text: str, count: str | None) -> Raw:
    kind = "tag" if looks_like_number(text) else "worksite"
    return Raw(given({"kind": kind, "id": text, "count": count}), place_of(Tag)._replace(name=text))
