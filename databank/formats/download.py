"""A file at an address, fetched into the user's cache folder and checked before it is read."""

import hashlib
import json
import os
import re
import tarfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse
from pathlib import Path, PurePosixPath
from urllib.error import HTTPError, URLError
from urllib.parse import quote, unquote, urlsplit
from urllib.request import Request, build_opener

from platformdirs import user_cache_path

from databank.errors import InputError
from databank.formats.limits import MEGABYTE
from databank.formats.sources import has_known_ending, is_html, require_whole

SILENCE = 60  # s, before a server is given up
CHUNK = 1 << 16
RESUME = "repeat the command, and the download goes on from there"
OFFLINE = (
    "If you are offline, connect and repeat the command. Behind a proxy, set https_proxy or "
    "http_proxy. Or fetch the file on another computer, and give its path to `databank ingest`"
)

Advance = Callable[[int, int | None], None]  # told the bytes in hand, and the whole if known


@dataclass(frozen=True)
class Address:
    url: str
    sha256: str | None = None
    size: int | None = None


# The NIST/TRC ThermoML Archive, doi:10.18434/mds2-2422.
NIST = Address(
    "https://data.nist.gov/od/ds/mds2-2422/ThermoML.v2020-09-30.tgz",
    sha256="231161b5e443dc1ae0e5da8429d86a88474cb722016e5b790817bb31c58d7ec2",
    size=189_433_115,
)


def cache_folder() -> Path:
    return Path(os.environ.get("DATABANK_CACHE") or user_cache_path("databank", appauthor=False))


def download(address: Address, advance: Advance) -> Path:
    """The whole, sound file. What a failure leaves is at most a part to go on from."""
    entry = _Entry(address)
    try:
        entry.folder.mkdir(parents=True, exist_ok=True)
        kept = entry.kept()
        if kept and address.sha256 and _sha256(kept) == address.sha256:
            return kept
        if kept and address.sha256:
            kept.unlink()
        response = _opened(entry)
        if response is None and kept:
            return kept
        if response is not None:
            with response:
                _receive(response, entry, advance)
        return _verified(entry)
    except OSError as error:
        raise InputError(
            f"it cannot be kept in {entry.folder}: {error.strerror or error}. Make room there, "
            "or set DATABANK_CACHE to another folder"
        ) from None


