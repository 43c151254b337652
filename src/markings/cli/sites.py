"""Commands for a team's log of sites."""

from collections.abc import Iterable

import typer

from markings.cli.console import columns, show, show_json_lines, table, voice
from markings.cli.delivery import deliver
from markings.cli.options import (
    Options,
    Text,
    argument,
    fields_of,
    flag,
    given,
    only,
    option,
    parameters,
    place_of,
    with_options,
)
from markings.cli.printing import PRINTER, open_station
from markings.cli.work import LAYOUT, OUTPUT, READING, names_list, read_list
from markings.marks.parse import Raw
from markings.marks.worksite import Worksite, split_row
from markings.messages import FieldError, InputError, Message, Problem, listing, notify
from markings.station.requests import Painting, SiteCorrection, SiteDecision, SiteDrawing, request_of
from markings.station.results import SITE_STATE_NAMES, SiteChanged, SiteDetails, local_time

sites = typer.Typer()
_ID = argument("The worksite ID, such as C-5.", "ID")
_REASON = option("Why.", "TEXT")
_JSON = flag("Write JSON Lines.", "--json")
_MARKING = only(
    parameters(Worksite),
    ["rows", "hazards", "triage", "arrow", "missing", "rescued", "recovered", "note", "compact", "edition"],
)
_COMPLETE = only(parameters(Worksite), ["complete"])


@sites.callback(invoke_without_command=True)
def _sites(context: typer.Context, json: bool = _JSON) -> None:
    """Keep a team's worksites, and draw only what has changed. Alone, it lists them.

    Example: markings sites add C-5 --row "AUS-1 2 19Oct" --hazard "Gas leak" --triage B
    """
    if not context.invoked_subcommand:
        list_sites(json)


@sites.command("list")
def list_sites(json: bool = _JSON) -> None:
    """List the sites, each with its state and that of its wall.

    Example: markings sites list
    """
    with open_station() as station:
        found = station.sites.all()
    if json:
        show_json_lines(found)
        return
    table(columns("SITE", "STATE", "WALL", "TRIAGE", "LAST ROW", "HAZARDS"), map(_row_of, found))
    for site in found:
        for warning in site["warnings"]:
            notify(warning)


def _row_of(site: SiteDetails) -> list[object]:
    mark = site["mark"]
    last_row = "{team} ASR {asr} {date}".format_map(mark["rows"][-1]) if mark.get("rows") else None
    states = [SITE_STATE_NAMES[site["state"]], SITE_STATE_NAMES[site["wall"]]]
    return [site["id"], *states, mark.get("triage"), last_row, "; ".join(mark.get("hazards", ()))]


@sites.command()
@with_options(_MARKING | _COMPLETE | READING)
def add(options: Options, site: str = argument("A worksite ID; or a list, or - for standard input.", "ID")) -> None:
    """Record what is new at a site, or in a list. What the log has already is passed over.

    Example: markings sites add C-5 --row "AUS-1 2 19Oct" --hazard "Gas leak" --triage B
    """
    with open_station() as station:
        if not names_list(site):
            _refuse(options, READING, Message("only-for-list", "This is for reading a list. Leave it out."))
            _report([station.sites.add(_typed_mark(site, options))])
            return
        edition = only(options, ["edition"])
        of_one_site = [name for name in _MARKING | _COMPLETE if name not in edition]
        _refuse(options, of_one_site, Message("only-for-one-site", "This is for one site, and not for a list."))
        _report(station.sites.add_list(read_list(site, options), edition))


def _refuse(options: Options, names: Iterable[str], fault: Message) -> None:
    """Raise InputError if any of the named options is given."""
    for name in only(options, names):
        raise InputError(Problem(fault, voice.get().spell_option(name)))


def _typed_mark(site: str, options: Options) -> Raw:
    fields = fields_of(Worksite, options) | {"kind": "worksite", "id": site}
    try:
        fields["rows"] = [split_row(text) for text in fields.get("rows", ())]
    except FieldError as error:
        raise InputError(Problem(error.message, "--row")) from None
    return Raw(fields, place_of(Worksite))


