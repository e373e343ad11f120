"""Files, folders and archives as a stream of named contents, and the reader for each."""

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from databank.errors import InputError
from databank.formats.records import Hints, Reading
from databank.formats.table import read_table
from databank.formats.thermoml import read_thermoml

DATA_SUFFIXES = (".csv", ".tsv", ".txt", ".xml")
TAR_SUFFIXES = (".tar", ".tgz", ".tar.gz", ".tar.xz", ".txz", ".tar.bz2")


@dataclass(frozen=True)
class Source:
    """One file's bytes, or why they cannot be had."""

    name: str
    content: bytes = b""
    problem: str | None = None


def sources(paths: Iterable[Path]) -> Iterator[Source]:
    for path in paths:
        try:
            yield from _sources(path)
        except OSError as error:
            yield Source(str(path), problem=f"cannot be read: {error.strerror or error}")
        except (
            tarfile.TarError,
            zipfile.BadZipFile,
            lzma.LZMAError,
            zlib.error,
            EOFError,
        ) as error:
            yield Source(str(path), problem=f"the archive is damaged or cut short: {error}")


def read(source: Source, hints: Hints) -> Reading:
    if source.problem:
        raise InputError(source.problem)
    if source.name.lower().endswith(".xml"):
        return read_thermoml(source.content)
    return read_table(source.content, hints)


def _sources(path: Path) -> Iterator[Source]:
    name = path.name.lower()
    if path.is_dir():
        inside = (each for each in sorted(path.rglob("*")) if each.is_file())
        yield from sources(each for each in inside if _is_data(each.name, ".zip", *TAR_SUFFIXES))
    elif name.endswith(".zip"):
        with zipfile.ZipFile(path) as archive:
            for entry in archive.namelist():
                if _is_data(entry):
                    yield Source(f"{path}/{entry}", archive.read(entry))
    elif name.endswith(TAR_SUFFIXES):
        with tarfile.open(path, "r|*") as tar:
            for member in tar:
                if member.isfile() and _is_data(member.name) and (file := tar.extractfile(member)):
                    yield Source(f"{path}/{member.name}", file.read())
    else:
        yield Source(str(path), path.read_bytes())


def _is_data(name: str, *also: str) -> bool:
    base = PurePosixPath(name).name.lower()
    return base.endswith(DATA_SUFFIXES + also) and not base.startswith(".")
