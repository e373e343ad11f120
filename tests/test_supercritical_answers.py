"""Synthetic carbon dioxide + decane from `thermo`, on both sides of the critical temperature."""

import json

import numpy as np
import pytest

from databank import Bank
from tests.test_supercritical import bank_of, bubble, columns, text, true_k12

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
NAMES = ("carbon dioxide", "decane")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("both-sides")
    tables = [text(columns(t)) for t in (320.0, 350.0)]
    tables += [text(columns(t, np.linspace(0.05, 0.5, 8))) for t in (255.0, 270.0)]
    bank_of(folder, *tables).close()
    return folder / "bank.sqlite"


@pytest.fixture
def bank(path):
    with Bank(path) as opened:
        yield opened


@pytest.mark.parametrize(("t", "model"), [(262.0, "γ-φ"), (335.0, "φ-φ")])
def test_each_side_has_its_model_and_says_which(cli, path, t, model):
    found = cli("mixture", *NAMES[::-1], "--T", f"{t}K", "--x", 0.7, "--json", "--db", path).json
    p, y1 = bubble(t, 0.3)
    assert (found["p_pa"], 1 - found["y1"]) == pytest.approx((p, y1), rel=0.02)
    (said,) = found["models"]
    assert said.startswith(model)
    assert found["phi_phi"] == (found["gamma1"] is None) == (model == "φ-φ")


def test_with_t_alone_the_isotherm_ends_at_its_critical_point(cli, path, bank):
    table = bank.mixture(*NAMES, "344.3 K")
    # The other-equilibria methods note, section 5, from teqp.
    assert table.attrs["critical_point"] == pytest.approx({"x1": 0.91487, "p_pa": 13.18787e6}, 0.03)
    assert table.y1.iloc[-1] == pytest.approx(table.x1.iloc[-1], abs=1e-3)
    assert table.x1.is_monotonic_increasing
    printed = cli("mixture", *NAMES, "--T", "344.3K", "--db", path).out
    for words in ("Peng-Robinson", "No azeotrope.", "ends at a critical point"):
        assert words in printed


def test_an_isobar_crosses_from_one_model_to_the_other(bank):
    found = bank.mixture(*NAMES, x=[0.15, 0.5], P="1.5 MPa")
    assert found.phi_phi.tolist() == [True, False]
    for row in found.itertuples():
        assert bubble(row.t_k, row.x1)[0] == pytest.approx(1.5e6, rel=0.03)


def test_the_jump_at_the_change_of_model_lies_within_the_uncertainty(bank):
    change = bank._correlations(*NAMES).eos.correlation.t_from_k
    below, above = (
        bank.mixture(*NAMES, f"{change + step} K", [0.1, 0.4]) for step in (-0.01, 0.01)
    )
    assert (below.phi_phi.any(), above.phi_phi.all()) == (False, True)
    assert (abs(above.p_pa - below.p_pa) <= np.minimum(below.u_p_pa, above.u_p_pa)).all()


def test_k12_is_among_the_simulator_parameters_and_their_files(bank, tmp_path):
    k = bank.simulator_parameters(*NAMES).set_index("model").parameters["peng-robinson"]
    assert k["a"] + k["b"] * 335 == pytest.approx(true_k12(335), abs=0.005)
    assert k["tc1_k"] == pytest.approx(304.13, abs=0.2)
    bank.export(tmp_path, format="thermo")
    entry = json.loads((tmp_path / "peng-robinson.json").read_text())["data"]["124-38-9 124-18-5"]
    assert entry["kij"] == pytest.approx(true_k12((entry["Tmin"] + entry["Tmax"]) / 2), abs=0.005)
