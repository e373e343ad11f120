"""The workbench on a loopback port."""

import logging
import socket
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

import waitress

from databank.errors import DatabankError
from databank.pipelines.workbench.app import create_app
from databank.pipelines.workbench.state import Workbench

LOOPBACK = "127.0.0.1"
THREADS = 8


@dataclass(frozen=True)
class Server:
    url: str
    run: Callable[[], None]  # until Ctrl-C


@contextmanager
def listening(location: str | None, port: int, *, read_only: bool) -> Iterator[Server]:
    with closing(Workbench(location, read_only=read_only)) as workbench, _bound(port) as listener:
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a wait is no fault
        app = create_app(workbench)
        server = waitress.create_server(
            app,
            sockets=[listener],
            threads=THREADS,
            max_request_body_size=2 * app.config["MAX_CONTENT_LENGTH"],
        )
        if not read_only:
            workbench.reruns.warm_up()
        yield Server(f"http://{LOOPBACK}:{listener.getsockname()[1]}/", server.run)


def _bound(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (")[0].lower()
        raise DatabankError(
            f"port {port} cannot be used ({cause}): choose another --port"
        ) from None
