import json
import pickle
import re
import sys
from pathlib import Path

import pytest
from support.station import tags

import markings
from markings.messages import Message, either, from_data, to_data

BAD = "worksite C-5 -o a.pdf --row"
SPANISH, FRENCH, ENGLISH = "no es", "n’est pas", "is not a team ID"


@pytest.mark.parametrize(
    ("setting", "environment", "expected"),
    [
        ("fr", {"LANGUAGE": "es"}, FRENCH),
        (None, {"LANGUAGE": "de:es_MX:fr"}, SPANISH),
        (None, {"LANGUAGE": "", "LC_ALL": "fr_CA.UTF-8"}, FRENCH),
        (None, {"LANGUAGE": "", "LC_ALL": "C.UTF-8"}, ENGLISH),
        ("ru", {}, ENGLISH),
        ("klingon", {}, "is not a language"),
    ],
)
def test_the_command_speaks_the_users_language(run, home, monkeypatch, setting, environment, expected):
    if setting:
        (home / "markings.toml").write_text(f'language = "{setting}"')
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    status, _, err = run(BAD, "AUSTRALIA1 2 19Oct")
    assert status == 2
    assert expected in err.replace("'", "’")


@pytest.mark.parametrize(
    "words", ["jobs --json", "jobs show 1", "register list", "register status", "list", "printers"]
)
def test_piped_output_is_the_same_in_every_language(run, folder, monkeypatch, words):
    run("tag PM44-0001-A --printer tags")
    english = run(words)
    monkeypatch.setenv("LANGUAGE", "fr")
    assert run(words)[:2] == english[:2]


def test_a_terminal_gets_results_help_and_usage_in_its_language(run, folder, monkeypatch):
    run("tag PM44-0001-A --printer tags")
    monkeypatch.setenv("LANGUAGE", "es")
    assert "Ejemplo" in run("tag --help").out
    assert "is not an option" not in run("tag --cont 2").err
    assert "--count" in run("tag --cont 2").err
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "Trabajo 1" in run("jobs show 1").out


def test_each_front_end_spells_an_option_in_its_own_way(run, serve):
    mark = {"kind": "rcm", "status": "clear", "team": "AUS-1", "date": "03/04"}
    assert "--day-first" in run("rcm clear --team AUS-1 --date 03/04 -o a.pdf").err
    with pytest.raises(markings.InputError) as raised:
        markings.check(mark)
    (problem,) = raised.value.problems
    assert (problem.code, problem.params["text"], problem.pointer) == ("date-two-readings", "03/04", "/0/date")
    assert " day_first " in problem.message
    server = serve()
    plain = server.post("/v1/check", json={"marks": [mark]}).json()
    assert plain["type"] == "urn:markings:problem:date-two-readings"
    assert (plain["errors"][0]["code"], plain["errors"][0]["options"]) == (problem.code, ["day_first", "month_first"])
    assert plain["errors"][0]["detail"] == problem.message
    page = server.post("/v1/check", json={"marks": [mark]}, headers={"Markings-Client": "page"}).json()
    assert "“Day first”" in page["detail"]
    assert "mark 1" not in page["detail"]


def test_the_page_is_told_of_its_own_controls_and_a_users_words_stay_as_they_are(run, folder, serve, home):
    run("register void PM44-0001-A --reason", "old markings tag torn <<tag>>")
    server, as_page = serve(), {"Markings-Client": "page"}
    refused = server.post("/v1/jobs", json={"printer": "tags", "marks": tags(1)}, headers=as_page).json()
    assert '"old markings tag torn <<tag>>"' in refused["detail"]
    witness = home / "station.json"
    witness.write_text(json.dumps(json.loads(witness.read_text()) | {"folder": "elsewhere"}))
    assert (
        "markings register moved. If it was copied: markings register block FIRST-LAST."
        in (server.get("/v1/register").json()["message"])
    )
    advice = server.get("/v1/register", headers=as_page).json()["message"]
    assert "used: “This folder was moved, not copied”, in the tab “Station”." in advice
    assert "copied: “Take a block”, in the tab “Station”." in advice
    spanish = server.get("/v1/register", headers=as_page | {"Accept-Language": "es"}).json()["message"]
    assert ("markings" in spanish, "en la pestaña" in spanish) == (False, True)


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        ("tag --count", "--count needs a value"),
        ("tag --band=yes", "--band takes no value"),
        ("jobs --json=yes", "--json takes no value"),
        ("tag --cont 2", "Did you mean --count"),
        ("jobs show", "JOB is needed"),
        ("jobs show one", "JOB needs a whole number"),
    ],
)
def test_typers_own_faults_are_worded_by_us(run, words, fault):
    status, _, err = run(words)
    assert (status, fault in err) == (2, True)


