import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import legendre

import databank
from databank.mixture.excess.curves import curves_of
from databank.mixture.excess.enthalpy import enthalpy_near
from databank.mixture.excess.properties import HE
from databank.mixture.excess.series import fit_series
from databank.numerics.arrays import Ragged
from databank.settings.excess import ExcessSettings
from databank.store.loading import binary_members, load_binaries
from tests.mixtures import MASSES, X1, evaluated, he, he_table, noise, table, ve, verdicts
from tests.support import SEED

DENSITIES = np.array([873.6, 679.5])


def series(values, x1=X1):
    return fit_series(x1, values, np.ones(len(x1), dtype=bool), Ragged.of([len(x1)]), 8)


def density_table(folder, paper, x1, pure=DENSITIES, t=298.15, **options):
    masses = np.array([x1, 1 - x1]).T * MASSES
    density = masses.sum(axis=1) / ((masses / pure).sum(axis=1) + ve(x1))
    return table(folder, paper, t, "x1,density/(kg/m3)", x1, density, **options)


def findings(bank):
    return bank.sql("SELECT set_id, cause FROM v_findings ORDER BY set_id").values.tolist()


@pytest.mark.parametrize("terms", [[900], [100, 1200], [-300, 900, -700, 400]])
def test_the_series_finds_the_order_and_the_constants_of_exact_data(terms):
    fit = series(X1 * (1 - X1) * legendre.legval(2 * X1 - 1, terms))
    assert (fit.terms[0], fit.skew[0]) == (len(terms), 0)
    assert fit.coefficients[0, : len(terms)] == pytest.approx(terms)


@given(st.integers(0, 1000))
def test_the_series_is_numpys_least_squares_and_mirrors_with_the_components(seed):
    values = he(X1) + noise(5, seed)
    fit, mirrored = series(values), series(values, 1 - X1)
    z = 2 * X1 - 1
    basis = legendre.legvander(z, fit.terms[0] - 1) * (X1 * (1 - X1) / (1 - fit.skew * z))[:, None]
    assert fit.calculated == pytest.approx(basis @ np.linalg.lstsq(basis, values)[0], abs=1e-2)
    assert mirrored.calculated == pytest.approx(fit.calculated, abs=1e-4)


def test_a_measured_s_shaped_curve_is_followed_without_outliers():
    checked = databank.check(SEED / "brandt2014-ethanol-water-HE-363.15K.csv")
    assert (checked.points.excess_calc - checked.points.value).abs().max() < 5
    assert checked.findings.empty
    assert checked.sets.rating[0] == "A"


def test_the_letter_falls_with_scatter_but_not_with_coverage(tmp_path):
    paths = [
        he_table(tmp_path, "Clean"),
        he_table(tmp_path, "Noisy", he(X1, 330) + noise(80, 1), t=330),
        he_table(tmp_path, "Dilute", x1=X1 / 5, t=360),
        he_table(tmp_path, "Short", x1=X1[:3], t=390),
    ]
    sets = databank.check(*paths).sets
    assert list(sets.rating[:3]) == ["A", "D", "A"]
    assert "nothing of a stretch of 0.81 in x1" in sets.reason[2]
    assert sets.reason[3].startswith("too few points: 3")


def test_outliers_are_left_out_unless_the_evaluator_keeps_them(tmp_path):
    values = he(X1)
    values[[3, 9]] += [90, -120]
    he_table(tmp_path, "Slips", values)
    with evaluated(tmp_path) as bank:
        assert list(bank.sql("SELECT point_no FROM v_points WHERE used = 0").point_no) == [4, 10]
        assert findings(bank) == [[1, "outlier"]] * 2
        bank.restore(1, points=[4], why="it is in the authors' figure too")
        bank.run()
        assert 4 not in set(bank.sql("SELECT point_no FROM v_points WHERE used = 0").point_no)


