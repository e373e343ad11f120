"""Mixtures from the ThermoML Archive that are hard to correlate, most of them aqueous."""

import tarfile
from pathlib import Path

import numpy as np
import pytest

from databank import Bank
from tests.support import shared

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PAPERS = {
    "mixtures": (
        *("j.fluid.2011.06.009", "je200655s", "j.jct.2005.06.018"),  # ethanol
        *("j.jct.2005.03.012", "j.tca.2006.02.028"),  # methanol
        *("j.jct.2016.03.013", "j.jct.2019.07.008"),  # tert-butanol
        *("je5004912", "j.jct.2013.06.018"),  # HE of 1-propanol + heptane
    ),
    "pure-and-density": ("je0302295",),  # its γ∞
    "other-equilibria": (
        *("acs.jced.7b00302", "j.fluid.2007.07.011", "acs.jced.6b00725"),  # 1-butanol
        "j.fluid.2007.08.013",  # 1,4-dioxane
    ),
}


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    folder = tmp_path_factory.mktemp("archive")
    for name, papers in PAPERS.items():
        with tarfile.open(shared(f"thermoml/{name}.tar.xz"), "r|xz") as archive:
            for member in archive:
                if (path := Path(member.name)).stem in papers:
                    (folder / path.name).write_bytes(archive.extractfile(member).read())
    with Bank(folder / "bank.sqlite") as bank:
        bank.ingest(*sorted(folder.glob("*.xml")))
        assert bank.run().errors == []
        yield bank


@pytest.mark.parametrize("state", [{"T": "323.15 K"}, {"T": "343.15 K"}, {"P": "50 kPa"}])
def test_ethanol_and_water_have_one_azeotrope(bank, state):
    (x1,) = bank.azeotropes("ethanol", "water", **state).x1
    assert 0.88 < x1 < 0.96


def test_methanol_and_water_have_the_heat_of_mixing_that_was_measured(bank):
    found = bank.mixture("methanol", "water", "298.15 K", 0.3, P="1 atm").iloc[0]
    assert found.he_j_mol == pytest.approx(-850, rel=0.05)


@pytest.mark.parametrize("name", ["tert-butanol", "1,4-dioxane"])
@pytest.mark.parametrize("t", [300, 330, 355])
def test_liquids_that_mix_in_all_proportions_are_whole(bank, name, t):
    x1 = np.linspace(0.01, 0.99, 99)
    found = bank.mixture(name, "water", f"{t} K", x1, P="1 atm")
    assert (np.diff(x1 * found.gamma1) > 0).all()


def test_two_liquids_alone_give_butanol_and_water_their_heteroazeotrope(bank):
    (found,) = bank.azeotropes("1-butanol", "water", P="1 atm").itertuples()
    assert found.heterogeneous
    assert found.t_k == pytest.approx(365.9, abs=0.7)
    assert 2.5 < bank.mixture("1-butanol", "water", "298.15 K", 1.0).gamma2[0] < 7


def test_the_fine_shape_of_a_heat_of_mixing_does_not_move_the_level_of_ge(bank):
    # Measured: table 2445 of the Korea Thermophysical Properties Data Bank. The bank has no VLE.
    found = bank.mixture("1-propanol", "heptane", "318.15 K", 0.5).iloc[0]
    assert found.p_pa == pytest.approx(20654, rel=0.03)
