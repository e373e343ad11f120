from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import least_squares
from thermo.nrtl import NRTL_gammas_binaries

from benchmarks.synthetic import psat
from databank.mixture.vle.reduce.regressed_ends import regressed_ends
from databank.mixture.vle.reduce.series_fit import fit_series
from databank.settings.reduction import OBJECTIVES
from tests.support import MERTL
from tests.vle_support import LIQUID, batch_of, causes, exact, result, results, without

X, Y, P = np.loadtxt(MERTL.splitlines()[8:], delimiter=",").T
TAU = {"tau12": LIQUID[0] / 330, "tau21": LIQUID[1] / 330, "alpha": 0.3}


def bubble(x1, tau):
    """Mertl's isotherm under `thermo`'s NRTL: P in kPa, and y1."""
    gamma = np.array([NRTL_gammas_binaries([x, 1 - x], *tau, 0.3, 0.3) for x in x1]).T
    partial = np.array([x1 * 72.30, (1 - x1) * 31.09]) * gamma
    return partial.sum(axis=0), partial[0] / partial.sum(axis=0)


@pytest.mark.parametrize(
    ("model", "parameters", "rms_kpa", "mean_y"),
    [
        ("margules3", [1.7870, 1.0053, 0.6175], 0.185, 0.0102),
        ("wilson", [0.1618, 0.8433], 0.271, 0.0090),
        ("nrtl", [-0.1421, 1.9446, 0.3], 0.173, 0.0097),
        ("legendre", [1.2938, -0.4234, 0.0869, -0.0405], 0.050, 0.0098),
    ],
)
def test_barker_fits_of_the_reference_case(model, parameters, rms_kpa, mean_y):
    fit = result(MERTL, model=model)["fits"][0]
    assert list(fit["parameters"].values()) == pytest.approx(parameters, abs=2e-4)
    assert fit["rms_p_pa"] == pytest.approx(1000 * rms_kpa, abs=1)
    assert fit["mean_abs_y"] == pytest.approx(mean_y, abs=1e-4)


def test_series_of_one_length_are_one_family():
    fits = [
        result(MERTL, model=name)["fits"][0] for name in ("margules4", "redlich-kister", "legendre")
    ]
    assert [fit["rms_p_pa"] for fit in fits] == pytest.approx([fits[0]["rms_p_pa"]] * 3)


def test_standard_errors_are_scipys():
    found = least_squares(lambda tau: bubble(X, tau)[0] - P, [0, 2])
    errors = np.sqrt(
        np.diag(np.linalg.inv(found.jac.T @ found.jac)) * 2 * found.cost / (len(X) - 2)
    )
    assert list(
        result(MERTL, model="nrtl")["fits"][0]["standard_errors"].values()
    ) == pytest.approx(errors, rel=1e-3)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_objective_recovers_an_exact_liquid(objective):
    fit = result(exact().text(), model="nrtl", objective=objective)["fits"][0]
    assert (fit["objective"], fit["converged"]) == (objective, 1)
    assert fit["parameters"] == pytest.approx(TAU, abs=3e-3)


def test_errors_in_all_variables_equal_a_joint_solve():
    def residuals(unknowns):
        p, y1 = bubble(unknowns[2:], unknowns[:2])
        return np.concatenate([unknowns[2:] - X, y1 - Y, p / P - 1])

    best = least_squares(residuals, [0, 2, *X], xtol=1e-14, ftol=1e-14).x
    found = result(MERTL, model="nrtl", objective="x-y-p")
    assert list(found["fits"][0]["parameters"].values())[:2] == pytest.approx(best[:2], abs=1e-4)
    assert [point["x1_calc"] for point in found["points"]] == pytest.approx(best[2:], abs=1e-5)


def test_an_objective_that_needs_y_says_so_where_there_is_none():
    fit = result(without(MERTL, "y1"), objective="gamma")["fits"][0]
    assert fit["objective"] == "barker"
    assert "needs both x and y" in fit["remark"]


