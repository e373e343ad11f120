"""The `databank` command. Each module here lists its `COMMANDS`."""

import atexit
import gc
import io
import os
import pkgutil
import sys
from importlib import import_module
from typing import Annotated

import typer

from databank.errors import DatabankError, UsageError
from databank.pipelines.cli.common import warn
from databank.version import VERSION

STARTING_OBJECTS = 100_000
OUT_OF_MEMORY = (
    "the computer ran out of memory. What was stored is whole: close other programs, or repeat "
    "the command with fewer --jobs, a smaller input or a narrower query"
)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
for module in pkgutil.iter_modules(__path__):
    for command in getattr(import_module(f"{__name__}.{module.name}"), "COMMANDS", ()):
        app.command(command.__name__.rstrip("_"))(command)


def _say_version(asked: bool) -> None:
    if asked:
        print(f"databank {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_say_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Critical evaluation of binary mixture data. Start with: databank demo"""


def main(arguments: list[str] | None = None) -> None:
    # The matrices are tiny, and the work is spread over processes: threads only get in the way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Collecting garbage while the modules load, and again at the exit, is a tenth of a check.
    if arguments is None:
        gc.set_threshold(STARTING_OBJECTS)
        atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # γ must not stop an ASCII terminal
    try:
        app(arguments, prog_name="databank")
    except (DatabankError, OSError) as error:
        warn(str(error), "error")
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except MemoryError:
        warn(OUT_OF_MEMORY, "error")
        sys.exit(1)
