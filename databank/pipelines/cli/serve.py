"""`databank serve`."""

from typing import Annotated

import typer

from databank.pipelines.cli import common


def serve(
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port; 0 takes any free one.")
    ] = 8082,
    read_only: Annotated[
        bool, typer.Option("--read-only", help="Show the bank, and refuse every change.")
    ] = False,
    db: common.Db = None,
) -> None:
    """Open the evaluator's workbench, for a browser on this machine.

    Example: databank serve --db demo/databank.sqlite
    """
    from databank.pipelines.workbench.server import listening

    with listening(db, port, read_only=read_only) as server:
        print(f"The workbench is at {server.url} (Ctrl-C stops it)", flush=True)
        server.run()


COMMANDS = (serve,)