def test_dew_points_give_back_the_liquid():
    table = exact()
    found = result(without(table.text(), "x1"), model="nrtl")
    assert found["fits"][0]["parameters"] == pytest.approx(TAU, abs=3e-3)
    assert [point["x1_calc"] for point in found["points"][1:-1]] == pytest.approx(
        table.x1[1:-1], abs=3e-4
    )


def test_an_isobar_is_fitted_in_temperature():
    found = result(exact(101325.0, isobaric=True).text())
    assert found["fits"][0]["rms_t_k"] < 0.005
    assert found["rating"] == "A"


def test_isopleths_are_one_set_with_a_liquid_that_varies_with_t():
    rng = np.random.default_rng(3)
    rows = [
        exact(rng.uniform(310, 370), x1=[x]) for x in (0.1, 0.3, 0.5, 0.7, 0.9) for _ in range(6)
    ]
    columns = {
        name: np.concatenate([getattr(each, name) for each in rows])
        for name in ("x1", "y1", "t", "p")
    }
    found = result(replace(rows[0], **columns).text(), model="nrtl")
    parameters = found["fits"][0]["parameters"]
    assert found["mode"] == "isopleth"
    # τ = b/T, so its slope in T_ref/T is τ itself.
    assert [parameters["tau12_t"], parameters["tau21_t"]] == pytest.approx(
        LIQUID / parameters["t_ref_k"], abs=0.05
    )
    assert found["tests"]["point"]["verdict"] == "pass"
    assert found["tests"]["area"]["verdict"] == "not_applicable"


def test_the_model_free_method_finds_g_from_pressures_alone():
    b = np.array([150.0, 450.0])  # with an azeotrope
    found = result(without(exact(names=("ethanol", "benzene"), b=b).text(), "y1"))
    (fit,) = (each for each in found["fits"] if each["model"] == "mixon")
    x1 = np.arange(1, 10) / 10
    gamma = np.array([NRTL_gammas_binaries([x, 1 - x], *b / 330, 0.3, 0.3) for x in x1])
    g = x1 * np.log(gamma[:, 0]) + (1 - x1) * np.log(gamma[:, 1])
    assert list(fit["parameters"].values()) == pytest.approx(g, abs=5e-4)


@pytest.mark.parametrize(("terms", "psat2_kpa"), [(3, 33.2), (4, 29.1)])
def test_regressed_end_points_of_the_reference_case(terms, psat2_kpa):
    batch, settings = batch_of(MERTL)
    # The reference values treat the stated vapor pressures as no data.
    case = replace(
        batch.cases[0],
        vapor_pressures=tuple(replace(each, own=None) for each in batch.cases[0].vapor_pressures),
    )
    chosen = replace(
        settings.reduction, min_terms=terms, max_terms=terms, dilute_reach=0.1, precise=0.01
    )
    (fit,) = regressed_ends(replace(batch, cases=(case,)), fit_series(batch, chosen), chosen)
    assert fit.parameters["psat2_pa"] == pytest.approx(1000 * psat2_kpa, abs=60)


def test_the_authors_vapor_pressures_come_before_cdatas():
    inner = exact(x1=np.linspace(0.1, 0.9, 9)).text()
    pure = "reference: Synthetic data\ncomponents: water\n\nT/K,P/Pa\n" + "".join(
        f"{t},{1.01 * psat('water', t):.1f}\n" for t in (325.0, 335.0)
    )
    borrowed, own = results(inner)[0], results(inner, pure)[0]
    assert borrowed["points"][0]["psat2_pa"] == pytest.approx(psat("water", 330), rel=1e-4)
    assert own["points"][0]["psat2_pa"] == pytest.approx(1.01 * psat("water", 330), rel=1e-4)


def test_a_fit_that_would_split_the_liquid_says_so():
    text = exact(names=("ethanol", "heptane"), b=np.array([420.0, 390.0])).text()
    assert "unstable" in result(text, model="margules2")["fits"][0]["remark"]
    assert result(text, model="nrtl")["fits"][0]["remark"] is None


