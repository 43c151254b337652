"""Letting others in: the local network, invitations, web tools and photographs. All of it is on loopback."""

import hashlib
import io
import socket
import ssl
import time
from types import SimpleNamespace
from urllib.parse import unquote

import httpx
import pytest
from PIL import Image
from support.camera import photograph
from support.measure import image_of, scanned

from markings.documents.photograph import code_in
from markings.messages import InputError
from markings.storage.home import template_files
from markings.web import invitations, local_network

TOOL = "https://tool.example"


@pytest.fixture(autouse=True)
def only_loopback(home):
    (home / "markings.toml").write_text('[network]\nhost = "127.0.0.1"\nport = 0\n')


def device(home, address):
    """A client that trusts the station's certificate alone, as strictly as Python can."""
    trust = ssl.create_default_context(cafile=home / "network" / "certificate.pem")
    trust.verify_flags |= ssl.VERIFY_X509_STRICT
    return httpx.Client(base_url=address, verify=trust, trust_env=False, timeout=60)


def switch(server, **change):
    return server.http.patch("/v1/network", json=change).json()


def invite(server, name="Phone 1"):
    return server.post("/v1/network/invitation", json={"name": name})


def test_a_qr_code_signs_one_device_in_once_until_it_is_revoked(serve, home):
    server = serve()
    assert invite(server).status_code == 409
    (address,) = switch(server, open=True)["addresses"]
    picture = unquote(invite(server).json()["links"][0]["picture"].partition(",")[2])
    link, _, code = scanned(image_of(picture.encode(), "svg", 4)).partition("/#join=")
    assert link == address
    phone, other = device(home, link), device(home, link)
    assert [phone.get(path).status_code for path in ("/", "/v1/numbers", "/v1/settings")] == [401] * 3
    signed_in = phone.post("/session", json={"token": code})
    assert {"Secure", "HttpOnly", "SameSite=strict"} < set(signed_in.headers["set-cookie"].split("; "))
    assert other.post("/session", json={"token": code}).status_code == 401
    assert [phone.get(path).status_code for path in ("/", "/v1/numbers", "/v1/settings")] == [200, 200, 403]
    assert invite(server).status_code == 409  # its name is taken
    server.http.delete("/v1/tokens/Phone 1")
    assert phone.get("/v1/numbers").status_code == 401


def test_the_switch_outlasts_a_restart_with_the_same_certificate_and_closes_the_port(serve, home):
    first = serve()
    fingerprint = switch(first, open=True)["fingerprint"]
    first.kill()
    server = serve()
    now = server.get("/v1/network").json()
    url = httpx.URL(now["addresses"][0])
    shown = ssl.PEM_cert_to_DER_cert(ssl.get_server_certificate((url.host, url.port)))
    assert now["fingerprint"] == fingerprint == hashlib.sha256(shown).digest().hex(" ").upper()
    with pytest.raises(httpx.TransportError):
        httpx.get(url.copy_with(scheme="http"), trust_env=False)
    phone = device(home, url)
    phone.post("/session", json={"token": invite(server).json()["code"].lower()})
    code = invite(server, "Phone 2").json()["code"]
    with phone.stream("GET", "/v1/events") as events:
        assert not switch(server, open=False)["open"]
        assert events.read() == b"retry: 1000\n\n"
    with pytest.raises(httpx.TransportError):
        phone.get("/healthz")
    assert server.post("/session", json={"token": code}).status_code == 401
    assert b"PRIVATE KEY" not in server.post("/v1/register/backup").content
    assert "Traceback" not in server.log()


def test_a_taken_port_does_not_stop_the_stations_own_table(serve, home):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        (home / "markings.toml").write_text(
            f'[network]\nopen = true\nhost = "127.0.0.1"\nport = {taken.getsockname()[1]}'
        )
        now = serve().get("/v1/network").json()
    assert (now["open"], "Cannot listen" in now["fault"]) == (False, True)


@pytest.mark.parametrize(
    ("seconds", "wrong_tries", "name"), [(299, 9, "Phone"), (301, 0, None), (-60, 0, None), (1, 10, None)]
)
def test_a_code_ends_with_time_and_with_guesses(monkeypatch, seconds, wrong_tries, name):
    invited, now = invitations.Invitations(), time.time()
    code = invited.invite("Phone")
    monkeypatch.setattr(invitations, "time", SimpleNamespace(time=lambda: now + seconds))
    assert not any(invited.accept("1111-1111") for _ in range(wrong_tries))
    assert invited.accept(code) == name


