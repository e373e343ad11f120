"""Second virial coefficients (Smith et al. 1982, Table 4), in m³/mol."""

from collections.abc import Mapping

from databank.numerics.arrays import Floats
from databank.quantities.constants import R


def tsonopoulos(t: Floats, c: Mapping[str, float]) -> Floats:
    """B Pc/(R Tc) = f0 + ω f1 + a/Tr⁶ − b/Tr⁸."""
    tr = t / c["Tc"]
    f0 = 0.1445 - 0.330 / tr - 0.1385 / tr**2 - 0.0121 / tr**3 - 0.000607 / tr**8
    f1 = 0.0637 + 0.331 / tr**2 - 0.423 / tr**3 - 0.008 / tr**8
    return R * c["Tc"] / c["Pc"] * (f0 + c["omega"] * f1 + c["a"] / tr**6 - c["b"] / tr**8)


EQUATIONS = {"tsonopoulos": tsonopoulos}
