import shutil

import pytest
from hypothesis import settings

from databank import Bank
from databank.pipelines.cli import main
from tests.support import MERTL, SEED, Result

collect_ignore_glob = ["*/record.py"]  # scripts for an earlier release's code

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run `databank` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("DATABANK_URL", raising=False)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(each) for each in arguments])
        return Result(stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def mertl(tmp_path):
    path = tmp_path / "mertl.csv"
    path.write_text(MERTL)
    return path


@pytest.fixture(scope="session")
def starter_file(tmp_path_factory):
    """The starter library, run to the end. Do not write to it."""
    path = tmp_path_factory.mktemp("starter") / "starter.sqlite"
    with Bank(path) as bank:
        bank.ingest(SEED)
        assert bank.run().errors == []
    return path


@pytest.fixture
def starter(starter_file, tmp_path):
    """A copy of the starter bank, where `cli` finds it by default."""
    with Bank(shutil.copy(starter_file, tmp_path / "databank.sqlite")) as bank:
        yield bank
