import io
import json
import os
import re
import signal
import ssl
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from support import EVERY_KIND, render, tool, until
from support.emulators import Zebra
from support.measure import pdf_text, scanned, svg_image
from support.station import numbers, set_printers, tags

ORDER = {"series": "PM", "country": "44", "scene": "A", "count": 2}


def test_it_prints_with_no_set_up(serve, home):
    server = serve()
    assert server.get("/v1/printers").json()["printers"][0]["name"] == "folder"
    answer = server.submit(tags(1, 2), "folder")
    assert (answer.status_code, answer.headers["location"], answer.json()["total"]) == (202, "/v1/jobs/1", 2)
    assert [label["state"] for label in server.reaches(1, "done")["labels"]] == ["sent"] * 2
    assert [
        n in pdf_text(p.read_bytes())[0]
        for n, p in zip(numbers(1, 2), sorted((home / "printed").iterdir()), strict=True)
    ] == [True] * 2
    assert scanned(svg_image(server.get("/v1/jobs/1/labels/2/picture").content, 12)) == "PM44-0002-A"
    entry = server.get("/v1/numbers/pm44-2-a").json()
    assert entry["labels"] == [{"kind": "tag", "id": "PM44-0002-A", "template": "body"}]
    assert len(entry["history"]) == 2
    assert not re.search(r"(src|href)=\"(https?:)?//", server.get("/docs").text + server.get("/").text)


def test_render_is_the_librarys_and_records_nothing(serve):
    server = serve()
    for format, layout in (("pdf", {"tile": "a3"}), ("svg", {}), ("png", {"dpi": 20}), ("dxf", {"stencil": True})):
        answer = server.post(f"/v1/render?format={format}", json={"marks": EVERY_KIND[:1], "layout": layout})
        assert answer.content == render(EVERY_KIND[0], format, **layout)
    several = server.post("/v1/render?format=svg", json={"marks": tags(1, 2), "layout": {"label": "89x36"}})
    assert zipfile.ZipFile(io.BytesIO(several.content)).namelist() == ["marks-0001.svg", "marks-0002.svg"]
    assert "left off" in json.loads(several.headers["markings-notices"])[-1]
    assert server.get("/v1/numbers/PM44-0001-A").status_code == 404


def test_errors_point_to_the_field(serve):
    server = serve()
    marks = [
        *tags(1),
        {"kind": "worksite", "id": "C-5", "rows": [{"team": "X", "asr": 2, "date": "1Jul"}]},
        *tags(2, template="../body"),
    ]
    answer = server.submit(marks, "folder", layout={"fit": "a9"})
    assert (answer.status_code, answer.headers["content-type"]) == (422, "application/problem+json")
    assert [e["pointer"] for e in answer.json()["errors"]] == [
        "/layout/fit",
        "/marks/1/rows/0/team",
        "/marks/2/template",
    ]
    assert server.submit(tags(1), "tcp://127.0.0.1:1").json()["errors"][0]["pointer"] == "/printer"
    assert server.get("/v1/jobs").json() == {"jobs": [], "next": None}
    assert [
        server.get(path).status_code
        for path in ("/v1/jobs/9", "/v1/jobs/x", "/nope", "/v1/jobs?state=x", "/static/..%2Fbase.html")
    ] == [404, 404, 404, 422, 404]


def test_spreadsheets_can_be_uploaded(serve):
    server = serve()
    data = "Réf;Equipo;ASR;Fecha\nC-5;AUS-1;2;03/04\n".encode("cp1252")
    refused = server.post("/v1/check", files={"file": ("sites.csv", data)}, data={"column": "Réf=id"})
    assert refused.json()["errors"][0]["where"] == 'sites.csv, row 2, column "Fecha"'
    options = {"column": "Réf=id", "day_first": "true", "printer": "folder", "fit": "a4"}
    assert (
        server.post("/v1/jobs", params=options, content=data, headers={"Content-Type": "text/csv"}).json()["name"]
        == "C-5"
    )


