"""Vapor pressure equations (Smith et al. 1982, Table 2), with P in Pa."""

from collections.abc import Iterator, Mapping

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.correlate.fitting import Form
from databank.pure.equations.handbook_forms import Constants, wagner_3_6

NEWTON_STEPS = 30
LOW_PRESSURE = 1e4  # Pa
# Ambrose and Walton (1989): the constants A to D of Wagner's 2.5-5 form, as series in ω.
AMBROSE_WALTON = np.array(
    [
        [-5.97616, 1.29874, -0.60394, -1.06841],
        [-5.03365, 1.11505, -5.41217, -7.46628],
        [-0.64771, 2.41539, -4.26979, 3.25259],
    ]
)
# Ours: how far Wagner's B, C and D usually lie from those of corresponding states.
USUAL_DEPARTURES = np.array([0.3, 1.0, 3.0])


def riedel(t: Floats, c: Constants) -> Floats:
    """ln P = A + B ln T + C/T + D T⁶. With constants for kPa, benzene at 350 K:

    >>> benzene = {"A": 47.22499, "B": -4.634966, "C": -5451.447, "D": 1.023167e-17}
    >>> riedel(np.array([350.0]), benzene).round(2).tolist()
    [91.55]
    """
    return np.exp(c["A"] + c["B"] * np.log(t) + c["C"] / t + c["D"] * t**6)


def frost_kalkwarf(t: Floats, c: Constants) -> Floats:
    """ln P = A + B ln T + C/T + D P/T²; NaN where it has no root."""
    ideal = np.exp(c["A"] + c["B"] * np.log(t) + c["C"] / t)
    # The last term, w, solves w = k e^w. Newton's steps from zero reach the lower root.
    k = c["D"] * ideal / t**2
    k = np.where(k < 1 / np.e, k, np.nan)
    w = np.zeros(k.shape)
    for _ in range(NEWTON_STEPS):
        grown = k * np.exp(w)
        step = (grown - w) / (1 - grown)
        w = w + step
        if not (np.abs(step) > 1e-8).any():
            break
    return ideal * np.exp(w)


def riedel_plank_miller(t: Floats, c: Constants) -> Floats:
    """ln P = A + B/T + C T + D T², and in the third-degree form + E T³."""
    return np.exp(c["A"] + c["B"] / t + (c["C"] + (c["D"] + c.get("E", 0.0) * t) * t) * t)


def vapres_2(t: Floats, c: Constants) -> Floats:
    """ln P = A + B/T + C T + D T² + E ln T."""
    return np.exp(c["A"] + c["B"] / t + (c["C"] + c["D"] * t) * t + c["E"] * np.log(t))


EQUATIONS = {
    "riedel": riedel,
    "frost-kalkwarf": frost_kalkwarf,
    "riedel-plank-miller-2": riedel_plank_miller,
    "riedel-plank-miller-3": riedel_plank_miller,
    "vapres-2": vapres_2,
    "wagner": wagner_3_6,
}


def forms(t: Floats, p: Floats, known: Mapping[str, float]) -> Iterator[Form]:
    """The equations in order of preference. The shortened ones, for short ranges, are ours."""
    ln_p, one, ln_t = np.log(p), np.ones(t.shape), np.log(t)

    def form(equation: str, target: Floats, fixed: Constants, **terms: Floats) -> Form:
        return Form(
            equation,
            np.array(list(terms.values())).T[None],
            target,
            lambda _, found: {**dict(zip(terms, found, strict=True)), **fixed},
        )

    if "Tc" in known and "Pc" in known:
        tr, critical = t / known["Tc"], {"Tc": known["Tc"], "Pc": known["Pc"]}
        a, b, c, d = _wagner_terms(tr, 3, 6).T
        reduced = ln_p - np.log(known["Pc"])
        yield from _guided_wagner(tr, reduced, critical)
        yield form("wagner", reduced, critical, A=a, B=b, C=c, D=d)
    yield form("riedel", ln_p, {"B": 0.0, "D": 0.0}, A=one, C=1 / t)
    yield form("riedel", ln_p, {"D": 0.0}, A=one, B=ln_t, C=1 / t)
    yield form("riedel", ln_p, {}, A=one, B=ln_t, C=1 / t, D=t**6)
    yield form("riedel-plank-miller-2", ln_p, {}, A=one, B=1 / t, C=t, D=t**2)
    yield form("frost-kalkwarf", ln_p, {}, A=one, B=ln_t, C=1 / t, D=p / t**2)
    yield form("vapres-2", ln_p, {}, A=one, B=1 / t, C=t, D=t**2, E=ln_t)
    yield form("riedel-plank-miller-3", ln_p, {}, A=one, B=1 / t, C=t, D=t**2, E=t**3)


def ambrose_walton(omega: float) -> Floats:
    """The constants A to D of Wagner's 2.5-5 form, by corresponding states."""
    constants: Floats = omega ** np.arange(3) @ AMBROSE_WALTON
    return constants


def acentric_factor(tr: Floats, pr: Floats | float) -> float:
    """The median ω with which Ambrose and Walton's curve passes through points; NaN if none.

    By definition, ω is 0.2 where log10 Pr is −1.2 at Tr = 0.7:

    >>> round(acentric_factor(np.array([0.7]), 10**-1.2), 3)
    0.2
    """
    f0, f1, f2 = AMBROSE_WALTON @ _wagner_terms(tr, 2.5, 5).T
    rest = f0 - np.log(pr)
    with np.errstate(all="ignore"):
        omega = 2 * rest / (np.sqrt(f1**2 - 4 * f2 * rest) - f1)
    omega = np.sort(omega[np.isfinite(omega)])
    return float(omega[len(omega) // 2]) if len(omega) else np.nan


def _wagner_terms(tr: Floats, third: float, fourth: float) -> Floats:
    return np.maximum(1 - tr, 0)[:, None] ** np.array([1, 1.5, third, fourth]) / tr[:, None]


_TR = np.linspace(0.4, 0.99, 30)
_TO_3_6 = np.linalg.lstsq(_wagner_terms(_TR, 3, 6), _wagner_terms(_TR, 2.5, 5))[0]


def _guided_wagner(tr: Floats, ln_pr: Floats, critical: Constants) -> Iterator[Form]:
    """Ours: Wagner's equation, keeping the shape of corresponding states where the points allow."""
    omega = acentric_factor(tr, np.exp(ln_pr))
    if -0.4 < omega < 1.5:
        usual, terms = _TO_3_6 @ ambrose_walton(omega), _wagner_terms(tr, 3, 6)
        yield Form(
            "wagner",
            terms[None],
            ln_pr - terms @ usual,
            lambda _, found: {
                **dict(zip("ABCD", (usual + found).tolist(), strict=True)),
                **critical,
            },
            restraints=np.eye(4)[1:] / USUAL_DEPARTURES[:, None],
        )


def is_plausible(t: Floats, p: Floats) -> bool:
    """Whether the heat of vaporisation along a curve is positive, and nowhere twice as great."""
    slope = np.log(p[1:] / p[:-1]) / (1 / t[:-1] - 1 / t[1:])
    return bool(slope.min() > 0 and slope.max() < 2 * slope.min())


def difficulty(p: Floats) -> Floats:
    """Ours: the factor by which a low pressure is less certain than one near the boiling point."""
    return np.clip((LOW_PRESSURE / p) ** 0.3, 1, 30)
