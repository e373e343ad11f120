import re
import shutil
import socket

import pytest

from databank import Bank
from tests.serving import served

WRITES = {
    "/decisions": {"action": "exclude", "mark": "1:2", "why": "a test"},
    "/runs": {},
    "/add": {"action": "read", "text": "x1,y1"},
}


@pytest.fixture(scope="module")
def file(starter_file, tmp_path_factory):
    return shutil.copy(starter_file, tmp_path_factory.mktemp("guards") / "bank.sqlite")


@pytest.fixture(scope="module")
def server(file):
    with served(file) as running:
        yield running


@pytest.fixture(scope="module")
def token(server):
    return re.search(r'name="token" value="([^"]+)"', server.request("/add")[1])[1]


def n_decisions(file):
    with Bank(file) as bank:
        return len(bank.sql("SELECT * FROM v_decisions"))


@pytest.mark.parametrize("host", ["bank.example", "localhost.example", "127.0.0.1.example:80", ""])
def test_another_host_name_gets_nothing(server, token, host):
    status, text, _ = server.request("/add", Host=host)
    assert status == 403
    assert token not in text


def test_loopback_names_are_answered_through_a_tunnel_too(server):
    for host in (f"localhost:{server.port}", "127.0.0.1:9000"):
        assert server.request("/", Host=host)[0] == 200


@pytest.mark.parametrize("path", WRITES)
def test_a_write_needs_the_token_and_our_origin(server, token, file, path):
    before, form = n_decisions(file), WRITES[path]
    for wrong in ({}, {"token": ""}, {"token": token[:-1]}, {"token": "γ"}):
        assert server.request(path, form | wrong, Origin=server.url)[0] == 403
    form = form | {"token": token}
    for origin in ("http://bank.example", "null", f"http://127.0.0.1:{server.port + 1}"):
        assert server.request(path, form, Origin=origin)[0] == 403
    assert server.request(path, form, Sec_Fetch_Site="cross-site")[0] == 403
    assert n_decisions(file) == before
    assert server.request(path, form, Origin=server.url)[0] == 303
    assert n_decisions(file) == before + (path == "/decisions")


def test_another_site_may_link_to_a_page_but_not_embed_it(server):
    foreign = {"Sec_Fetch_Site": "cross-site"}
    assert server.request("/sql", **foreign, Sec_Fetch_Dest="image")[0] == 403
    status, _, headers = server.request("/sql", **foreign, Sec_Fetch_Dest="document")
    assert status == 200
    assert "script-src 'self';" in headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]


@pytest.mark.parametrize("back", ["//bank.example", "/\\bank.example", "http://bank.example/"])
def test_a_write_never_leads_to_another_site(server, token, back):
    assert server.request("/runs", {"token": token, "back": back})[2]["Location"][:6] == "/runs/"


def test_read_only_shows_every_page_without_a_form_that_writes(starter_file, tmp_path):
    file = shutil.copy(starter_file, tmp_path / "bank.sqlite")
    with Bank(file) as bank:
        bank.exclude(1, points=[2], why="so that the bank is stale, and has a history")
    with served(file, "--read-only") as shown:
        for path in ("/", "/sets/1", "/documents/1", "/decisions", "/add", "/sql", "/export"):
            status, text, _ = shown.request(path)
            assert (status, "Stale." in text, 'method="post"' in text) == (200, True, False)
        for path, form in WRITES.items():
            status, text, _ = shown.request(path, form, Origin=shown.url)
            assert (status, "served read-only" in text) == (403, True)
    assert n_decisions(file) == 1


def test_a_taken_port_and_a_missing_bank_are_named(cli, starter):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = cli("serve", "--port", taken.getsockname()[1])
    assert (result.code, "choose another --port" in result.err) == (1, True)
    result = cli("serve", "--db", "absent.sqlite")
    assert (result.code, "absent.sqlite" in result.err) == (1, True)
