"""Spreading pure work over an executor, in order and in bounded memory."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from databank.errors import DatabankError, UsageError

A = TypeVar("A")
R = TypeVar("R")

# Told the name of a step, how much of it is done, and the whole (None if unknown).
Progress = Callable[[str, int, int | None], None]

YOUNG_OBJECTS = 200_000
REPEAT = "What was stored is whole: repeat the command to go on"


@dataclass(frozen=True)
class Workers:
    """With no executor, the work is done in this process."""

    executor: Executor | None = None
    count: int = 1
    local: bool = False  # they are our own processes, which can open the bank for themselves


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_workers(jobs: int) -> Iterator[Workers]:
    """Processes that start only when they are first given work; none for one job."""
    if jobs < 1:
        raise UsageError(f"jobs must be 1 or more, not {jobs}")
    if jobs == 1:
        yield Workers()
        return
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield Workers(pool, jobs, local=True)
    finally:
        pool.shutdown(cancel_futures=True)


def in_order(function: Callable[[A], R], arguments: Iterable[A], workers: Workers) -> Iterator[R]:
    """Like `Executor.map`, but it takes up only enough arguments to keep the workers busy."""
    if workers.executor is None:
        yield from map(function, arguments)
        return
    pending: deque[Future[R]] = deque()
    try:
        for argument in arguments:
            pending.append(workers.executor.submit(function, argument))
            if len(pending) > 3 * workers.count:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenExecutor as error:
        raise DatabankError(
            f"a worker process died, perhaps for lack of memory. {REPEAT}, with fewer --jobs "
            "if it happens again"
        ) from error
    finally:
        for future in pending:
            future.cancel()


@contextmanager
def rare_collections() -> Iterator[None]:
    """Rows hold no cycles, and Python would spend much of its time in searching them for some."""
    before = gc.get_threshold()
    gc.set_threshold(YOUNG_OBJECTS)
    try:
        yield
    finally:
        if before[0] != YOUNG_OBJECTS:  # else another thread will put it back
            gc.set_threshold(*before)


def _start_worker() -> None:
    def die_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to answer
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(YOUNG_OBJECTS)
    threading.Thread(target=die_with_parent, daemon=True).start()