def test_the_likeliest_address_is_offered_first(monkeypatch):
    found = ["169.254.3.4", "127.0.0.1", ("fe80::1", 0, 1), "172.20.0.1", "192.168.43.7"]
    adapters = [SimpleNamespace(ips=[SimpleNamespace(ip=each)]) for each in found]
    monkeypatch.setattr(local_network.ifaddr, "get_adapters", lambda: adapters)
    assert local_network._own_addresses("0.0.0.0") == ["192.168.43.7", "172.20.0.1", "169.254.3.4"]


@pytest.mark.parametrize("options", [[], ["--tokens"]])
def test_a_web_tool_needs_both_to_be_listed_and_a_token(serve, run, options):
    token = run("tokens add tool --role admin").out.strip()
    server, bearer = serve(*options), {"Authorization": f"Bearer {token}"}

    def call(origin, headers, method="GET", path="/v1/jobs"):
        answer = server.http.request(method, path, headers={"Origin": origin} | headers)
        assert "access-control-allow-credentials" not in answer.headers
        return answer.status_code, answer.headers.get("access-control-allow-origin")

    preflight = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
    assert call(TOOL, bearer) == call(TOOL, preflight, "OPTIONS") == (403, None)
    for wrong in ("*", "null", f"{TOOL}/app", "https://*.example"):
        assert server.http.patch("/v1/network", json={"origins": [wrong]}, headers=bearer).status_code == 422
    server.http.patch("/v1/network", json={"origins": ["HTTPS://Tool.example:443/"]}, headers=bearer)
    assert call(TOOL, bearer) == call(TOOL, preflight, "OPTIONS") == (200, TOOL)
    for route in ("GET /v1/jobs", "POST /v1/numbers", "POST /v1/sources/x", "GET /v1/events"):
        assert call(TOOL, {}, *route.split()) == call(TOOL, {"Cookie": f"markings_token={token}"}, *route.split())
        assert call(TOOL, {}, *route.split()) == (401, TOOL)
    assert call(f"{TOOL}.evil.example", bearer) == call("http://tool.example", bearer) == (403, None)
    assert call(TOOL, bearer, path="/") == call(TOOL, bearer, "POST", "/session") == (403, None)


@pytest.mark.parametrize("template", ["body", "part", "bag", "effects", "sample", "tube", "file", "photo"])
def test_the_codes_of_one_label_agree(template):
    assert template in template_files("labels")
    assert code_in(photograph({"kind": "tag", "id": "PM44-0025-A", "template": template})) == "PM44-0025-A"


@pytest.mark.parametrize("other", [{"kind": "tag", "id": "PM44-0026-A"}, {"kind": "label", "id": "Container 2"}])
def test_where_codes_disagree_none_is_taken(other):
    with pytest.raises(InputError, match="none is taken"):
        code_in(photograph({"kind": "tag", "id": "PM44-0025-A"}, other))


def test_a_wide_photograph_of_48_million_pixels_is_read():
    large, data = Image.open(io.BytesIO(photograph({"kind": "tag", "id": "PM44-0025-A"}))), io.BytesIO()
    large.crop((0, 0, 2000, 1125)).resize((9248, 5204)).save(data, "JPEG")
    assert code_in(data.getvalue()) == "PM44-0025-A"


def test_what_is_no_photograph_of_a_label_is_refused(serve):
    huge = io.BytesIO()
    Image.new("1", (9000, 9000)).save(huge, "PNG")
    whole, server = photograph({"kind": "tag", "id": "PM44-0025-A"}), serve()
    bodies = [photograph(), whole[:3000], b"", huge.getvalue()]
    answers = [server.post("/v1/photograph", files={"file": body}).json() for body in bodies]
    assert [each["errors"][0]["code"] for each in answers] == [
        "no-code-seen",
        "not-photograph",
        "not-photograph",
        "photograph-too-large",
    ]
    assert server.post("/v1/photograph", content=whole).json() == {"text": "PM44-0025-A"}
