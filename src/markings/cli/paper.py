"""Commands that prepare paper: a team's kit, and the page that calibrates a printer."""

from pathlib import Path

from markings.cli.shared import (
    LAYOUT,
    MARK,
    OUTPUT,
    Options,
    Text,
    given,
    only,
    option,
    option_place,
    output_format,
    with_options,
    write,
)


@with_options(only(MARK | LAYOUT, ["edition", "language", "bridge", "outline", "color"]))
def kit(
    options: Options,
    team: Text = option("The team's ID, such as AUS-1.", "ID"),
    worksites: Text = option("The first ID of the team's block, such as C-1, for blank worksite cards.", "ID"),
    count: Text = option("How many IDs the block has; 20 unless given.", "N"),
    paper: Text = option("The printer's paper; a4 unless given.", "PAPER"),
    sheet: Text = option("The sticker stock; avery-l7169, or avery-5168 with letter paper.", "STOCK"),
    mat: Text = option("Tile the cutter's files for this mat, such as mat-12x24.", "PAPER"),
    output: Text = option("The folder; kit-TEAM unless given.", "FOLDER", "--output", "-o"),
) -> None:
    """Stencils, stickers and cards for one team, in a folder with a contents page.

    Example: markings kit --team AUS-1 --worksites C-1 --count 20 -o kit
    """
    from markings.kit import Kit, make_kit

    options |= given({"team": team, "worksites": worksites, "count": count, "paper": paper, "sheet": sheet, "mat": mat})
    folder = Path(output or "kit-" + "".join(c for c in (team or "").upper() if c.isalnum() or c == "-"))
    print(make_kit(options, folder, option_place(Kit.model_fields))[-1])


@with_options(OUTPUT | only(MARK | LAYOUT, ["language", "sheet", "offset"]))
def calibrate(options: Options) -> None:
    """The page that finds a printer's offset. With --sheet it also outlines the stickers.

    Example: markings calibrate --sheet avery-l7165 -o calibrate.pdf
    """
    from markings.documents import page_files
    from markings.layout.calibration import calibration_page
    from markings.layout.options import Layout
    from markings.marks.base import Localised
    from markings.marks.model import validate

    place = option_place(options)
    layout = validate(Layout, {"sheet": "a4"} | only(options, ["sheet", "offset"]), place)
    language = validate(Localised, only(options, ["language"]), place).language
    page = calibration_page(layout.sheet or "a4", language, layout.offset or (0, 0))
    options.setdefault("output", "calibrate.pdf")
    write(page_files(iter([page]), output_format(options), None), options["output"])
