import os
import time
import tomllib
from functools import partial

import pytest
from support import render
from support.measure import pdf_pages, pdf_text, scanned

from markings.messages import Failure, TooMuch
from markings.station import issuing
from markings.station.door import Station
from markings.station.requests import Order
from markings.web.workshop import Workshop

ORDER = {"series": "PM", "country": "51", "scene": "A", "count": 3}


def test_list_look_up_and_void(serve):
    server = serve()
    assert server.post("/v1/numbers/preview", json=ORDER).json()["country"] == "Peru"
    assert server.post("/v1/numbers?first=PM51-0002-A", json=ORDER).status_code == 409
    assert server.post("/v1/numbers?first=PM51-0001-A", json=ORDER).json()["numbers"][0] == "PM51-0001-A"
    for typed in ("2", "PM51'0002'A", "P%3F(&)àààé)Q"):
        assert server.get(f"/v1/numbers/{typed}").json()["number"] == "PM51-0002-A"
    assert server.post("/v1/numbers/PM51-0002-A/void", json={}).json()["errors"][0]["pointer"] == "/reason"
    assert server.post("/v1/numbers/2/void", json={"reason": "Burnt"}).status_code == 422
    assert server.post("/v1/numbers/PM51-0002-A/void", json={"reason": "Burnt"}).status_code == 200
    listed = server.get("/v1/numbers?limit=2").json()
    assert (listed["counts"], listed["next"]) == ({"issued": 2, "void": 1}, 2)
    assert [row["number"] for row in server.get("/v1/numbers?search=burnt").json()["numbers"]] == ["PM51-0002-A"]
    server.post("/v1/numbers", json={"series": "AM", "country": "51"})
    which = server.get("/v1/numbers/1").json()
    assert "PM51-0001-A, AM51-0001" in which["detail"]
    assert which["errors"][0]["candidates"] == ["PM51-0001-A", "AM51-0001"]


def test_settings_keep_comments_and_passwords(serve, home):
    office = 'driver = "ipp"\naddress = "ipp://127.0.0.1:9/ipp"\nmedia = "a4"\nuser = "me"\npassword = "secret"'
    (home / "markings.toml").write_text(f'# Ours\nstation = "One"\n[printers.office]\n{office}\n')
    server = serve()
    assert server.http.patch("/v1/settings", json={"operator": "José", "station": None, "country": 51}).is_success
    assert server.http.patch("/v1/settings", json={"backup_folder": "nowhere"}).status_code == 422
    shown = server.get("/v1/printers/office").json()
    assert "password" not in shown
    assert server.http.put("/v1/printers/office", json=shown).status_code == 409
    assert server.http.put("/v1/printers/office?replace=true", json=shown | {"media": "letter"}).is_success
    text = (home / "markings.toml").read_text("utf-8")
    stored = tomllib.loads(text)
    assert text.startswith("# Ours")
    assert (stored["operator"], stored["page"], "station" in stored) == ("José", {"country": "51"}, False)
    assert stored["printers"]["office"]["password"] == "secret"


def test_many_labels_are_laid_out_outside_the_lock_and_again_if_overtaken(folder, monkeypatch):
    locked, plan = [], issuing.plan

    def overtaken(*arguments):
        locked.append(station._session.db.in_transaction)
        if len(locked) == 1:
            with Station() as other:
                other.numbers.issue(Order(series="PM", country="44"))
        return plan(*arguments)

    monkeypatch.setattr(issuing, "plan", overtaken)
    with Station() as station:
        issued = station.numbers.issue(Order(series="PM", country="44", count=30, printer="tags"))
        assert station.jobs.summary(issued.job)["name"] == "PM44-0002 body"
    assert (locked, issued.numbers[0]) == ([False, False], "PM44-0002")


def test_the_workshop_outlives_its_processes():
    workshop = Workshop(seconds=60)
    with pytest.raises(Failure):
        workshop.run(partial(os._exit, 1))
    assert workshop.run(os.getpid) != os.getpid()
    workshop._seconds = 0.2
    with pytest.raises(TooMuch):
        workshop.run(partial(time.sleep, 30))


@pytest.mark.parametrize("template", ["body", "sample", "bag"])
def test_an_exercise_tag_says_so_and_scans(home, template):
    (home / "markings.toml").write_text("practice = true")
    data = render({"kind": "tag", "id": "PM44-0001-A", "template": template}, language="es")
    assert "EXERCISE · SIMULACRO" in pdf_text(data)[0]
    assert scanned(next(pdf_pages(data, 12))) == "XP44-0001-A"