def test_idempotency(serve):
    server = serve()

    def issue(key, **more):
        return server.post("/v1/numbers", json=ORDER | more, headers={"Idempotency-Key": key})

    assert issue("a", printer="nope").status_code == 422
    with ThreadPoolExecutor(8) as pool:
        assert {tuple(answer.json()["numbers"]) for answer in pool.map(issue, "a" * 8)} == {tuple(numbers(1, 2))}
        assert {
            answer.json()["id"] for answer in pool.map(lambda key: server.submit(tags(1), "folder", key), "b" * 8)
        } == {1}
    server.kill()
    server = serve()
    assert issue("a").json()["numbers"] == numbers(1, 2)
    assert server.submit(tags(1), "folder", "b").json()["id"] == 1
    assert (
        issue("a", count=3).status_code
        == issue("b").status_code
        == server.submit(tags(2), "folder", "b").status_code
        == 422
    )
    assert server.submit(tags(1), "folder", "c").status_code == 409
    answers = [issue("c"), issue("c")]
    assert [answer.json()["numbers"] for answer in answers] == [numbers(3, 4)] * 2
    assert [answer.headers.get("Idempotent-Replayed") for answer in answers] == [None, "true"]


def test_a_blocked_printer_holds_up_no_other_and_resumes(serve, run):
    with Zebra() as stuck, Zebra() as free:
        stuck.fault = "cover-open"
        set_printers(tags=stuck.settings(), free=free.settings())
        server = serve("--max-queue", "4")
        for first in (1, 3, 5):
            server.submit(tags(first, 2))
        assert server.reaches(1, "blocked")["message"] == "Cover open."
        assert server.reaches(server.submit(tags(7), "free").json()["id"], "done")
        assert run("tag PM44-0008-A --printer free").status == 0
        assert [(p["state"], p["reason"]) for p in server.get("/v1/printers").json()["printers"]] == [
            ("blocked", "cover-open"),
            ("ready", None),
        ]
        assert [server.submit(tags(n)).status_code for n in (9, 10)] == [202, 429]
        assert server.post("/v1/jobs/2/cancel").json()["state"] == "cancelled"
        stuck.during, stuck.feeds, stuck.fault = {2: "off"}, 2, None
        until(lambda: stuck.fault == "off")
        stuck.fault = None
        server.reaches(6, "done")
        assert server.get("/v1/jobs/1/labels?state=uncertain").json()["labels"][0]["position"] == 2
        assert server.post("/v1/jobs/1/resolve", json={"again": [1]}).status_code == 409
        assert server.post("/v1/jobs/1/resolve", json={"again": [2]}).status_code == 200
        server.reaches(1, "done")
        assert stuck.scanned() == [f"PM44-000{n}-A" for n in (1, 5, 6, 9, 2)]
        first = server.get("/v1/jobs?printer=tags&state=done&limit=2").json()
        rest = server.get(f"/v1/jobs?printer=tags&state=done&limit=2&before={first['next']}").json()
        assert [job["id"] for job in first["jobs"] + rest["jobs"]] == [6, 3, 1]
        assert rest["next"] is None


def test_events_resume(serve):
    server = serve()

    def read(count, **headers):
        with server.http.stream("GET", "/v1/events", headers=headers) as stream:
            lines = (line for line in stream.iter_lines() if line.startswith(("id:", "data:")))
            return [next(lines) for _ in range(2 * count)]

    server.reaches(server.submit(tags(1), "folder").json()["id"], "done")
    everything = read(4, **{"Last-Event-ID": "0"})
    assert [json.loads(line[5:])["state"] for line in everything[1::2]] == ["queued", "printing", "sent", "done"]
    server.kill()
    server = serve()
    assert read(2, **{"Last-Event-ID": "2"}) == everything[4:]
    assert "PM44" not in str(everything)