def test_typers_own_words_in_the_help_are_translated(run, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "fr")
    shown = run("jobs --help").out + run("jobs list --help").out + run("register void --help").out
    assert re.findall(r"Usage:|Commands|\[required\]|\[default|Show this|<\w+>", shown) == []


def test_http_follows_accept_language(serve, home):
    (home / "markings.toml").write_text('[printers.off]\ndriver = "folder"\naddress = "markings.toml/none"')
    server = serve()
    server.submit(tags(1), "off")
    server.reaches(1, "blocked")
    big = {"marks": [{"kind": "worksite", "id": "C-5"}] * 30, "layout": {"fit": "a4"}}  # drawn in another process

    def said(language):
        headers = {"Accept-Language": language}
        notices = server.post("/v1/check", json=big, headers=headers).json()["notices"]
        errors = [server.get(path, headers=headers).json() for path in ("/v1/jobs/9", "/v1/jobs?limit=x", "/none")]
        job = server.get("/v1/jobs/1", headers=headers).json()
        return [notices[0], job["message"], *(each["detail"] for each in errors)], [each["type"] for each in errors]

    english, spanish = said("de"), said("fr;q=0.2, de, es-CL;q=0.8, en;q=0.5")
    assert spanish == said("es")
    assert spanish[1] == english[1]
    assert set(spanish[0]).isdisjoint(english[0])


def test_a_message_is_stored_and_sent_whole():
    message = Message("a", "{value!q} or {names}", value="{x} `y` [[z]]", names=either([1, 2]))
    for copy in (pickle.loads(pickle.dumps(message)), from_data(to_data(message))):
        assert (copy, copy.code) == ('"{x} `y` [[z]]" or 1 or 2', "a")


def own_catalogue(home, name, *entries):
    (home / "templates/locales").mkdir(parents=True)
    text = "".join(f'msgctxt "{code}"\nmsgid "{old}"\nmsgstr "{new}"\n\n' for code, old, new in entries)
    (home / f"templates/locales/{name}.po").write_text(text, "utf-8")


def test_a_language_is_one_catalogue(run, home, monkeypatch):
    needed = ("needed", "This is needed. Add it.", "Das fehlt. Bitte ergänzen.")
    wrong = ("error", "Error: {error}", "Fehler: {fehler}")
    own_catalogue(home, "de", ("paper.signs.side", "SIDE", "SEITE"), needed, wrong)
    monkeypatch.setenv("LANGUAGE", "de_DE")
    err = run("side -o a.pdf").err
    assert "Error: SIDE: Das fehlt. Bitte ergänzen." in err
    assert "changes what is in braces" in err
    assert b"SEITE" in markings.render({"kind": "side", "side": 1, "language": "de"}, "svg")


def test_a_users_correction_comes_before_the_bundled_words(home):
    own_catalogue(home, "es", ("paper.signs.side", "SIDE", "COSTADO"))
    drawn = markings.render({"kind": "side", "side": 1, "language": "es"}, "svg")
    assert b"COSTADO" in drawn
    assert b"FRENTE" in drawn


def test_a_catalogue_with_a_lost_quote_is_not_used(run, home):
    own_catalogue(home, "pt_BR", ("paper.signs.side", "SIDE", "COSTADO"))
    path = home / "templates/locales/pt_BR.po"
    path.write_text(path.read_text().replace('COSTADO"', "COSTADO"))
    status, _, err = run("side 1 --language pt_BR -o a.svg")
    assert (status, "line 3" in err) == (0, True)
    assert "COSTAD" not in Path("a.svg").read_text("utf-8")


@pytest.mark.parametrize(
    "rule", ["nplurals=2; plural=(n !! 1);", "nplurals=2; plural=1/0;", "nplurals=x; plural=n;", "x"]
)
def test_a_catalogue_with_a_bad_plural_rule_gives_no_traceback(run, home, rule):
    own_catalogue(home, "de", ("paper.signs.side", "SIDE", "SEITE"))
    path = home / "templates/locales/de.po"
    path.write_text(f'msgid ""\nmsgstr ""\n"Plural-Forms: {rule}\\n"\n\n{path.read_text()}')
    status, _, err = run("side 1 --language de -o a.svg")
    assert status == 0
    assert ("SEITE" in Path("a.svg").read_text("utf-8")) != ("cannot be read" in err)
