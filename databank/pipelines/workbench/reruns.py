"""Recomputing what a change has made stale, and finding which ratings moved.

The stages run in a process of their own: in a thread, they would hold the interpreter's lock
against every page. The process is kept, since starting one takes longer than most reruns.
"""

import math
import multiprocessing
import secrets
import signal
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

import numpy as np

from databank.errors import DatabankError
from databank.pipelines.bank import Bank
from databank.pipelines.line import STAGES
from databank.pipelines.runner import Change, RunReport
from databank.quantities.temperature_scales import change_scale
from databank.store.database import Database

RERUNS_KEPT = 200
DIED = "the process that runs the stages has died. What was stored is whole: run again"


@dataclass
class Rerun:
    """Changes that are made while it is under way join it."""

    key: str = field(default_factory=lambda: secrets.token_hex(4))
    causes: list[str] = field(default_factory=list)
    decisions: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    step: tuple[str, int, int | None] = ("", 0, None)  # as `Progress` is told
    shares: dict[str, float] = field(default_factory=dict)  # of each stage, that which is done
    report: RunReport = field(default_factory=RunReport)
    changes: list[Change] = field(default_factory=list)
    started: float = field(default_factory=time.monotonic)
    refitted: float = math.inf  # when CDATA was done, and only mixtures were left
    seconds: float = 0.0
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def elapsed(self) -> float:
        return self.seconds if self.ended.is_set() else time.monotonic() - self.started

    @property
    def stages_done(self) -> float:
        return sum(self.shares.values())

    def advance(self, step: tuple[str, int, int | None]) -> None:
        self.step = name, done, total = step
        if name in STAGES and total:
            # A binary goes through its stages in one job, so those advance side by side.
            earlier = list(STAGES)[: list(STAGES).index(name)]
            whole = {each: 1.0 for each in earlier if STAGES[each].systems != "binary"}
            self.shares = self.shares | whole | {name: done / total}
        if self.stages_done >= list(STAGES).index("cdata") + 1:
            self.refitted = min(self.refitted, time.monotonic())


class Reruns:
    def __init__(self, database: Database) -> None:
        self.running: Rerun | None = None
        self.known: dict[str, Rerun] = {}
        self._database = database
        self._lock = threading.Lock()
        self._asked = False
        self._worker: tuple[BaseProcess, Connection] | None = None

    def ask(self, cause: str, decisions: Sequence[int] = (), warnings: Sequence[str] = ()) -> Rerun:
        with self._lock:
            self._asked = True
            if (rerun := self.running) is None:
                rerun = self.running = Rerun()
                self.known = dict([*self.known.items(), (rerun.key, rerun)][-RERUNS_KEPT:])
                threading.Thread(target=self._attend, args=(rerun,), daemon=True).start()
            rerun.refitted, rerun.shares = math.inf, {}
            rerun.causes.append(cause)
            rerun.decisions += decisions
            rerun.warnings += warnings
        return rerun

    def warm_up(self) -> Connection:
        if self._worker is None or not self._worker[0].is_alive():
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(
                target=_work, args=(self._database.address, theirs), daemon=True
            )
            process.start()
            theirs.close()
            self._worker = process, ours
        return self._worker[1]

    def close(self) -> None:
        """A run that is cut short leaves the bank whole, and stale."""
        if self._worker:
            self._worker[0].terminate()
            self._worker[0].join()

    def _attend(self, rerun: Rerun) -> None:
        while self._goes_on(rerun):
            try:
                self._run(rerun)
            except (EOFError, OSError):
                rerun.report.errors.append(DIED)
            except DatabankError as error:
                rerun.report.errors.append(str(error))

    def _goes_on(self, rerun: Rerun) -> bool:
        with self._lock:
            asked, self._asked = self._asked, False
            if not asked:
                rerun.seconds, self.running = rerun.elapsed, None
                rerun.ended.set()
            return asked

    def _run(self, rerun: Rerun) -> None:
        pipe = self.warm_up()
        pipe.send(None)
        while not isinstance(answer := pipe.recv(), RunReport):
            rerun.advance(answer)
        rerun.report.errors = answer.errors
        changes = {each.set_id: each for each in rerun.changes}
        for each in answer.changes:
            changes[each.set_id] = replace(each, before=changes.get(each.set_id, each).before)
        rerun.changes = [each for _, each in sorted(changes.items()) if each.before != each.after]
        for name, count in answer.redone.items():
            rerun.report.redone[name] = max(count, rerun.report.redone.get(name, 0))


def _work(address: str, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to answer
    change_scale(np.array([300.0]), "ITS-90", "IPTS-68")  # its slow import, before anyone waits
    with suppress(EOFError, ConnectionError):  # the server has gone
        while True:
            pipe.recv()
            try:
                with Bank(address, create=False) as bank:
                    report = bank.run(progress=lambda *step: pipe.send(step))
            except DatabankError as error:
                report = RunReport(errors=[str(error)])
            pipe.send(report)