class _Entry:
    """One address's folder in the cache: its file or a part of it, and what the server said."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self.folder = cache_folder() / hashlib.sha256(address.url.encode()).hexdigest()[:16]
        self.part, self._notes = self.folder / ".download.part", self.folder / ".download.json"
        try:
            self.said = dict(json.loads(self._notes.read_text()))
        except (OSError, ValueError):
            self.said = {}

    def kept(self) -> Path | None:
        path = self.folder / self.said.get("name", "")
        return path if path.is_file() else None

    def in_hand(self) -> int:
        return self.part.stat().st_size if self.part.exists() else 0

    def note(self, **said: object) -> None:
        self.said = said
        self._notes.write_text(json.dumps(said))

    def discard(self) -> None:
        self.part.unlink(missing_ok=True)
        self._notes.unlink(missing_ok=True)
        self.said = {}


def _opened(entry: _Entry) -> HTTPResponse | None:
    """None if there is nothing more to fetch."""
    start, said = entry.in_hand(), entry.said
    if start and start == (entry.address.size or said.get("size")):
        return None
    headers = {"User-Agent": "databank", "Accept-Encoding": "identity"}
    if start:
        headers["Range"] = f"bytes={start}-"
    elif entry.kept() and (version := said.get("version")):
        headers["If-None-Match" if version.endswith('"') else "If-Modified-Since"] = version
    try:
        if "@" in urlsplit(entry.address.url).netloc:
            raise InputError("an address with a password is not fetched: download the file first")
        request = Request(quote(entry.address.url, safe="%/:?#[]@!$&'()*+,;="), headers=headers)
        response: HTTPResponse = build_opener().open(request, timeout=SILENCE)
    except HTTPError as error:
        error.close()
        if error.code == HTTPStatus.NOT_MODIFIED:
            return None
        if start and error.code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            entry.discard()
            return _opened(entry)
        raise InputError(
            f"the server answered {error.code} {error.reason}: check the address, or try later"
        ) from None
    except (OSError, HTTPException, ValueError) as error:
        cause = error.reason if isinstance(error, URLError) else error
        copy = f". An earlier download is at {kept}" if (kept := entry.kept()) else ""
        raise InputError(f"the server cannot be reached ({cause}). {OFFLINE}{copy}") from None
    if start and response.status == HTTPStatus.PARTIAL_CONTENT and not _goes_on(response, entry):
        response.close()
        entry.discard()
        return _opened(entry)
    return response


def _goes_on(response: HTTPResponse, entry: _Entry) -> bool:
    """Whether this is the rest of the very file of which a part is in hand."""
    span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
    if not span or int(span[1]) != entry.in_hand():
        return False
    same = _version(response) == entry.said.get("version")
    return bool(entry.address.sha256) or (same and int(span[2]) == entry.said.get("size"))


def _version(response: HTTPResponse) -> str | None:
    return response.headers.get("ETag") or response.headers.get("Last-Modified")


def _receive(response: HTTPResponse, entry: _Entry, advance: Advance) -> None:
    done = entry.in_hand() if response.status == HTTPStatus.PARTIAL_CONTENT else 0
    size = None if response.length is None else done + response.length
    chunk = _next_chunk(response, done, size)
    if not done and is_html(chunk):
        raise InputError(
            "the server sent an HTML page, perhaps an error page or a network's sign-in page, "
            "in place of the file: open the address in a browser to see it"
        )
    with entry.part.open("ab" if done else "wb") as file:
        entry.note(size=size, version=_version(response))
        while chunk:
            done += file.write(chunk)
            advance(done, size or entry.address.size)
            chunk = _next_chunk(response, done, size)
    if done < (size or entry.address.size or 0) and size != done:
        raise InputError(_cut(done, size, "the connection closed"))


def _next_chunk(response: HTTPResponse, done: int, size: int | None) -> bytes:
    try:
        return response.read(CHUNK)
    except (OSError, HTTPException) as error:
        raise InputError(_cut(done, size, str(error))) from None


def _cut(done: int, size: int | None, cause: str) -> str:
    whole = f" of {size / MEGABYTE:.1f}" if size else ""
    return f"the download was cut short at {done / MEGABYTE:.1f}{whole} MB ({cause}): {RESUME}"


def _verified(entry: _Entry) -> Path:
    expected = entry.address.sha256
    name = _name(entry)
    try:
        if not expected:
            require_whole(entry.part, name)
        elif (found := _sha256(entry.part)) != expected:
            raise InputError(f"its SHA-256 checksum is {found}, not {expected}")
    except InputError as error:
        entry.discard()
        raise InputError(f"the download is corrupt, and has been deleted: {error}") from None
    path = entry.part.replace(entry.folder / name)
    entry.note(**{**entry.said, "name": name})
    return path


def _name(entry: _Entry) -> str:
    """The address's own, with the ending of an archive if it is one and does not say so."""
    last = PurePosixPath(unquote(urlsplit(entry.address.url).path)).name
    name = re.sub(r"[^\w.+-]", "_", last).lstrip(".")[-100:] or "download"
    if has_known_ending(name):
        return name
    if tarfile.is_tarfile(entry.part):
        return f"{name}.tar"  # whatever its compression
    if zipfile.is_zipfile(entry.part):
        with zipfile.ZipFile(entry.part) as archive:
            is_workbook = {"[Content_Types].xml", "mimetype"} & set(archive.namelist())
        return name if is_workbook else f"{name}.zip"
    return name


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
