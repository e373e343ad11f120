"""Rewrite what the docs take from the product itself: `python -m docs.regenerate`."""

import re
from pathlib import Path

import sqlalchemy as sa
import typer.main
from typer.testing import CliRunner

from databank import Bank
from databank.pipelines.cli import app
from databank.store.database import IN_MEMORY
from databank.store.schema import metadata
from databank.store.views import VIEWS

DOCS = Path(__file__).parent
COMMANDS_HEAD = """\
# Commands

This page is the commands' own help. `python -m docs.regenerate` rewrites it.

Results go to stdout; progress and warnings go to stderr. The exit status is 0 on success (a poor
rating is a success), 1 if any input was refused, and 2 for wrong usage.
"""


def commands_page() -> str:
    def helped(*command: str) -> str:
        result = CliRunner().invoke(
            app, [*command, "--help"], prog_name="databank", terminal_width=96
        )
        return f"\n```text\n{result.output}```\n"

    names = sorted(typer.main.get_command(app).commands)
    return COMMANDS_HEAD + helped() + "".join(f"\n## {name}\n{helped(name)}" for name in names)


def schema_page() -> str:
    """The page with each list of columns renewed. The words around the lists stay."""
    with Bank(IN_MEMORY) as bank:
        views = {name: list(bank.sql(f"SELECT * FROM {name}").columns) for name in VIEWS}
    page = (DOCS / "schema.md").read_text(encoding="utf-8")
    for name, columns in views.items():
        listed = ", ".join(f"`{each}`" for each in columns)
        page, found = re.subn(rf"(### {name}\n\nColumns:).*", rf"\1 {listed}", page)
        assert found, f"describe {name} in docs/schema.md, under '### {name}' and 'Columns:'"
    head = "| table | columns; the key is bold |\n|---|---|\n"
    rows = (
        f"| `{name}` | {', '.join(map(_column, table.c))} |\n"
        for name, table in sorted(metadata.tables.items())
    )
    return page[: page.index(head)] + head + "".join(rows)


def _column(column: sa.Column) -> str:
    return f"**{column.name}**" if column.primary_key else column.name


PAGES = {"commands.md": commands_page, "schema.md": schema_page}

if __name__ == "__main__":
    for name, page in PAGES.items():
        (DOCS / name).write_text(page(), encoding="utf-8")