def test_web_pages_cannot_print(serve):
    server = serve()
    job = {"printer": "folder", "marks": tags(1)}
    for headers in (
        {"Host": "evil.example"},
        {"Host": "localhost.evil.example"},
        {"Origin": "http://evil.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
    ):
        assert server.post("/v1/jobs", json=job, headers=headers).status_code == 403
    assert server.post("/v1/jobs", json=job, headers={"Origin": server.url}).status_code == 202


def test_tokens(serve, run, home):
    assert "needs tokens" in run("serve --host 192.0.2.1").err
    secrets = {
        name: run(f"tokens add {name} --role {role}").out.strip()
        for name, role in (("app", "submit"), ("session", "operate"))
    }
    app, session = ({"Authorization": f"Bearer {token}"} for token in secrets.values())
    server = serve("--tokens")
    paths = [
        re.sub(r"\{\w+\}", "1", path) for path in server.get("/openapi.json").json()["paths"] if path != "/healthz"
    ]
    for path in paths:
        assert {server.http.request(method, path, json={}).status_code for method in ("GET", "POST")} <= {401, 405}, (
            path
        )
    assert server.get("/healthz").status_code == 200
    for n, headers in enumerate((app, session), 1):
        assert server.post("/v1/jobs", json={"printer": "folder", "marks": tags(n)}, headers=headers).status_code == 202
    assert [[job["who"] for job in server.get("/v1/jobs", headers=h).json()["jobs"]] for h in (app, session)] == [
        ["app"],
        ["session", "app"],
    ]
    for method, path in (
        ("GET", "jobs/2"),
        ("POST", "jobs/2/cancel"),
        ("POST", "jobs/1/resolve"),
        ("GET", "numbers/PM44-1-A"),
    ):
        assert server.http.request(method, f"/v1/{path}", headers=app).status_code == 403
    run("tokens revoke app")
    assert server.get("/v1/jobs", headers=app).status_code == 401
    stored = b"".join(path.read_bytes() for path in home.glob("markings.db*"))
    assert not any(token.encode() in stored or token in server.log() for token in secrets.values())
    assert "PM44" not in server.log()


def test_tls(serve, run):
    request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=station"
    request += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([tool("openssl"), *request.split()], check=True, capture_output=True)
    assert run("serve --cert key.pem --key key.pem").status == 2
    url = serve("--cert", "cert.pem", "--key", "key.pem").url
    assert (
        httpx.get(f"{url}/healthz", verify=ssl.create_default_context(cafile="cert.pem"), trust_env=False).url.scheme
        == "https"
    )


def test_limits(serve):
    server = serve()
    assert server.post("/v1/jobs", content=bytes(9 * 2**20)).status_code == 413
    assert server.post("/v1/jobs", content=iter([bytes(2**20)] * 9)).status_code == 413
    assert "20,000" in server.submit(tags(1, 9999, copies=3), "folder").json()["detail"]
    assert server.post("/v1/numbers", json=ORDER | {"count": 30_000, "digits": 5}).status_code == 422
    for marks, dpi in ((EVERY_KIND[:1], 1200), (tags(1, 9999), 300)):
        assert (
            "pixels"
            in server.post("/v1/render?format=png", json={"marks": marks, "layout": {"dpi": dpi}}).json()["detail"]
        )


@pytest.mark.soak
def test_a_large_render_stalls_nothing(serve, length):
    server = serve()
    with ThreadPoolExecutor(1) as pool:
        large = pool.submit(server.post, "/v1/render", json={"marks": tags(1, length(short=2000, full=9999))})
        served = 0
        while not large.done():
            served += server.post("/v1/render?format=svg", json={"marks": tags(1)}).status_code == 200
    assert large.result().status_code == 200
    assert served > length(short=5, full=20)


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_a_full_disk_is_an_error_and_loses_no_job(serve, home):
    import resource

    with Zebra(dpi=203) as printer:
        printer.fault = "paused"
        set_printers(tags=printer.settings())
        server = serve()
        full = (home / "markings.db-wal").stat().st_size + 300_000
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (full, resource.RLIM_INFINITY))
        answers = [server.submit(tags(n)).status_code for n in range(1, 21)]
        assert set(answers) == {202, 503}
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        printer.fault = None
        server.reaches(answers.count(202), "done")
        assert printer.scanned() == [n for n, status in zip(numbers(1, 20), answers, strict=True) if status == 202]


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGTERM")
def test_stopping_lets_the_label_finish(serve, run):
    with Zebra() as printer:
        printer.seconds = 0.5
        set_printers(tags=printer.settings())
        server = serve()
        server.submit(tags(1, 50))
        until(lambda: printer.labels)
        os.kill(server.process.pid, signal.SIGTERM)
        assert server.process.wait(60) == 0
    assert json.loads(run("jobs --json").out)["counts"] == {
        "pending": 50 - len(printer.labels),
        "printed": len(printer.labels),
    }
