"""A Dask cluster as the workers of a run. They need databank, but no access to the bank."""

from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager

from databank.errors import DatabankError
from databank.pipelines.workers import REPEAT, Workers

CONNECT_WAIT_S = 10


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise DatabankError(
            "--scheduler needs Dask: in the project's folder, pip install '.[cluster]'"
        ) from error
    try:
        client = Client(address, timeout=CONNECT_WAIT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DatabankError(f"no Dask scheduler answers at {address}: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_WAIT_S)
        except TimeoutError as error:
            raise DatabankError(f"the scheduler at {address} has no workers") from error
        try:
            # Dask hands a dead worker's tasks to another.
            yield Workers(client.get_executor(pure=False), sum(client.nthreads().values()))
        except (KilledWorker, CancelledError, ConnectionError) as error:
            lost = "workers kept dying" if isinstance(error, KilledWorker) else "it was lost"
            raise DatabankError(f"the cluster at {address} failed: {lost}. {REPEAT}") from error