def _report(results: list[SiteChanged]) -> None:
    for site, changes in results:
        what = listing(changes, "; ") if changes else Message("nothing-new", "Nothing is new.")
        show(Message("site-changed", "{site}: {what}", site=site["id"], what=what))
    if behind := [site["id"] for site, _ in results if site["wall"] == "behind"]:
        advice = Message(
            "wall-lacks",
            "The wall is not up to date at {sites}. To draw what it lacks: markings sites draw --update",
            sites=listing(behind),
        )
        notify(advice)


@sites.command()
@with_options(parameters(SiteCorrection) | _MARKING)
def correct(options: Options, site: str = _ID) -> None:
    """Take off what was a mistake or no longer holds, and add what is right. The history keeps both.

    Example: markings sites correct C-5 --remove-row "AUS-1 2 19Oct" --row "AUS-1 2 18Oct"
    """
    correction = request_of(SiteCorrection, fields_of(SiteCorrection, options), place_of(SiteCorrection))
    with open_station() as station:
        _report([station.sites.correct(site, correction, _typed_mark(site, options))])


@sites.command()
def complete(site: str = _ID, reason: Text = _REASON) -> None:
    """Give a site the line that says no more work is needed. Rescuers will walk past.

    Example: markings sites complete C-5
    """
    _set_line(site, reason, complete=True)


@sites.command()
def reopen(site: str = _ID, reason: Text = _REASON) -> None:
    """Take the completion line off, as more work is needed.

    Example: markings sites reopen C-5 --reason "Knocking heard"
    """
    _set_line(site, reason, complete=False)


def _set_line(site: str, reason: str | None, *, complete: bool) -> None:
    decision = request_of(SiteDecision, given({"reason": reason}), place_of(SiteDecision))
    with open_station() as station:
        _report([station.sites.set_line(site, decision, complete=complete)])


@sites.command()
def remove(site: str = _ID, reason: str = typer.Option(..., help="Why.", metavar="TEXT", show_default=False)) -> None:
    """Take a site that was a mistake off the list. Its history stays.

    Example: markings sites remove C-55 --reason "Meant C-5"
    """
    with open_station() as station:
        removed = station.sites.remove(site, reason)
    show(Message("site-removed", "{site} is off the list.", site=removed))


@sites.command("show")
def show_site(site: str = _ID) -> None:
    """Show a site as a JSON mark.

    Example: markings sites show C-5
    """
    with open_station() as station:
        show_json_lines([station.sites.mark(site)])


@sites.command()
def history(site: str = _ID, json: bool = _JSON) -> None:
    """Show all that was recorded of a site, oldest first.

    Example: markings sites history C-5
    """
    with open_station() as station:
        rows = station.sites.history(site)
    if json:
        show_json_lines(rows)
        return
    cells = ([local_time(row["at"]), row["station"], row["who"], row["what"], row["reason"]] for row in rows)
    table(columns("WHEN", "STATION", "WHO", "WHAT", "REASON"), cells)


@sites.command()
@with_options(parameters(SiteDrawing, but=["layout"]) | OUTPUT | PRINTER | LAYOUT)
def draw(
    options: Options, ids: list[str] | None = argument("Worksite IDs. With none, it is every site.", "ID", None)
) -> None:
    """Draw a site's box, card or form from the log; or only what its wall lacks.

    Example: markings sites draw C-5 --update --tile a4 -o update.pdf
    """
    fields = fields_of(SiteDrawing, options) | {"layout": only(options, LAYOUT)}
    drawing = request_of(SiteDrawing, fields, place_of(SiteDrawing))
    with open_station() as station:
        station.sites.draw(ids or [], drawing, lambda work: deliver(work, options))
    if drawing.is_for_wall:
        notify(Message("say-when-painted", "When it is on the wall, say so: <<sites painted|ID>>."))


@sites.command()
@with_options(parameters(Painting))
def painted(options: Options, ids: list[str] = argument("Worksite IDs.", "ID")) -> None:
    """Record that the wall now shows a site's marking. The next update is the difference from that.

    Example: markings sites painted C-5
    """
    painting = request_of(Painting, options, place_of(Painting))
    with open_station() as station:
        for site in ids:
            _report([station.sites.painted(site, painting)])
