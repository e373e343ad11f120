"""Folders and archives: everything in them is read, refused or counted."""

import gzip
import io
import tarfile
import zipfile

import pytest

from databank.formats import limits
from databank.formats.records import Hints
from databank.formats.sources import read, sources
from tests.support import MERTL

TABLE = MERTL.encode()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def tarred(members, mode):
    with tarfile.open(fileobj=(file := io.BytesIO()), mode=mode) as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


def found(folder, name, content):
    (folder / name).write_bytes(content)
    return list(sources([folder / name]))


def test_files_that_are_passed_over_are_counted(tmp_path):
    members = {"a.csv": TABLE, "scan.pdf": b"", "README.txt": b"", "__MACOSX/._a.csv": b""}
    nested = zipped({"inner.tar.xz": tarred(members, "w:xz"), "b.csv.gz": gzip.compress(TABLE)})
    (tmp_path / "papers.zip").write_bytes(nested)
    readings = [read(each, Hints()) for each in sources([tmp_path])]
    assert sum(len(each.sets) for each in readings) == 2
    skipped = [block.category for each in readings for block in each.skipped]
    assert skipped == ["not a data file (.pdf)", "not a data file (.txt)"]


def test_nothing_to_read_is_an_error(tmp_path):
    assert "no data file" in next(sources([tmp_path])).problem
    assert "no data file" in found(tmp_path, "a.zip", zipped({"scan.pdf": b""}))[-1].problem
    assert "cannot be read" in next(sources([tmp_path / "absent.csv"])).problem


@pytest.mark.parametrize(("name", "mode", "end"), [("a.tar", "w", 1024), ("a.tgz", "w:gz", -60)])
def test_an_archive_that_is_cut_short(tmp_path, name, mode, end):
    whole = tarred({"a.csv": TABLE, "b.csv": TABLE}, mode)
    assert [each.content for each in found(tmp_path, name, whole)] == [TABLE, TABLE]
    assert "cut short" in found(tmp_path, name, whole[:end])[-1].problem


def test_no_name_leads_out_of_an_archive(tmp_path):
    (folder := tmp_path / "in").mkdir()
    assert found(folder, "a.tar", tarred({"../out.csv": TABLE}, "w"))[0].content == TABLE
    assert sorted(each.name for each in tmp_path.rglob("*")) == ["a.tar", "in"]


def test_limits(tmp_path, monkeypatch):
    deep = zipped({"b.zip": zipped({"c.zip": zipped({"d.zip": zipped({"a.csv": TABLE})})})})
    assert "3 deep" in found(tmp_path, "a.zip", deep)[0].problem
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    monkeypatch.setattr(limits, "EXPANSION", 10)
    assert "larger than the limit" in found(tmp_path, "a.csv", b"0" * 10_001)[0].problem
    many = zipped({f"{number}.csv": b"0" * 9_000 for number in range(20)})
    assert "times its own size" in found(tmp_path, "a.zip", many)[-1].problem
