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
from pathlib import Path, PurePosixPath
from typing import IO, Any

from databank.errors import InputError
from databank.formats import limits
from databank.formats.decoding import unicode_encoding
from databank.formats.records import Hints, Reading, Skipped
from databank.formats.table import read_table
from databank.formats.thermoml import read_thermoml, read_thermoml_json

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


@dataclass
class _Allowance:
    """What an archive, with the archives in it, may still unpack."""

    n_bytes: int
    n_members: int = limits.ARCHIVE_MEMBERS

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
        for source in _folder(path) if path.is_dir() else _file(path):
            empty = empty and source.passed_over is not None
            yield source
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
    start = content[:2000].decode(unicode_encoding(content) or "utf-8", errors="ignore")
    start = start.lstrip("\ufeff \t\r\n")
    if not start and len(content) <= 2000:
        raise InputError("the file is empty")
    if start.startswith("<") and _HTML.search(start):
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
            allowance = _Allowance(limits.FILE_BYTES + limits.EXPANSION * path.stat().st_size)
            yield from _contents(str(path), file, allowance, 0)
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
        yield Source(name, problem=f"the archive is damaged, locked or cut short: {error}")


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
            # tarfile takes a file that is cut between two members for a whole one.
            stream: Any = tar.fileobj
            if not stream.read(tarfile.BLOCKSIZE):
                raise EOFError("its end is missing")
    else:
        stem, dot, suffix = name.rpartition(".")
        yield stem, 0, COMPRESSED[dot + suffix.lower()](file)


def _is_wanted(name: str) -> bool:
    return (
        name.lower().endswith(DATA_SUFFIXES + WORKBOOK_SUFFIXES + ARCHIVE_SUFFIXES)
        and not _LITTER.search(name)
        and not _PROSE.fullmatch(PurePosixPath(name).name)
    )


def _passed_over(name: str) -> Source:
    suffix = PurePosixPath(name).suffix.lower()
    return Source(name, passed_over=f"not a data file ({suffix or 'no ending'})")


def _unreadable(path: Path, error: OSError) -> Source:
    return Source(str(path), problem=f"cannot be read: {error.strerror or error}")
