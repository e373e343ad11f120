"""Running the reference evaluation and the tests on a copy of the checkout, a process each time.

Each process is forked from one that has the libraries loaded and the project not, so it pays only
for importing the project, as the copy then stands.
"""

import gc
import importlib.util
import os
import pickle
import resource
import shutil
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import coverage
import pytest

ROOT = Path(__file__).parents[1]
PROJECT = ("databank", "benchmarks", "tests", "migrations", "seed_data", "docs")
SCIENCE = ("numerics", "ge_models", "quantities", "pure", "vapor", "mixture", "edit")
LIBRARIES = (
    *("alembic.command", "chemicals", "CoolProp.CoolProp", "hypothesis.strategies", "jinja2"),
    *("lxml.etree", "pandas", "pint", "rich.console", "scipy.integrate", "scipy.optimize"),
    *("scipy.stats", "sqlalchemy.dialects.sqlite", "teqp", "thermo", "typer"),
)
MOST_MEMORY = 4 << 30  # a mutant may ask for an array of any size
OPTIONS = ("-p", "no:cacheprovider", "--basetemp", "../temporary")
AT_IMPORT = "import"

Line = tuple[str, int]  # a file of the checkout, and a line's number
T = TypeVar("T")


@dataclass
class Trace:
    """What a test, a shared fixture or a part of the reference evaluation executes."""

    lines: set[Line] = field(default_factory=set)
    seconds: float = 0.0
    fixtures: tuple[str, ...] = ()
    passed: bool = True


@contextmanager
def scratch_copy() -> Iterator[Path]:
    """Within it, the working folder is the copy, and the project is imported from there."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "checkout")
        for name in PROJECT:
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        (copy.parent / "shared").symlink_to(ROOT.parent / "shared")
        os.chdir(copy)
        for name in LIBRARIES:
            importlib.import_module(name)
        for name in [each for each in sys.modules if each.split(".")[0] in PROJECT]:
            if name != __name__:  # its records are pickled by name
                del sys.modules[name]
        sys.path.insert(0, str(copy))
        sys.dont_write_bytecode = False
        gc.freeze()  # else each process would copy the libraries' pages to collect garbage
        yield copy


@contextmanager
def replaced(path: Path, source: str) -> Iterator[None]:
    def write(text: str) -> None:
        path.write_text(text)
        # Python takes a file of the same size and second for the one that it has compiled.
        Path(importlib.util.cache_from_source(str(path))).unlink(missing_ok=True)

    original = path.read_text()
    write(source)
    try:
        yield
    finally:
        write(original)


def forked(work: Callable[[], T], seconds: int = 3600, *, quiet: bool = True) -> T | None:
    """What `work` returns, or None if it raises or needs more than so many CPU-seconds."""
    with tempfile.TemporaryFile() as channel:
        sys.stdout.flush()
        if (child := os.fork()) == 0:
            try:
                resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
                resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
                for stream in (1, 2) if quiet else ():
                    os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
                channel.write(pickle.dumps(work()))
                channel.flush()
            except Exception as error:
                sys.excepthook(type(error), error, error.__traceback__)
            finally:
                os._exit(0)
        os.waitpid(child, 0)
        channel.seek(0)
        with suppress(EOFError):
            return pickle.load(channel)
    return None


class Tracer:
    """Records the lines of the science packages, under one name at a time."""

    def __init__(self) -> None:
        self.traces: dict[str, Trace] = defaultdict(Trace)
        self._names, self._since = [AT_IMPORT], time.process_time()
        include = [f"databank/{each}/*" for each in SCIENCE]
        self._coverage = coverage.Coverage(data_file=None, config_file=False, include=include)
        self._coverage.start()
        self._switch(self._names)

    @contextmanager
    def tracing(self, name: str) -> Iterator[Trace]:
        self._switch([*self._names, name])
        try:
            yield self.traces[name]
        finally:
            self._switch(self._names[:-1])

    def _switch(self, names: list[str]) -> None:
        self.traces[self._names[-1]].seconds += time.process_time() - self._since
        self._coverage.switch_context(names[-1])
        self._names, self._since = names, time.process_time()

    def finish(self) -> dict[str, Trace]:
        self._coverage.stop()
        data = self._coverage.get_data()
        for file in data.measured_files():
            path = str(Path(file).relative_to(Path.cwd()))
            for number, names in data.contexts_by_lineno(file).items():
                for name in names:
                    self.traces[name].lines.add((path, number))
        return dict(self.traces)


class _TracingPlugin:
    """A shared fixture runs for one test only, so its lines are kept apart and lent to all."""

    def __init__(self) -> None:
        self.tracer = Tracer()

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item: Any) -> Generator[None, Any, Any]:
        with self.tracer.tracing(item.nodeid) as trace:
            trace.fixtures = tuple(
                _fixture_name(found[-1]) for found in item._fixtureinfo.name2fixturedefs.values()
            )
            return (yield)

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Generator[None, Any, Any]:
        if fixturedef.scope == "function":
            return (yield)
        with self.tracer.tracing(_fixture_name(fixturedef)):
            return (yield)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.tracer.traces[report.nodeid].passed &= report.passed


def _fixture_name(definition: Any) -> str:
    return f"{definition.baseid} {definition.argname}"


def traced_tests(files: Sequence[str]) -> dict[str, Trace]:
    plugin = _TracingPlugin()
    pytest.main(
        ["-q", "--tb=line", "--continue-on-collection-errors", *OPTIONS, *files], plugins=[plugin]
    )
    return plugin.tracer.finish()


class _FirstFailure:
    name = ""

    def pytest_exception_interact(self, node: Any) -> None:
        self.name = self.name or node.nodeid


def first_failure(tests: Sequence[str]) -> str:
    """The first of these tests to fail, or "" if all pass."""
    try:
        importlib.import_module("tests.conftest")
    except Exception:
        return "tests/conftest.py"  # no test can start
    plugin = _FirstFailure()
    code = pytest.main(["-xq", "--tb=no", *OPTIONS, *tests], plugins=[plugin])
    if code == pytest.ExitCode.USAGE_ERROR and not plugin.name:
        raise LookupError("pytest cannot start")
    return plugin.name
