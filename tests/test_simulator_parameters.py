import csv
import re

import numpy as np
import pytest
from scipy.optimize import fsolve
from thermo import NRTL, UNIQUAC, Wilson
from thermo.interaction_parameters import InteractionParameterDB

from databank.errors import InputError, UsageError
from databank.mixture.answers.liquids import liquids
from databank.mixture.simulator.parameters import simulator_fits
from databank.publish.simulators.aspen import write_aspen
from databank.publish.simulators.library import Library, Pair
from databank.publish.stamp import Stamp
from databank.pure.compound import Identity
from databank.settings import Settings
from tests.made_up_liquids import T0, margules
from tests.mixtures import NAMES, evaluated, he_table, isotherm, liquid

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
CAS = {"ethanol": "64-17-5", "water": "7732-18-5"}
RANGE = ("300 K", "330 K")


def in_thermo(model, t, x1, a, b, alpha=None, r=None, q=None):
    state = {"T": t, "xs": [x1, 1 - x1]}
    if model == "nrtl":
        return NRTL(**state, tau_as=a, tau_bs=b, alpha_cs=alpha)
    if model == "wilson":
        return Wilson(**state, lambda_as=a, lambda_bs=b)
    return UNIQUAC(**state, rs=r, qs=q, tau_as=a, tau_bs=b)


def from_row(model, k, t, x1):
    a, b = ([[0, k[f"{c}12"]], [k[f"{c}21"], 0]] for c in "ab")
    alpha = [[0, k.get("alpha")], [k.get("alpha"), 0]]
    r, q = ([k.get(f"{c}1"), k.get(f"{c}2")] for c in "rq")
    return in_thermo(model, t, x1, a, b, alpha, r, q)


@pytest.fixture(scope="module")
def synthetic(tmp_path_factory):
    folder = tmp_path_factory.mktemp("synthetic")
    for t in (303, 323):
        isotherm(folder, "Still", t)
    he_table(folder, "Heat")
    with evaluated(folder) as bank:
        yield bank


@pytest.mark.parametrize("swap", [False, True])
def test_in_thermo_they_give_back_the_liquid_that_the_data_were_made_from(synthetic, swap):
    fits = synthetic.simulator_parameters(*NAMES[:: -1 if swap else 1], T_range=RANGE)
    assert list(fits.model) == ["nrtl", "wilson", "uniquac"]
    assert (fits.deviation_p < 0.005).all()
    assert (fits.deviation_he < 0.05).all()
    for name, k in zip(fits.model, fits.parameters, strict=True):
        for t, x1 in ((303, 0.2), (323, 0.7)):
            found, truth = from_row(name, k, t, 1 - x1 if swap else x1), liquid(t, x1)
            assert found.gammas()[:: -1 if swap else 1] == pytest.approx(truth.gammas(), rel=0.01)
            assert found.HE() == pytest.approx(truth.HE(), rel=0.05)


def test_by_default_they_span_the_boiling_range_and_name_both_azeotropes(cli, starter):
    nrtl = cli("mixture", "ethanol", "water", "--simulator", "--json").json["models"][0]
    assert 335 < nrtl["t_min_k"] < 351 < 373.15 < nrtl["t_max_k"] < 390
    (own,), (mdata,) = nrtl["azeotropes"], nrtl["mdata_azeotropes"]
    assert mdata["y1"] == pytest.approx(starter.azeotropes("ethanol", "water", P="1 atm").y1[0])
    g1, g2 = from_row("nrtl", nrtl["parameters"], own["t_k"], own["y1"]).gammas()
    p1, p2 = (starter.pure(name, f"{own['t_k']} K").psat_pa[0] for name in CAS)
    assert [g1 * p1, g2 * p2] == pytest.approx([101325] * 2, rel=0.02)
    printed = cli("mixture", "ethanol", "water", "--simulator", "--P-range", "20kPa", "50kPa").out
    for words in ("τij = aij + bij/T", "ln Λij", "bij in K", "MDATA's: "):
        assert words in printed
    # Water boils at 354.5 K under 50 kPa.
    assert re.search(r"Fitted from 31\d\.\d\d to 354\.[45]\d K", printed)


def test_they_split_where_the_liquid_does_or_say_that_they_cannot():
    binary = margules(2.8, g1=0.4, h0=1500.0)
    nrtl, wilson, uniquac = simulator_fits(binary, t=(T0 - 20, T0 + 20))
    (line,) = liquids(binary, t=T0).rows()

    def unequal(ends):
        first, second = (
            np.multiply([x, 1 - x], from_row("nrtl", nrtl.parameters, T0, x).gammas()) for x in ends
        )
        return first - second

    poor, rich = fsolve(unequal, [line["x1"], line["x1_second"]])
    misses = np.log([poor / line["x1"], (1 - rich) / (1 - line["x1_second"])])
    assert np.sqrt(np.mean(misses**2)) == pytest.approx(nrtl.misfit_liquids, abs=0.01)
    assert nrtl.misfit_liquids < 0.1
    assert (nrtl.splits_as_mdata, wilson.splits_as_mdata) == (True, False)
    assert nrtl.azeotropes[0]["heterogeneous"]
    assert "cannot give the two liquids that MDATA has at 310 to 350 K" in wilson.remarks[0]
    assert uniquac.parameters == {}


