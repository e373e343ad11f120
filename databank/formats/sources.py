"""Files, folders and archives as a stream of named contents, and the reader for each.

Archives are read in memory and never unpacked, so no name in one can reach the disk.
"""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, Self

from databank.errors import InputError
from databank.formats import limits
from databank.formats.decoding import unicode_encoding
from databank.formats.records import Hints, Reading, Skipped
from databank.formats.table import read_table
from databank.formats.thermoml import read_thermoml, read_thermoml_json
from databank.formats.twins import Paper, paper_in_json, paper_in_xml

DATA_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".prn", ".xml", ".json")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TAR_SUFFIXES = (".tar", ".tgz", ".tar.gz", ".tar.xz", ".txz", ".tar.bz2")
COMPRESSED: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": gzip.open,
    ".xz": lzma.open,
    ".bz2": bz2.open,
}
ARCHIVE_SUFFIXES = (".zip", *TAR_SUFFIXES, *COMPRESSED)
# zipfile raises RuntimeError for a password, or for a compression that it lacks.
DAMAGE = (tarfile.TarError, zipfile.BadZipFile, lzma.LZMAError, zlib.error, EOFError, RuntimeError)
TWIN = "the JSON twin of an XML file"  # why a source is passed over
TAR_END = 1 << 20  # more than any tar's last record

