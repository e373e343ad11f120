"""A partly miscible binary, from the archive's LLE and γ∞ to its three-phase point."""

import tarfile

import pytest

from databank import Bank
from tests.support import shared

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NAMES = ("1-butanol", "water")
# LLE from 283 to 366 K, and γ∞.
PAPERS = (
    "j.jct.2011.11.020.xml",
    "j.fluid.2007.07.011.xml",
    "j.fluid.2005.08.018.xml",
    "j.jct.2014.07.021.xml",
    "acs.jced.6b00725.xml",
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("butanol")
    with tarfile.open(shared("thermoml/other-equilibria.tar.xz")) as archive:
        for member in archive:
            if (name := member.name.split("/")[-1]) in PAPERS:
                (folder / name).write_bytes(archive.extractfile(member).read())
    with Bank(folder / "bank.sqlite") as bank:
        bank.ingest(*sorted(folder.glob("*.xml")))
        assert bank.run().errors == []
    return folder / "bank.sqlite"


def test_at_1_atm_there_is_one_heteroazeotrope_with_its_two_liquids(cli, path):
    found = cli("mixture", *NAMES, "--P", "1 atm", "--json", "--db", path).json
    (azeotrope,), (line,) = found["azeotropes"], found["liquids"]
    # j.jct.2014.07.021 measured 365.85 K and y1 = 0.246, in a VLE set too short to be used.
    assert azeotrope["heterogeneous"] is True
    assert azeotrope["t_k"] == pytest.approx(line["t_k"])
    assert azeotrope["t_k"] == pytest.approx(365.9, abs=1.0)
    assert abs(azeotrope["t_k"] - 365.9) < 1.96 * azeotrope["u_t_k"] < 1.5
    assert abs(azeotrope["y1"] - 0.246) < 1.96 * azeotrope["u_y1"] < 0.1
    assert 0.01 < line["x1"] < 0.03 < 0.3 < line["x1_second"] < 0.5
    assert azeotrope["t_k"] <= min(row["t_k"] for row in found["table"]) + 1e-6


def test_python_gives_the_same_liquids_in_the_other_order(cli, path):
    (line,) = cli("mixture", *NAMES, "--T", "298.15K", "--json", "--db", path).json["liquids"]
    with Bank(path) as bank:
        (other,) = bank.liquids(*NAMES[::-1], "298.15 K").itertuples()
    assert (1 - other.x1_second, 1 - other.x1, other.p_pa) == pytest.approx(
        (line["x1"], line["x1_second"], line["p_pa"])
    )
