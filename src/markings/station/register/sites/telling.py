"""A site in words: its warnings, what its wall still lacks, its history, and what a merge did to it."""

from collections.abc import Iterator

from markings.messages import Message, listing
from markings.station.register.event import Event
from markings.station.register.site_events import ChangeEvent, DrawnEvent, LineEvent, Marking, PaintedEvent
from markings.station.register.sites.parts import Part, describe_all, describe_change, without
from markings.station.register.sites.site import Site, added_by, on_wall, removed_by
from markings.station.requests import LOCAL
from markings.station.results import SiteDetails, SiteHistoryRow

NEEDS_WORK = Message("site-needs-work", "More work is needed")


def details_of(site: Site) -> SiteDetails:
    """Return all that is known of a site."""
    return {
        "id": site.id,
        "state": site.state,
        "wall": site.wall,
        "version": site.version,
        "mark": as_mark(site.id, site.marking),
        "painted": None if site.painted is None else as_mark(site.id, site.painted),
        "to_paint": differences(site.painted or {}, site.marking),
        "warnings": warnings_of(site),
        "history": history_of(site),
    }


def as_mark(site_id: str, marking: Marking) -> dict[str, object]:
    """Return a marking as a raw mark."""
    return {"kind": "worksite", "id": site_id, **marking}


def differences(before: Marking, now: Marking) -> list[Message]:
    """Return a line for each thing that one marking has on the wall, and another has not."""
    old, new = on_wall(before), on_wall(now)
    return describe_change(without(new, old), without(old, new))


def warnings_of(site: Site) -> list[Message]:
    """Return what anyone who looks at this site must be told, the gravest first."""
    warnings = []
    if site.has_stray_line:
        warning = Message(
            "line-still-on-wall",
            "{site} is not complete, but its completion line was printed or painted. Rescuers will walk past. Call "
            "that print back, or cover the line now.",
            site=site.id,
        )
        warnings.append(warning)
    if site.state == "questioned":
        warnings.append(_question_line(site))
    warnings += [describe_dispute(site, values) for values in site.disputes]
    if site.wall == "unsure":
        warnings.append(describe_unsure_wall(site))
    if any(removal in site.newest(site.history) for removal in site.overruled_removals):
        warning = Message(
            "removal-overruled", "One station removed {site} while another added to it, so it stays.", site=site.id
        )
        warnings.append(warning)
    return warnings


def _question_line(site: Site) -> Message:
    if unseen := site.work_unseen_by(site.completions[-1]):
        doubt = Message(
            "line-questioned",
            "{site} was called complete by someone who had not seen this: {parts}.",
            site=site.id,
            parts=describe_all(unseen),
        )
    else:
        doubt = Message("line-disputed", "One station called {site} complete, and another opened it.", site=site.id)
    advice = Message(
        "decide-line", "The line is not drawn until a person decides: <<sites complete|ID>> or <<sites reopen|ID>>."
    )
    return doubt.then(advice)


def describe_dispute(site: Site, values: list[Part]) -> Message:
    """Return that two stations gave one field different values."""
    return Message(
        "site-disputed",
        "Two stations disagree on {site}: {values}. Give the one that holds now, with <<sites add|ID>>.",
        site=site.id,
        values=listing((value.describe() for value in values), " / "),
    )


def describe_unsure_wall(site: Site) -> Message:
    """Return that nobody knows what a site's wall shows."""
    return Message(
        "wall-unsure",
        "Two stations each painted {site}, differently. Look at the wall, make it show the whole marking, and say so "
        "with <<sites painted|ID>>.",
        site=site.id,
    )


def history_of(site: Site) -> list[SiteHistoryRow]:
    """Return a site's events for people, oldest first."""
    return [
        {
            "at": event.time,
            "event": event.kind.removeprefix("site-"),
            "what": _what_happened(event),
            "who": "" if event.operator == LOCAL else event.operator,
            "station": event.station_name or event.station,
            "reason": event.reason,
        }
        for event in site.history
    ]


def _what_happened(event: Event) -> Message:
    match event:
        case ChangeEvent():
            lines = describe_change(added_by(event), removed_by(event))
            return listing(lines, "; ") if lines else Message("site-begun", "Entered in the log")
        case LineEvent() if event.facts["complete"]:
            return Message("site-called-complete", "Called complete")
        case LineEvent():
            return NEEDS_WORK
        case DrawnEvent():
            return Message("site-was-drawn", "Drawn for the wall")
        case PaintedEvent():
            return Message("site-was-painted", "Painted on the wall")
        case _:
            return Message("site-was-removed", "Removed, as a mistake")


def news_of(site: Site, added_ids: set[str]) -> Iterator[Message]:
    """Yield a line for a site, if a merge has brought it anything that a person should hear of."""
    new = [event for event in site.history if event.id in added_ids and not isinstance(event, DrawnEvent)]
    if new:
        yield Message("news-site", "Site {site}: {what}", site=site.id, what=listing(map(_what_happened, new), "; "))
