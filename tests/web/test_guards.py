import re
import socket

import pytest

from tests.web.helpers import FIVE_JOBS, PATIENCE, Desk


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "plant.example"},
        {"Host": "localhost.plant.example"},
        {"Host": "127.0.0.1.plant.example:80"},
        {"Origin": "http://plant.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
    ids=str,
)
def test_a_foreign_request_is_refused(client, headers):
    for method, url in ("GET", "/api/about"), ("POST", "/api/workspaces"):
        response = client.request(method, url, headers=headers)
        assert response.status_code == 403
        assert response.json()["message"].startswith("ovenplan ")


def test_no_route_answers_another_site(client):
    paths = client.get("/openapi.json").json()["paths"]
    assert "/api/saved-work" in paths
    for path, methods in paths.items():
        for method in methods:
            url = re.sub(r"{\w+}", "1", path)
            assert client.request(method, url, headers={"Origin": "http://plant.example"}).status_code == 403


def test_the_page_s_own_origin_passes_under_either_name(client):
    for name in "127.0.0.1", "localhost":
        host = f"{name}:{client.base_url.port}"
        assert client.get("/api/about", headers={"Host": host, "Origin": f"http://{host}"}).is_success


def test_a_link_from_another_site_may_open_the_front_page(client):
    assert client.get("/", headers={"Sec-Fetch-Site": "cross-site"}).is_success


def test_every_response_carries_the_content_security_policy(client):
    refused = client.get("/", headers={"Host": "plant.example"})
    for response in client.get("/"), client.get("/api/about"), client.get("/nothing"), refused:
        policy = response.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert set(re.findall(r" ([^ ;]+)(?:;|$)", policy)) == {"'none'", "'self'"}


def test_an_upload_of_exactly_the_limit_passes(serve):
    assert Desk(serve(upload_bytes=len(FIVE_JOBS))).view["account"]["contents"]["jobs"] == 5


@pytest.mark.parametrize(
    "rest",
    [b"Content-Length: 1001\r\n\r\n", b"Transfer-Encoding: chunked\r\n\r\n" + b"1\r\nx\r\n" * 1001],
    ids=["declared", "streamed"],
)
def test_a_larger_upload_is_refused_without_waiting_for_its_end(serve, rest):
    address = serve(upload_bytes=1000).base_url
    with socket.create_connection((address.host, address.port), PATIENCE) as connection:
        connection.sendall(
            b"POST /api/workspaces HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n" + rest
        )
        answer = connection.makefile("rb").read()
    assert answer.startswith(b"HTTP/1.1 413")
    assert b"larger than the limit of 0.001 MB" in answer


def test_a_path_in_a_request_is_never_read(client, tmp_path):
    secret = tmp_path / "secret.csv"
    secret.write_text("job,duration\nclassified,1\n")
    path, desk = str(secret), Desk(client)
    responses = [
        client.post("/api/workspaces", params={"name": path}),
        client.post("/api/workspaces", content=path),
        client.post("/api/workspaces/example", json={"name": path}),
        client.post("/api/solve-file", params={"name": path, "capacity": 1}),
        client.get(f"/static/{secret.as_posix()}"),
        *(client.put(f"{desk.url}/hints", json={hint: path}) for hint in ("sheet", "encoding", "start")),
    ]
    for response in responses:
        assert response.status_code < 500
        assert "classified" not in response.text


@pytest.mark.parametrize("option", ["plant", "timezone"])
def test_options_that_could_name_a_file_do_not_take_a_path(client, tmp_path, option):
    given = {option: str(tmp_path / "ovens.csv")}
    for response in (
        client.post("/api/workspaces", params=given, content=FIVE_JOBS),
        client.post("/api/solve-file", params=given, content=FIVE_JOBS),
        client.post("/api/solve", json={"jobs": [{"duration": 1}], **given}),
        client.put(f"{Desk(client).url}/hints", json=given),
    ):
        assert response.status_code == 422
        assert response.json()["message"].startswith(f"{option}: ")


def test_only_the_page_s_own_files_are_served(client):
    assert client.get("/static/js/main.js").headers["Content-Type"].startswith("text/javascript")
    assert client.get("/static/%2e%2e/app.py").status_code == 404
