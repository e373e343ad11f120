import re
import shlex
from pathlib import Path

import pytest

from databank import Bank
from docs.regenerate import DOCS, PAGES
from tests.support import SEED


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def follow(page, cli):
    """Run a page's commands in order, and give what each printed."""
    Path("seed_data").symlink_to(SEED)
    printed = {}
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line)
        result = cli(*arguments)
        assert (program, result.code) == ("databank", 0), f"{line}\n{result.err}"
        printed.setdefault(arguments[0], result.out)
    return printed


def test_the_tutorial_leads_from_a_slip_to_a_corrected_evaluation(cli):
    Path("kurihara.csv").write_text(*blocks("tutorial.md", "csv"))
    printed = follow("tutorial.md", cli)
    assert re.search(r"Findings\n +- .*point 6", printed["check"], re.IGNORECASE)
    with Bank() as bank:
        assert bank.sql("SELECT * FROM v_findings WHERE set_id = 1").empty
    for made in ("referee.pdf", "paper/binary-methanol+water.pdf"):
        assert Path(made).read_bytes().startswith(b"%PDF")
    assert "two digits were transposed" in Path("paper/latex/binary-methanol+water.tex").read_text()


def test_every_worked_query_finds_rows(cli):
    assert follow("sql.md", cli)["sql"].startswith("kind,rating,sets")
    queries = blocks("sql.md", "sql")
    assert len(queries) >= 10
    for query in queries:
        assert cli("sql", query, "--format", "json").json, query


@pytest.mark.parametrize("name", PAGES)
def test_generated_pages_are_current(name):
    stale = f"docs/{name} is stale: run `python -m docs.regenerate`"
    assert (DOCS / name).read_text("utf-8") == PAGES[name](), stale
