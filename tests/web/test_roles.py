"""Every route against every role, and against another site's page."""

import re
import socket

import pytest

ROLES = ("submit", "operate", "admin")
NEEDS = {
    "submit": """POST jobs, GET jobs, POST numbers, POST numbers/preview, POST render, POST check, POST table,
        POST preview, POST kit, GET stocks, GET calibration, GET printers, GET events, GET jobs/{id},
        GET jobs/{id}/labels, GET jobs/{id}/labels/{position}/picture, POST jobs/{id}/cancel, POST sources/{name}""",
    "operate": """POST jobs/{id}/resume, POST jobs/{id}/resolve, POST jobs/{id}/move, GET numbers, GET numbers/{number},
        POST numbers/{number}/void, POST numbers/{number}/settle, POST numbers/{number}/take, GET register,
        GET register/clashes, GET register/export, POST register/import, POST stamp, POST printers/{name}/test,
        POST printers/{name}/check, GET printers/{name}/check, DELETE printers/{name}/check,
        POST printers/{name}/check/answer, GET printers/{name}/check/record, POST numbers/{number}/correct,
        POST numbers/{number}/renumber, POST track, POST track/audit, POST track/release, GET incidents,
        GET sites, POST sites, GET sites/{site}, POST sites/{site}, POST sites/{site}/correct,
        POST sites/{site}/complete, POST sites/{site}/reopen, POST sites/{site}/remove, POST sites/{site}/draw,
        POST sites/{site}/painted, GET sites/{site}/picture, POST labels, GET printers/{name}/darkness,
        POST printers/{name}/darkness, GET sources, POST sources/{name}/seen, POST sources/{name}/changes/{id},
        POST photograph""",
    "admin": """POST register/block, POST register/moved, POST register/backup, POST register/restore,
        GET printers/{name}, PUT printers/{name}, DELETE printers/{name}, POST printers/{name}/trust, GET settings,
        PATCH settings, GET tokens, POST tokens, DELETE tokens/{name}, POST practice, GET installed-printers,
        PUT settings/logo, DELETE settings/logo, PUT stocks/{name}, POST stocks, POST incidents,
        POST incidents/open, GET templates/{name}, PUT templates/{name}, POST templates/{name}/proof, POST pictures,
        GET sets/{name}, PUT sets/{name}, PUT printers/{name}/darkness, GET sources/{name}, PUT sources/{name},
        DELETE sources/{name}, POST sources/{name}/trial, GET network, PATCH network, POST network/invitation,
        DELETE network/invitation""",
}
ROUTES = {route.strip(): role for role, routes in NEEDS.items() for route in routes.split(",")}


def status(server, route, headers):
    method, path = route.split()
    with server.http.stream(method, "/v1/" + re.sub(r"\{\w+\}", "1", path), json={}, headers=headers) as answer:
        return answer.status_code


def test_each_route_needs_its_role(serve, run):
    tokens = {
        role: {"Authorization": "Bearer " + run(f"tokens add {role} --role {role}").out.strip()} for role in ROLES
    }
    server = serve("--tokens")
    paths = server.get("/openapi.json").json()["paths"]
    assert {f"{m.upper()} {path[4:]}" for path in paths for m in paths[path] if path != "/healthz"} == set(ROUTES)
    assert server.get("/docs").status_code == 200
    for route, needed in ROUTES.items():
        assert status(server, route, {}) == 401, route
        assert status(server, route, tokens["admin"] | {"Origin": "http://elsewhere.example"}) == 403, route
        for rank, role in enumerate(ROLES):
            found = status(server, route, tokens[role])
            assert (found == 403) == (rank < ROLES.index(needed)), (route, role, found)
            assert found < 500, route


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}, {"X-Forwarded-For": "192.0.2.9"}, {"Host": "a.example"}],
)
def test_with_no_tokens_only_this_machine_sets_up(serve, headers):
    server = serve()
    assert {status(server, route, headers) for route, role in ROUTES.items() if role == "admin"} == {403}
    assert status(server, "GET settings", {}) == 200


def test_a_token_is_checked_before_the_body_is_read(serve, run):
    run("tokens add app")
    url = serve("--tokens").http.base_url
    for path, expected in (("/v1/jobs", b"401"), ("/v1/register/restore", b"401"), ("/session", b"413")):
        with socket.create_connection((url.host, url.port), 20) as peer:
            peer.sendall(f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: 8000000\r\n\r\n".encode())
            assert peer.recv(12)[9:] == expected


def test_no_route_takes_a_body_of_any_size(serve):
    url = serve().http.base_url
    for route in ROUTES:
        method, path = re.sub(r"\{\w+\}", "1", route).split()
        is_for_file = path in ("register/import", "register/restore", "stamp")
        size = (256 if is_for_file else 32 if path == "photograph" else 8) * 2**20 + 1
        with socket.create_connection((url.host, url.port), 20) as peer:
            peer.sendall(f"{method} /v1/{path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {size}\r\n\r\n".encode())
            assert peer.recv(12)[9:] == b"413", route
