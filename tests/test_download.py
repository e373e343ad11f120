"""`ingest URL` and `ingest --nist`, against a server on loopback."""

import hashlib
import random
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from databank import Bank
from databank.errors import InputError
from databank.formats import download, sources
from tests.made_up_thermoml import STORED, as_json
from tests.test_sources import tarred

PAPERS = {name[:-4]: STORED[name] for name in ("same.xml", "liquids.xml", "smoothed.xml")}
MEMBERS = {
    **{f"10.0000/{name}.json": as_json(xml) for name, xml in PAPERS.items()},
    "scan.pdf": random.Random(0).randbytes(200_000),
    **{f"10.0000/{name}.xml": xml for name, xml in PAPERS.items()},
    "manifest.txt": b"3 papers\n",
    "index.json": b'{"papers": 3}',
}
ARCHIVE = tarred(MEMBERS, "w:gz")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        served = self.server
        served.asked.append((self.path, self.headers["Range"]))
        body, tag = served.body, f'"{hashlib.sha256(served.body).hexdigest()}"'
        start = int(((served.ranges and self.headers["Range"]) or "bytes=0-")[6:-1])
        if self.headers["If-None-Match"] == tag:
            self.send_response(304)
            self.end_headers()
            return
        self.send_response(206 if start else served.status)
        self.send_header("Content-Length", len(body) - start)
        self.send_header("ETag", tag)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(body) - 1}/{len(body)}")
        self.end_headers()
        self.wfile.write(body[start : served.cut])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("DATABANK_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as served:
        served.body, served.status, served.cut, served.ranges = ARCHIVE, 200, None, True
        served.asked, served.root = [], f"http://127.0.0.1:{served.server_port}"
        served.url = f"{served.root}/ThermoML.tgz"
        checksum = hashlib.sha256(ARCHIVE).hexdigest()
        nist = download.Address(f"{served.root}/nist.tgz", checksum, len(ARCHIVE))
        monkeypatch.setattr(download, "NIST", nist)
        threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
        yield served
        served.shutdown()


def kept(tmp_path):
    return [path.read_bytes() for path in tmp_path.glob("cache/*/[!.]*")]


def test_the_archive_is_fetched_once_and_each_paper_is_parsed_once(
    server, cli, tmp_path, monkeypatch
):
    parsed, read_json = [], sources.read_thermoml_json
    monkeypatch.setattr(sources, "read_thermoml_json", lambda c: parsed.append(c) or read_json(c))
    first = cli("ingest", "--nist")
    assert first.code == 0 and "3 new sets, 0 already in the bank, 0 refused" in first.out
    assert "10.18434/mds2-2422" in first.out and "download: " in first.err
    assert first.err.count("warning") == 2  # the two stray files
    assert parsed == [MEMBERS["index.json"]] and kept(tmp_path) == [ARCHIVE]
    assert "0 new sets, 3 already" in cli("ingest", "--nist").out and len(server.asked) == 1


@pytest.mark.parametrize("ranges", [True, False])
@pytest.mark.parametrize("nist", [True, False])
def test_a_cut_download_leaves_no_bank_and_is_resumed(server, cli, tmp_path, nist, ranges):
    server.cut, server.ranges = 100_000, ranges
    cut = cli("ingest", "--nist" if nist else server.url)
    assert cut.code == 1 and "cut short" in cut.err and "repeat the command" in cut.err
    assert kept(tmp_path) == [] and not (tmp_path / "databank.sqlite").exists()
    server.cut = None
    assert cli("ingest", "--nist" if nist else server.url).code == 0
    assert [span for _, span in server.asked] == [None, "bytes=100000-"]
    assert kept(tmp_path) == [ARCHIVE]


def test_a_part_of_a_file_that_has_since_changed_is_not_used(server, cli, tmp_path):
    server.cut = 100_000
    cli("ingest", server.url)
    server.cut, server.body = (
        None,
        tarred({**MEMBERS, "scan.pdf": MEMBERS["scan.pdf"][::-1]}, "w:gz"),
    )
    assert cli("ingest", server.url).code == 0 and kept(tmp_path) == [server.body]


FLIPPED = ARCHIVE[:100_000] + bytes([ARCHIVE[100_000] ^ 1]) + ARCHIVE[100_001:]


@pytest.mark.parametrize(
    ("name", "body", "status", "said"),
    [
        ("nist.tgz", FLIPPED, 200, "checksum"),
        ("a.tgz", FLIPPED, 200, "corrupt"),
        ("a.tgz", ARCHIVE[:100_000], 200, "corrupt"),
        ("a.tgz", b"Too many requests", 200, "corrupt"),
        ("a.xml", STORED["same.xml"][:-50], 200, "cut short"),
        ("a.csv", b"", 200, "empty"),
        ("nist.tgz", b"<!DOCTYPE html><html>Sign in</html>", 200, "HTML page"),
        ("a.tgz", b"gone", 404, "404"),
    ],
    ids=range(8),
)
def test_a_bad_download_leaves_nothing_and_says_why(
    server, cli, tmp_path, name, body, status, said
):
    server.body, server.status = body, status
    result = cli("ingest", f"{server.root}/{name}")
    assert result.code == 1 and said in result.err
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_offline_the_user_is_told_what_to_do(server, cli):
    server.shutdown()
    server.socket.close()
    result = cli("ingest", "--nist")
    assert result.code == 1 and "cannot be reached" in result.err and "offline" in result.err


def test_a_proxy_is_used(server, cli, monkeypatch):
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("http_proxy", server.root)
    assert cli("ingest", server.url).code == 0
    assert server.asked == [(server.url, None)]  # only a proxy is asked for a whole address


def test_python_fetches_too_and_an_archive_need_not_be_named_as_one(server):
    steps = []
    with Bank("sqlite://") as bank:
        url = f"{server.root}/get?id=3"
        report = bank.ingest(url, progress=lambda step, *_: steps.append(step))
        assert (len(report.added), report.twins) == (3, 3) and steps[0].startswith("download")
        server.cut = 0  # an unchanged file is not sent again
        assert bank.ingest(url).known_sets == 3
        server.status = 503
        with pytest.raises(InputError, match="503"):
            bank.ingest(nist=True)


def test_a_json_file_is_read_unless_its_xml_is_whole_and_of_the_same_paper(tmp_path):
    same, liquids, smoothed = PAPERS.values()
    members = {"alone.json": as_json(same), "cut.json": as_json(liquids), "cut.xml": liquids[:-50]}
    members |= {"other.json": as_json(smoothed), "other.xml": STORED["partial.xml"]}
    (path := tmp_path / "papers.tgz").write_bytes(tarred(members, "w:gz"))
    with Bank("sqlite://") as bank:
        report = bank.ingest(path, strict=False)
    assert (len({each.mrl for each in report.added}), report.twins) == (4, 0)
    assert len(report.refused) == 1 and "cut.xml" in report.refused[0]


def test_a_user_s_faulty_table_is_no_stray(tmp_path):
    members = {"same.xml": PAPERS["same"], "index.json": b'{"a": 1}', "mine.csv": b"x1,P\n1,2\n"}
    (path := tmp_path / "papers.tgz").write_bytes(tarred(members, "w:gz"))
    with Bank("sqlite://") as bank:
        (refusal,) = bank.ingest(path, strict=False).refused
    assert "mine.csv" in refusal