def test_points_inside_a_miscibility_gap_are_left_out():
    # g = 2.5 x1x2 splits at x1 = 0.1448 and 0.8552.
    overall = np.array([0, 0.03, 0.06, 0.1, 0.1448, 0.3, 0.5, 0.7, 0.8552, 0.9, 0.94, 0.97, 1])
    x1 = np.where((overall > 0.1448) & (overall < 0.8552), 0.1448, overall)
    partial = [
        x * np.exp(2.5 * (1 - x) ** 2) * psat(name, 330)
        for x, name in ((x1, "methanol"), (1 - x1, "hexane"))
    ]
    table = replace(
        exact(x1=overall, names=("methanol", "hexane")),
        y1=partial[0] / sum(partial),
        p=sum(partial),
    )
    found = result(table.text(), model="margules2")
    assert causes(found) == ["phase_split"]
    assert [point["point_no"] for point in found["points"] if not point["used"]] == [6, 7, 8]
    assert found["fits"][0]["parameters"]["A12"] == pytest.approx(2.5, abs=1e-3)
    assert {found["tests"][name]["verdict"] for name in ("area", "mcdermott_ellis")} == {
        "not_applicable"
    }


@pytest.mark.parametrize(
    ("components", "rows", "reason"),
    [
        ("sodium chloride + water", 6, "electrolyte"),
        ("triethyl phosphate + water", 6, "element outside TRL's scope"),
        ("ethanol + water", 3, "too few points"),
        ("zzyxane + water", 6, "no vapor pressure"),
    ],
)
def test_a_set_that_cannot_be_reduced_says_why(components, rows, reason):
    points = "".join(f"0.{k},{20 + k}\n" for k in range(1, rows + 1))
    found = result(f"components: {components}\nT: 330 K\n\nx1,P/kPa\n{points}", vapor="auto")
    assert (found["status"], found["reason"].split(":")[0]) == ("not_evaluated", reason)


def test_compare_lists_every_objective_and_each_wins_its_own_measure(cli, mertl):
    lines = cli("compare", mertl, "--model", "nrtl", "--vapor", "raoult").out.splitlines()
    rows = {cells[1]: cells for line in lines if (cells := line.split())[:1] == ["nrtl"]}
    assert list(rows) == list(OBJECTIVES)
    assert min(rows, key=lambda name: float(rows[name][3])) == "barker"
    assert min(rows, key=lambda name: float(rows[name][5])) == "y"


def test_uniquac_takes_the_usual_sizes_of_ethanol_and_water():
    parameters = result(MERTL, model="uniquac")["fits"][0]["parameters"]
    sizes = [parameters[name] for name in ("r1", "q1", "r2", "q2")]
    assert sizes == pytest.approx([2.11, 1.97, 0.92, 1.40], abs=0.01)


def test_gamma_at_several_megapascals_is_thermos():
    from thermo import NRTL, GibbsExcessLiquid, VaporPressure, VolumeLiquid

    t, numbers = 295.0, ("74-84-0", "106-97-8")  # ethane and butane
    liquid = GibbsExcessLiquid(
        VaporPressures=[VaporPressure(CASRN=each, method="HEOS_FIT") for each in numbers],
        VolumeLiquids=[VolumeLiquid(CASRN=each, method="HEOS_FIT") for each in numbers],
        GibbsExcessModel=NRTL(
            T=t, xs=[0.5, 0.5], tau_bs=[[0, 20], [30, 0]], alpha_cs=[[0, 0.3], [0.3, 0]]
        ),
        equilibrium_basis="Poynting",
    )
    rows, gammas = "", []
    for x1 in np.arange(1, 10) / 10:
        p = 1e6
        for _ in range(40):
            state = liquid.to(T=t, P=p, zs=[x1, 1 - x1])
            partial = np.array(state.fugacities())
            p = partial.sum()
        rows += f"{x1},{partial[0] / p:.7f},{p:.1f}\n"
        gammas.append(state.gammas())
    assert p > 3e6
    head = f"reference: Synthetic data\ncomponents: ethane + butane\nT: {t} K\n\nx1,y1,P/Pa\n"
    points = result(head + rows, vapor="ideal-gas")["points"]
    found = [[each["gamma1"], each["gamma2"]] for each in points]
    assert np.array(found) == pytest.approx(np.array(gammas), rel=0.01)
