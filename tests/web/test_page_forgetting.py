"""Nothing that is typed for one body or site reaches another."""

import json

import pytest
from playwright.sync_api import expect
from support.station import ISSUE

# All that may outlive a body or a site. A name here must not be about any one of them.
STATION_S = {
    *("series", "country", "scene", "sector", "team", "edition", "_labels", "printer", "_way", "_paper", "paper"),
    *(
        "language",
        "mark.language",
        "sheet",
        "layout.sheet",
        "layout.start",
        "layout.offset",
        "layout.fit",
        "layout.tile",
    ),
}
HELPERS = """
window.controlsOf = (root) => [...root.querySelectorAll("[name]:not([type=hidden], [type=file])")];
window.stateOf = (root) => controlsOf(root).map((each) => [each.name, each.type + each.checked + each.value]);
window.scribble = (root, spared) => {
    for (const each of controlsOf(root).filter((control) => !control.matches(spared))) {
        if (each.type === "checkbox" || each.type === "radio") each.checked = !each.checked || each.type === "radio";
        else if (each.options) each.selectedIndex = each.selectedIndex === each.length - 1 ? 0 : each.length - 1;
        else each.value = "7";
        each.dispatchEvent(new Event("input", { bubbles: true }));
    }
};
// Each view and each dialog, as a person would next find it.
window.visitAll = async (act) => {
    const { go } = await import("/static/core/router.js");
    const { openDialog } = await import("/static/core/dialogs.js");
    const found = {};
    for (const { id } of document.querySelectorAll("template[id]")) {
        const [, sort, name] = id.match(/(\\w+)-(.*)/);
        if (sort === "view") go(name);
        else openDialog(name, {});
        const root = sort === "view" ? document.querySelector("#view") : document.querySelector("dialog[open]");
        found[id] = act(root);
        if (sort === "dialog") root.close();
    }
    return found;
};
"""


def changed(before, after):
    return {name for (name, old), (_, new) in zip(before, after, strict=True) if old != new}


@pytest.mark.parametrize("work", ["mortuary", "team"])
def test_every_field_of_every_form_is_fresh_on_the_next_visit(person, serve, set_up, work):
    set_up(work)
    server, page = serve(), person.page
    page.add_init_script(HELPERS)
    person.opens(server)
    fresh = page.evaluate("visitAll(stateOf)")
    assert sum(map(len, fresh.values())) > 200
    page.evaluate("visitAll((root) => scribble(root, '[name=_from]'))")
    for _ in ("at once", "after a reload"):
        again = page.evaluate("visitAll(stateOf)")
        kept = {name for form in fresh for name in changed(fresh[form], again[form])}
        assert kept <= STATION_S
        assert "layout.start" in kept
        person.opens(server)


@pytest.mark.parametrize(
    ("work", "view", "subject"),
    [
        ("mortuary", "issue", "[name=series][value=AM]"),
        ("mortuary", "make/tag", "[name='mark.id']:enabled"),
        ("team", "make/worksite", "[name='mark.id']:enabled"),
        ("team", "make/victim-tag", "[name='mark.worksite']:enabled"),
        ("team", "make/form", "[name='mark.kind']"),
    ],
)
def test_every_field_is_emptied_when_the_form_is_for_another(person, serve, set_up, work, view, subject):
    set_up(work)
    page = person.page
    page.add_init_script(HELPERS)
    person.opens(serve(), view)
    fresh = page.evaluate("stateOf(view)")
    control = page.locator(subject)
    is_typed = "enabled" in subject
    if is_typed:
        control.fill("C-5")
        control.blur()
    page.evaluate("scribble(view, '[data-subject], [name=_mode]')")
    assert len(changed(fresh, page.evaluate("stateOf(view)")) - STATION_S) > 10
    if is_typed:
        control.fill("C-6")
    elif view == "issue":
        control.check()
    else:
        control.select_option("victim")
    assert changed(fresh, page.evaluate("stateOf(view)")) - STATION_S - {"_mode"} <= {control.get_attribute("name")}


def test_a_missing_person_s_name_is_on_no_other_label(person, serve, set_up, run):
    set_up()
    person.opens(serve())
    person.pick("AM: missing person")
    person.type("Name", "Zoë Quill")
    for series in ("AM: missing person", "AM: missing person", "PM: remains"):
        person.pick(series)
        person.choose("Labels for each", "File")
        person.click("Issue…")
        person.confirm("Issue and print")
        expect(person.field("Name")).to_have_value("")
    named = [json.loads(line)["number"] for line in run("register list --json --search Quill").out.splitlines()]
    assert named == ["AM44-0001"]


def test_a_mark_s_form_is_empty_once_it_is_downloaded(person, serve, set_up):
    set_up("team")
    person.opens(serve(), "make/worksite")
    person.type("Worksite ID", "C-5")
    person.field("Completion line").check()
    person.download(lambda: person.click("Download"))
    expect(person.field("Worksite ID")).to_have_value("")
    expect(person.field("Completion line")).not_to_be_checked()


def test_a_question_about_one_body_closes_when_another_is_scanned(person, serve, set_up, run):
    set_up()
    run(f"{ISSUE} --count 2 --printer tags")
    person.opens(serve(), "body/1")
    person.click("Another label")
    person.type("Sample type", "Femur")
    person.scan("PM44-0002-A")
    expect(person.page.locator("h1")).to_have_text("PM44-0002-A")
    person.click("Another label")
    expect(person.field("Sample type")).to_have_value("")
