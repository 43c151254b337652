"""What the page offers to each kind of work: its tabs, the views in each, and the kinds of mark."""

from typing import Literal

from markings.marks.kinds import KINDS

Work = Literal["mortuary", "team"]

# Each view is a file in templates/web/views, with a module of the same name in templates/web/static/views.
_SHARED_TABS = {"queue": ["queue", "editor", "sets"], "station": ["register", "sources", "network", "setup"]}
_TABS: dict[Work, dict[str, list[str]]] = {
    "mortuary": {"issue": ["issue", "make", "list"], "bodies": ["bodies"], "places": ["move", "audit", "release"]},
    "team": {"sites": ["sites", "issue", "bodies"], "marks": ["make", "list"], "kit": ["kit"]},
}
_IN_NO_TAB: dict[Work, list[str]] = {
    "mortuary": ["body", "source", "welcome"],
    "team": ["body", "site", "source", "welcome"],
}
_FOR_ADMIN = ("editor", "sets", "source", "network", "setup", "welcome")
_KINDS_FOR_MORTUARY = ("label", "tag")


def tabs_for(work: Work, *, is_admin: bool) -> dict[str, list[str]]:
    """Return each tab with its views. The page opens on the first of the first."""
    return {tab: _allowed(views, is_admin=is_admin) for tab, views in (_TABS[work] | _SHARED_TABS).items()}


def views_for(work: Work, *, is_admin: bool) -> list[str]:
    """Return every view, with those that are reached only by a link or a scan."""
    in_tabs = [view for views in tabs_for(work, is_admin=is_admin).values() for view in views]
    return [*in_tabs, *_allowed(_IN_NO_TAB[work], is_admin=is_admin)]


def kinds_for(work: Work) -> list[str]:
    """Return the kinds of mark to offer. A team's begin with the V, as its boxes come from its sites."""
    if work == "mortuary":
        return list(_KINDS_FOR_MORTUARY)
    return sorted(KINDS, key=lambda kind: kind not in ("victim", "rcm"))


def _allowed(views: list[str], *, is_admin: bool) -> list[str]:
    return [view for view in views if is_admin or view not in _FOR_ADMIN]