_DAMAGED = "the archive is damaged, locked or cut short"
_LITTER = re.compile(r"(^|/)(\.[^/.]|~\$|__MACOSX/)")  # hidden files, and Excel's locks
_PROSE = re.compile(r"(readme|licen[cs]e|copying)(\.txt)?", re.IGNORECASE)
_HTML = re.compile(r"<(!doctype\s+html|html|head|body)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    """One file's bytes, or why they cannot be had, or why they are not wanted."""

    name: str
    content: bytes = b""
    problem: str | None = None
    passed_over: str | None = None
    within: str | None = None  # the folder or archive that was named, if it was found in one
    downloaded: bool = False


@dataclass
class _Allowance:
    """What an archive, with the archives in it, may still unpack."""

    n_bytes: int
    n_members: int = limits.ARCHIVE_MEMBERS

    @classmethod
    def of(cls, path: Path) -> Self:
        return cls(limits.FILE_BYTES + limits.EXPANSION * path.stat().st_size)

    def spend(self, n_bytes: int) -> None:
        self.n_bytes -= n_bytes
        self.n_members -= 1
        if self.n_bytes < 0 or self.n_members < 0:
            raise InputError(
                f"the archive exceeds the limit of {limits.EXPANSION:,} times its own size or of "
                f"{limits.ARCHIVE_MEMBERS:,} files: unpack it, and give the files that you want"
            )


def sources(paths: Iterable[Path]) -> Iterator[Source]:
    for path in paths:
        empty = True
        for source in _without_twins(partial(_folder if path.is_dir() else _file, path)):
            empty = empty and source.passed_over is not None
            yield source if source.name == str(path) else replace(source, within=str(path))
        if empty:
            endings = ", ".join(DATA_SUFFIXES + WORKBOOK_SUFFIXES)
            yield Source(str(path), problem=f"it holds no data file; those end in {endings}")


def read(source: Source, hints: Hints) -> Reading:
    """The content, not the name, says which format a file has."""
    if source.problem:
        raise InputError(source.problem)
    if source.passed_over:
        return Reading((), (Skipped(source.name, source.passed_over),))
    content = source.content
    start = _start(content)
    if not start and len(content) <= 2000:
        raise InputError("the file is empty")
    if is_html(content):
        raise InputError(
            "it is an HTML page, perhaps the error page of a failed download: fetch the file again"
        )
    if re.match(r"<[?!\w][^,;\t]", start):
        reading = read_thermoml(content)
    elif re.match(r'\{\s*["}]|\[\s*[{\[]', start):
        reading = read_thermoml_json(content)
    elif source.name.lower().endswith((".xml", ".json")):
        raise InputError(f"it is not ThermoML, but starts with {start[:60]!r}: fetch it again")
    else:
        return read_table(content, hints)
    if hints == Hints():
        return reading
    unused = "ThermoML states its own components, conditions and columns: those given are not used"
    return replace(reading, warnings=(*reading.warnings, unused))


def has_known_ending(name: str) -> bool:
    return name.lower().endswith(DATA_SUFFIXES + WORKBOOK_SUFFIXES + ARCHIVE_SUFFIXES)


def is_html(content: bytes) -> bool:
    start = _start(content)
    return start.startswith("<") and bool(_HTML.search(start))


def require_whole(path: Path, name: str) -> None:
    """Raise InputError if a file of this name is a damaged archive, or is unsound ThermoML."""
    with path.open("rb") as file:
        for source in _contents(name, file, _Allowance.of(path), 0):
            if source.problem and (source.name == name or source.problem.startswith(_DAMAGED)):
                raise InputError(source.problem)
            is_short = not source.content.strip()
            if source.name == name and (is_short or name.lower().endswith((".xml", ".json"))):
                read(source, Hints())


def _start(content: bytes) -> str:
    start = content[:2000].decode(unicode_encoding(content) or "utf-8", errors="ignore")
    return start.lstrip("\ufeff \t\r\n")


def _without_twins(walk: Callable[[], Iterator[Source]]) -> Iterator[Source]:
    """A JSON file may come long before its twin, so those with none need a second walk."""
    in_xml: set[Paper | None] = set()
    in_json: dict[str, Paper] = {}
    for source in walk():
        if paper := paper_in_json(source.name, source.content):
            in_json[source.name] = paper
        else:
            in_xml.add(paper_in_xml(source.name, source.content))
            yield source
    alone = {name for name, paper in in_json.items() if paper not in in_xml}
    yield from (Source(name, passed_over=TWIN) for name in in_json if name not in alone)
    if alone:
        yield from (source for source in walk() if source.name in alone)


def _folder(folder: Path) -> Iterator[Source]:
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        yield _unreadable(folder, error)
        return
    for path in paths:
        if _LITTER.search(f"{path.name}/"):
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _folder(path)
        elif path.is_file() and _is_wanted(path.name):
            yield from _file(path)
        else:
            yield _passed_over(str(path))


def _file(path: Path) -> Iterator[Source]:
    try:
        with path.open("rb") as file:
            yield from _contents(str(path), file, _Allowance.of(path), 0)
    except OSError as error:
        yield _unreadable(path, error)
    except InputError as error:
        yield Source(str(path), problem=str(error))


def _contents(name: str, file: IO[bytes], allowance: _Allowance, depth: int) -> Iterator[Source]:
    is_archive = name.lower().endswith(ARCHIVE_SUFFIXES)
    try:
        if depth or not is_archive:
            content = file.read(limits.FILE_BYTES + 1)
            allowance.spend(len(content))
            if len(content) > limits.FILE_BYTES:
                yield Source(name, problem=limits.too_large(limits.FILE_BYTES))
                return
            if not is_archive:
                yield Source(name, content)
                return
            file = io.BytesIO(content)
        if depth >= limits.ARCHIVE_DEPTH:
            yield Source(name, problem=f"archives are read only {depth} deep: unpack this one")
            return
        for member, size, opened in _members(name, file):
            if opened and size <= limits.FILE_BYTES:
                yield from _contents(member, opened, allowance, depth + 1)
                continue
            allowance.spend(size)
            if opened:
                yield Source(member, problem=limits.too_large(limits.FILE_BYTES))
            elif not _LITTER.search(member.removeprefix(name)):
                yield _passed_over(member)
    except (*DAMAGE, OSError, ValueError) as error:
        if not depth and not is_archive:
            raise
        yield Source(name, problem=f"{_DAMAGED}: {error}")


def _members(name: str, file: IO[bytes]) -> Iterator[tuple[str, int, IO[bytes] | None]]:
    """Each member's name and stated size, and the member itself if it is wanted."""
    if name.lower().endswith(".zip"):
        with zipfile.ZipFile(file) as archive:
            for entry in archive.infolist():
                if not entry.is_dir():
                    opened = archive.open(entry) if _is_wanted(entry.filename) else None
                    yield f"{name}/{entry.filename}", entry.file_size, opened
    elif name.lower().endswith(TAR_SUFFIXES):
        with tarfile.open(fileobj=file, mode="r:*") as tar:
            for member in tar:
                if not member.isdir():
                    wanted = member.isfile() and _is_wanted(member.name)
                    opened = tar.extractfile(member) if wanted else None
                    yield f"{name}/{member.name}", member.size, opened
            # tarfile takes a file that is cut between two members for a whole one, and
            # stops before the checksum at the end of a compressed one.
            stream: Any = tar.fileobj
            if not stream.read(TAR_END):
                raise EOFError("its end is missing")
    else:
        stem, dot, suffix = name.rpartition(".")
        yield stem, 0, COMPRESSED[dot + suffix.lower()](file)


def _is_wanted(name: str) -> bool:
    return (
        has_known_ending(name)
        and not _LITTER.search(name)
        and not _PROSE.fullmatch(PurePosixPath(name).name)
    )


def _passed_over(name: str) -> Source:
    suffix = PurePosixPath(name).suffix.lower()
    return Source(name, passed_over=f"not a data file ({suffix or 'no ending'})")


def _unreadable(path: Path, error: OSError) -> Source:
    return Source(str(path), problem=f"cannot be read: {error.strerror or error}")
