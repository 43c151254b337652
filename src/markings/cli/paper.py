"""Commands that prepare paper: a team's kit, and the page that calibrates a printer."""

from pathlib import Path

from markings.cli.options import (
    Options,
    Text,
    only,
    option,
    parameters,
    place_of,
    with_options,
)
from markings.cli.work import LAYOUT, MARK, OUTPUT, output_format, write
from markings.documents.options import Kit


@with_options(parameters(Kit))
def kit(
    options: Options, output: Text = option("The folder; kit-TEAM unless given.", "FOLDER", "--output", "-o")
) -> None:
    """Stencils, stickers and cards for one team, in a folder with a contents page.

    Example: markings kit --team AUS-1 --worksites C-1 --count 20 -o kit
    """
    from markings.documents.kit import make_kit

    team = "".join(c for c in options.get("team", "").upper() if c.isalnum() or c == "-")  # safe in a folder's name
    *_, contents_page = make_kit(options, Path(output or f"kit-{team}"), place_of(Kit))
    print(contents_page)


@with_options(OUTPUT | only(MARK | LAYOUT, ["language", "sheet", "offset"]))
def calibrate(options: Options) -> None:
    """The page that finds a printer's offset. With --sheet it also outlines the stickers.

    Example: markings calibrate --sheet avery-l7165 -o calibrate.pdf
    """
    from markings.documents import page_files
    from markings.layout.calibration import calibration_page
    from markings.layout.options import Layout
    from markings.marks.base import Localised
    from markings.validation.model import validate

    layout = validate(Layout, {"sheet": "a4"} | only(options, ["sheet", "offset"]), place_of(Layout))
    language = validate(Localised, only(options, ["language"]), place_of(Localised)).language
    page = calibration_page(layout.sheet or "a4", language, layout.offset or (0, 0))
    options.setdefault("output", "calibrate.pdf")
    write(page_files(iter([page]), output_format(options), None), options["output"])
