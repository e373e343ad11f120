"""Vapor-pressure equations as papers print them."""

import math

import numpy as np
import pytest
from chemicals.dippr import EQ101
from chemicals.vapor_pressure import Wagner, Wagner_original

from databank import Bank
from databank.errors import InputError
from databank.pure.equations.stated import stated_equation
from tests.pure_support import evaluated, truth
from tests.support import MERTL

BENZENE = "antoine A=6.87987 B=1196.76 C=219.161 log10 mmHg degC"
AT_350_K = 133.322387 * 10 ** (6.87987 - 1196.76 / (76.85 + 219.161))
LN_10 = math.log(10)
CRITICAL = "Tc=562.02 K Pc=4906.29 kPa"
WAGNER = (-7.055512, 1.485068, -2.842694, -2.915314)
ABCD = " ".join(map(str, WAGNER))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BENZENE, AT_350_K),
        ("Antoine: 6.87987, −1196.76, 219.161 (lg, mmHg, °C), 8 to 103 °C", AT_350_K),
        (f"antoine C=-53.989 A={6.87987 * LN_10} B={1196.76 * LN_10} ln T/K P/mmHg", AT_350_K),
        (f"antoine 6.87987 {1196.76 * 1.8} {219.161 * 1.8 - 32} log10 mmHg degF", AT_350_K),
        ("log10(P/mmHg) = 6.87987 - 1196.76/(t/°C + 219.161)", AT_350_K),
        ("lg(p/mmHg) = 6.87987 − 1196.76/[(T/K) − 53.989]", AT_350_K),
        ("clausius-clapeyron 15 3700 ln kPa K", 1e3 * math.exp(15 - 3700 / 350)),
        (f"wagner-3-6 {ABCD} {CRITICAL}", Wagner_original(350, 562.02, 4906290, *WAGNER)),
        (f"wagner-2.5-5 {ABCD} {CRITICAL}", Wagner(350, 562.02, 4906290, *WAGNER)),
        (
            "dippr-101 83.107 -6486.2 -9.2194 6.9844e-6 2 Pa",
            EQ101(350, 83.107, -6486.2, -9.2194, 6.9844e-6, 2),
        ),
        (
            "extended-antoine 71.594 -6486.2 0 0 -9.2194 6.9844e-6 2 bar K",
            1e5 * EQ101(350, 71.594, -6486.2, -9.2194, 6.9844e-6, 2),
        ),
        ("frost-kalkwarf 54.8896 -5.771376 -5805.125 30.85819 kPa", 91678.5),
        ("riedel 47.22499 -4.634966 -5451.447 1.023167e-17 kPa", 91552.7),
    ],
)
def test_each_form_base_and_unit(text, expected):
    assert stated_equation(text)(np.array([350.0]))[0] == pytest.approx(expected, rel=3e-6)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("antoine 6.87987 1196.76 219.161 mmHg degC", "ln or log10"),
        ("antoine 6.87987 1196.76 219.161 log10 mmHg", "units of P and T"),
        ("antoine 6.87987 1196.76 53.989 log10 mmHg K", "change the sign of C"),
        ("antoine 6.87987 1196.76 log10 mmHg K", "constants A, B, C"),
        ("antoine 6,87987 1196,76 219,161 log10 mmHg degC", "decimal points"),
        ("ln(P/kPa) = 13.8 + 2755/(T/K - 54)", "rises with T"),
        (f"wagner {ABCD} {CRITICAL}", "wagner-3-6, wagner-2.5-5"),
        (f"wagner-3-6 {ABCD}", "critical point"),
    ],
)
def test_nothing_is_assumed(text, said):
    with pytest.raises(InputError, match=said):
        stated_equation(text)


def test_the_evaluators_equation_goes_first_within_its_range():
    found = evaluated([], handbook=True, psat_equation=f"{BENZENE} 300 to 360 K")
    estimate = found.compound.estimate("psat", np.array([350.0, 400.0]))
    assert estimate.values == pytest.approx([AT_350_K, truth("psat", 400.0)], rel=1e-4)
    assert estimate.sources[0].startswith("the evaluator: antoine")


def test_a_tables_equation_reduces_it(tmp_path):
    equation = "antoine 8.07131 1730.63 233.426 log10 mmHg degC"
    (table := tmp_path / "a.csv").write_text(MERTL.replace("31.09 kPa", equation))
    with Bank(":memory:") as bank:
        bank.ingest(table)
        bank.run("reduce")
        used = bank.sql("SELECT psat2_pa FROM v_points").psat2_pa
    # 70 °C of 1972 is 69.982 °C today, and the equation is on the paper's scale.
    assert used.to_numpy() == pytest.approx(133.322 * 10 ** (8.07131 - 1730.63 / 303.426), rel=1e-4)