@pytest.mark.parametrize(
    ("values", "cause", "letter"),
    [
        (1.3 * he(X1), "disagrees_with_others", "D"),
        (he(X1) / 4.184, "wrong_unit", "E"),
        (he(X1)[::-1], "swapped_components", "E"),
    ],
)
def test_two_papers_that_agree_outvote_a_third(tmp_path, values, cause, letter):
    skew = 1 + 0.6 * (2 * X1 - 1)
    he_table(tmp_path, "First", he(X1) * skew, seed=1)
    he_table(tmp_path, "Second", he(X1) * skew, x1=1 - X1, seed=2, names=("heptane", "benzene"))
    he_table(tmp_path, "Third", values * (skew[::-1] if cause == "swapped_components" else skew))
    with evaluated(tmp_path) as bank:
        assert verdicts(bank, "comparison") == ["pass", "pass", "fail"]
        assert findings(bank) == [[3, cause]]
        assert bank.sets().rating[2] == letter


def test_of_two_papers_that_disagree_neither_is_blamed(tmp_path):
    he_table(tmp_path, "First")
    he_table(tmp_path, "Second", 1.3 * he(X1))
    with evaluated(tmp_path) as bank:
        assert verdicts(bank, "comparison") == ["undecided"] * 2
        assert list(bank.sets().rating) == ["C", "C"]


def test_an_impossible_size_is_a_wrong_unit_without_any_other_paper(tmp_path):
    checked = databank.check(table(tmp_path, "Kilo", 298.15, "x1,HE/(kJ/mol)", X1, he(X1)))
    assert "wrong_unit" in set(checked.findings.cause)
    assert checked.sets.rating[0] == "E"


def test_the_excess_enthalpy_follows_temperature_and_outvotes_a_bad_set(tmp_path):
    for seed, t in enumerate((290, 305, 320, 335)):
        he_table(tmp_path, "Good", t=t, seed=seed)
    he_table(tmp_path, "Bad", -he(X1), t=312)
    with evaluated(tmp_path) as bank, bank._database.reading() as connection:
        (binary,) = load_binaries(connection, list(binary_members(connection)))
    x1 = np.array([0.2, 0.5, 0.8])
    ordered = x1 if binary.compounds[0].name == "benzene" else 1 - x1
    curves, limits = curves_of(binary, HE), ExcessSettings()
    line = enthalpy_near(curves, 345.0, limits)
    assert line(ordered, np.full(3, 345.0)) == pytest.approx(he(x1, 345), rel=0.02)
    assert enthalpy_near(curves, 500.0, limits) is None


def test_densities_give_ve_back_with_the_authors_own_pure_liquids(tmp_path):
    impure = DENSITIES * [1.002, 0.999]
    density_table(tmp_path, "Ends", np.array([0, *X1, 1]), impure)
    density_table(tmp_path, "Apart", X1 + 0.01, impure)
    for name, density in zip(("benzene", "heptane"), impure, strict=True):
        (tmp_path / f"{name}-9.csv").write_text(
            f"reference: Apart, synthetic data\ncomponents: {name}\n\nT/K,density/(kg/m3)\n"
            + "".join(f"{298.15 + dt},{density - dt}\n" for dt in (-8, 2, 12))
        )
    density_table(tmp_path, "Borrowed", X1 + 0.02)
    with evaluated(tmp_path) as bank:
        own = bank.sql("SELECT x1, excess FROM v_points WHERE set_id <= 2")
        assert own.excess.values == pytest.approx(ve(own.x1.values), abs=1e-10)
        sets = bank.sets(kind="mixture_density")
    assert list(sets.rating[:2]) == ["A", "A"]
    assert sets.rating[2] in "CD"
    assert "CDATA's density of benzene and heptane" in sets.reason[2]


def test_end_points_that_fit_the_other_compound_mean_swapped_components(tmp_path):
    path = density_table(tmp_path, "Swap", np.array([0, *X1, 1]), names=("heptane", "benzene"))
    checked = databank.check(path)
    assert "swapped_components" in set(checked.findings.cause)
    assert checked.sets.rating[0] == "E"


def test_a_pure_density_that_does_not_belong_to_the_mixtures_is_caught(tmp_path):
    path = density_table(tmp_path, "Lighter", X1, DENSITIES * [0.97, 1])
    checked = databank.check(path)
    assert checked.tests.set_index("test").verdict["closure"] == "fail"
    assert checked.sets.rating[0] == "E"


def test_saturated_densities_are_not_borrowed_at_high_pressure(tmp_path):
    checked = databank.check(density_table(tmp_path, "Dense", X1, header="P: 20 MPa\n"))
    assert checked.sets.reason[0].startswith("no pure density")
