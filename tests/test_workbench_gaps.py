"""The page of gaps, and the search by abbreviation."""

from contextlib import closing

import pytest
from lxml import html

from databank import Bank
from databank.pipelines.workbench.app import create_app
from databank.pipelines.workbench.state import Workbench
from tests.support import MERTL, SEED


@pytest.fixture(scope="module")
def cells(tmp_path_factory):
    """Two papers on methanol + water, and synthetic copies of Mertl's table and of an HE set."""
    folder = tmp_path_factory.mktemp("gaps")
    (folder / "ketone.csv").write_text(MERTL.replace("ethanol(1)", "2-butanone(1)"))
    for name, factor in (("one", 1.0), ("other", 1.6)):
        rows = (f"{x / 10},{-3200 * factor * x / 10 * (1 - x / 10):.1f}" for x in range(1, 10))
        head = f"reference: {name}\ncomponents: ethanol(1) + water(2)\nT: 298.15 K\n\nx1,HE/(J/mol)"
        (folder / f"{name}.csv").write_text("\n".join([head, *rows]))
    with Bank(folder / "bank.sqlite") as bank:
        bank.ingest(*folder.glob("*.csv"), *SEED.glob("kurihara*"), *SEED.glob("lu2019*"))
        bank.run()
    with closing(Workbench(str(folder / "bank.sqlite"), read_only=True)) as workbench:
        client = create_app(workbench).test_client()
        yield lambda path: [
            [cell.text_content().strip() for cell in row]
            for row in html.fromstring(client.get(path).text).xpath("//tbody/tr")
        ]


def test_a_binary_is_least_known_away_from_its_data(cells):
    (row,) = [each for each in cells("/gaps") if "methanol" in each[0]]
    assert row[2].startswith("333 to") and row[3] == "no"
    assert row[4].startswith("298.15 K")


def test_two_papers_that_disagree_are_listed_together(cells):
    first, second = cells("/gaps?view=disputes")
    assert "ethanol" in first[0] and second[0] == ""
    assert "disagrees" in first[4] and "disagrees" in second[4]


def test_an_abbreviation_finds_its_compound_first(cells):
    assert cells("/?q=MEK")[0][0] == "2-butanone"