def test_a_liquid_that_is_nearly_split_stays_whole():
    nrtl = simulator_fits(margules(1.55, g1=0.5), t=(T0, T0))[0]
    x1 = np.linspace(0.01, 0.99, 99)
    activity = [x * from_row("nrtl", nrtl.parameters, T0, x).gammas()[0] for x in x1]
    assert np.diff(activity).min() > 0
    assert nrtl.splits_as_mdata


def test_the_exported_files_loaded_in_thermo_give_our_bubble_points(starter, tmp_path):
    files = starter.export(tmp_path, format="thermo", system=("water", "ethanol"), T_range=RANGE)
    assert [each.name for each in files] == ["nrtl.json", "wilson.json", "uniquac.json"]
    tables, cas, x1 = InteractionParameterDB(), list(CAS.values()), np.array([0.05, 0.3, 0.8])
    ours = starter.mixture(*CAS, "315 K", x1)
    psat = [starter.pure(name, "315 K").psat_pa[0] for name in CAS]
    for path in files:
        tables.load_json(path, name := path.stem)
        tables.validate_table(name)
        a, b = (tables.get_ip_asymmetric_matrix(name, cas, key) for key in ("aij", "bij"))
        more = (
            {"alpha": tables.get_ip_asymmetric_matrix(name, cas, "alphaij")}
            if name == "nrtl"
            else {}
        )
        for key in "rq" * (name == "uniquac"):
            more[key] = [tables.get_ip_specific(name, each, f"{key}i") for each in (cas, cas[::-1])]
        gammas = [in_thermo(name, 315.0, x, a, b, **more).gammas() for x in x1]
        partial = np.array([x1, 1 - x1]).T * gammas * psat
        assert partial.sum(axis=1) == pytest.approx(ours.p_pa.values, rel=0.015)
        assert partial[:, 0] / partial.sum(axis=1) == pytest.approx(ours.y1.values, abs=0.012)


def test_dwsims_equations_give_the_same_tau(starter, tmp_path):
    starter.export(tmp_path, format="dwsim", system=tuple(CAS))
    for name in ("nrtl", "uniquac"):
        (row,) = csv.DictReader((tmp_path / f"{name}.csv").read_text().splitlines())
        fits = starter.simulator_parameters(row["CAS1"], row["CAS2"]).set_index("model")
        taus = from_row(name, fits.parameters[name], 350.0, 0.5).taus()
        for ij, tau in (("12", taus[0][1]), ("21", taus[1][0])):
            a, b, rt = float(row[f"A{ij}"]), float(row[f"B{ij}"]), 1.98721 * 350
            # As in DWSIM's NRTL.vb and UNIQUAC.vb.
            theirs = (a + b * 350) / rt if name == "nrtl" else np.exp((-a + b * 350) / rt)
            assert theirs == pytest.approx(tau)


def test_aspen_gets_a_line_for_each_direction_and_names_stay_comments(tmp_path):
    fit = simulator_fits(margules(1.0, g1=0.3), t=(300.0, 340.0))[0]
    names = ("2-methyl-1-propanol\nSTREAM FEED " + "x" * 90, "2-methyl-2-propanol α")
    pair = Pair(tuple(Identity(each, each) for each in names), fit)
    (path,) = write_aspen(Library([pair], [], Stamp("0", Settings())), tmp_path)
    lines = path.read_text(encoding="ascii").splitlines()
    assert max(map(len, lines)) <= 72
    text = "\n".join(each for each in lines if not each.startswith(";")).replace("&\n", "")
    heading, units, listed, forward, back = (each.split() for each in text.strip().splitlines())
    assert " ".join(heading + units + listed) == "PROP-DATA NRTL-1 IN-UNITS SI PROP-LIST NRTL"
    assert forward[:3] + back[1:3] == ["BPVAL", "C2METHYL", "C2METHY2", "C2METHY2", "C2METHYL"]
    for line, ij in ((forward, "12"), (back, "21")):
        expected = [fit.parameters[name] for name in (f"a{ij}", f"b{ij}", "alpha")]
        assert list(map(float, line[3:])) == pytest.approx([*expected, 0, 0, 0, 300, 340])


def test_an_export_of_several_binaries_lists_those_that_have_no_parameters(cli, tmp_path):
    isotherm(tmp_path, "Still", 313)
    he_table(tmp_path, "Heat", names=("benzene", "octane"))
    with evaluated(tmp_path) as bank, pytest.raises(InputError, match="no well-rated VLE"):
        bank.simulator_parameters("benzene", "octane")
    assert cli("export", "--format", "aspen", "--out", "out").code == 0
    assert "BPVAL BENZENE HEPTANE" in (tmp_path / "out/parameters.inp").read_text()
    assert "octane" in (tmp_path / "out/left-out.txt").read_text()


@pytest.mark.parametrize(
    ("ranges", "error", "words"),
    [
        ({"T_range": "300 K"}, UsageError, "its two ends"),
        ({"T_range": RANGE, "P_range": ("1 bar", "2 bar")}, UsageError, "not both"),
        ({"T_range": ("600 K", "700 K")}, InputError, "critical temperature"),
        ({"P_range": ("100 MPa", "200 MPa")}, InputError, "no bubble point"),
    ],
)
def test_a_wrong_range_is_refused_in_words(synthetic, ranges, error, words):
    with pytest.raises(error, match=words):
        synthetic.simulator_parameters(*NAMES, **ranges)
