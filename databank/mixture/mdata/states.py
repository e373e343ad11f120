"""Tables of a mixture's properties with their uncertainties, and what to beware of in them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.mdata.equilibrium import azeotropic_liquids, boiling, dew_liquids
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.mdata.terms import P0
from databank.numerics.arrays import Floats, both

STATE = ("t_k", "p_pa", "x1", "y1")
# Each measured property, in words, and the columns that rest on it.
PROPERTIES = {
    "vle": ("VLE", ("ge_j_mol", "gamma1", "gamma2")),
    "he": ("HE", ("he_j_mol",)),
    "ve": ("VE", ("ve_m3_mol",)),
}
VALUES = (*STATE, *(name for _, names in PROPERTIES.values() for name in names))
COLUMNS = (*VALUES, *(f"u_{name}" for name in VALUES))

# How far outside the data a state may lie without a warning.
T_MARGIN, P_MARGIN, X_MARGIN = 0.5, 1e6, 0.02
PSAT_UNCERTAINTY = 0.01  # where CDATA states none; ours
PSAT_OFFSET_LIMIT = 0.02
STEP = 1e-4


@dataclass(frozen=True)
class States:
    """`u_` columns are standard uncertainties. `reasons` says why a column has a NaN."""

    columns: Mapping[str, Floats]
    reasons: Mapping[str, str]
    warnings: tuple[str, ...]

    def rows(self) -> list[dict[str, Any]]:
        cells = zip(*(self.columns[name].tolist() for name in COLUMNS), strict=True)
        return [
            {
                name: None if np.isnan(cell) else cell
                for name, cell in zip(COLUMNS, row, strict=True)
            }
            for row in cells
        ]


def states(
    mixture: Mixture | str,
    *,
    t: float | None = None,
    p: float | None = None,
    x1: Floats | None = None,
    y1: Floats | None = None,
) -> States:
    """Bubble points (x1) or dew points (y1) at `t` or at `p`; with both, the liquid alone.

    In place of a mixture, the reason why there is none gives a table of NaN.
    """
    given = {"t_k": t, "p_pa": p, "x1": x1, "y1": y1}
    count = max(len(each) for each in (x1, y1) if each is not None)
    columns = {name: np.full(count, np.nan) for name in COLUMNS}
    columns |= {name: np.full(count, each) for name, each in given.items() if each is not None}
    if isinstance(mixture, str):
        return States(columns, {name: mixture for name in VALUES if given.get(name) is None}, ())

    unsolved = no_equilibrium(mixture)
    if t is not None and p is not None:
        unsolved = "T and P are both given, so the liquid is not at its bubble point"
    warnings: list[str] = []
    if not unsolved:
        bubble = boiling(mixture, t, p)
        try:
            found = bubble(dew_liquids(bubble, columns["y1"]) if x1 is None else x1)
        except NotEvaluable as reason:
            unsolved = f"the vapor model cannot be used: {reason}"
        else:
            solved = {"t_k": found.t, "p_pa": found.p, "x1": found.x1, "y1": found.y1}
            columns |= {name: solved[name] for name in STATE if given[name] is None}
            columns |= _state_uncertainties(mixture, columns, t is None, x1 is None)
            unsolved = _why_unsolved(mixture, t)
            warnings += _psat_warnings(mixture, found.t[np.isfinite(found.y1)])

    state = columns["t_k"], np.nan_to_num(columns["p_pa"], nan=P0), columns["x1"]
    liquid, reasons = _liquid(mixture, *state)
    columns |= liquid
    missing = [name for name in VALUES if np.isnan(columns[name]).any()]
    if np.isfinite(state[0] + state[2]).any():
        warnings += _warnings(mixture, *state)
    return States(columns, {name: reasons.get(name, unsolved) for name in missing}, tuple(warnings))


def azeotropes(mixture: Mixture, *, t: float | None = None, p: float | None = None) -> States:
    """NotEvaluable if it cannot be told whether there are any."""
    if reason := no_equilibrium(mixture):
        raise NotEvaluable(reason)
    bubble = boiling(mixture, t, p)
    x1 = azeotropic_liquids(bubble)
    if not x1.size:
        if np.isnan(bubble(np.array([0.0, 0.5, 1.0])).y1).any():
            raise NotEvaluable(_why_unsolved(mixture, t))
        return States({name: np.empty(0) for name in COLUMNS}, {}, ())
    found = states(mixture, t=t, p=p, x1=x1)
    slope = (bubble(x1 + STEP).ln_volatility - bubble(x1 - STEP).ln_volatility) / (2 * STEP)
    u_x1 = found.columns["u_y1"] / (x1 * (1 - x1) * np.abs(slope))
    return States({**found.columns, "u_x1": u_x1, "u_y1": u_x1}, found.reasons, found.warnings)


def no_equilibrium(mixture: Mixture) -> str:
    """Why no bubble point can be had at any temperature; empty if one can."""
    if "vle" not in mixture.correlation.ranges:
        return "no well-rated VLE data support it"
    for each in mixture.compounds:
        if not any(correlation.property == "psat" for correlation in each.correlations):
            return f"CDATA has no vapor pressure of {each.name}: ingest some"
    return ""


def _why_unsolved(mixture: Mixture, t: float | None) -> str:
    for each in mixture.compounds:
        if t is not None and not each.estimate("psat", np.array([t])).values[0] > 0:
            return f"{each.name} has no vapor pressure at {t:g} K"
    return "no equilibrium was found: a component is near or above its critical point, or too cold"


def _liquid(
    mixture: Mixture, t: Floats, p: Floats, x1: Floats
) -> tuple[dict[str, Floats], dict[str, str]]:
    basis, reasons = mixture.basis(t, p, x1), {}
    columns: dict[str, Floats] = {}
    with np.errstate(over="ignore", invalid="ignore"):
        terms = {"ge_j_mol": basis.ge, "he_j_mol": basis.he, "ve_m3_mol": basis.ve}
        terms |= {"gamma1": basis.ln_gamma[:, 0], "gamma2": basis.ln_gamma[:, 1]}
        for measured, (words, names) in PROPERTIES.items():
            for name in names:
                if measured not in mixture.correlation.ranges:
                    reasons[name] = f"no well-rated {words} data support it"
                    continue
                value, uncertainty = mixture.value(terms[name]), mixture.uncertainty(terms[name])
                if name.startswith("gamma"):
                    value, uncertainty = np.exp(value), np.exp(value) * uncertainty
                finite = np.where(np.isfinite(value + uncertainty), 0.0, np.nan)
                columns |= {name: value + finite, f"u_{name}": uncertainty + finite}
    return columns, reasons


def _state_uncertainties(
    mixture: Mixture, columns: Mapping[str, Floats], isobaric: bool, dew: bool
) -> dict[str, Floats]:
    """To first order, from the covariance of the constants and from the vapor pressures."""
    t, p, x1, y1 = (columns[name] for name in STATE)
    solved = np.isfinite(t + p + x1 + y1)
    if not solved.any():
        return {}
    t, p, x1, y1 = t[solved], p[solved], x1[solved], y1[solved]
    terms = mixture.basis(t, p, x1).ln_gamma
    estimates = [each.estimate("psat", t) for each in mixture.compounds]
    u_psat = np.nan_to_num([each.uncertainty for each in estimates], nan=PSAT_UNCERTAINTY)
    u_psat = np.hypot(u_psat, np.array(mixture.correlation.psat_offsets)[:, None])

    def combined(weights: Floats) -> Floats:
        """The uncertainty of Σ weight · ln(γi Psi)."""
        pure = np.hypot(*(weights * u_psat))
        return np.hypot(mixture.uncertainty((terms * weights).sum(axis=1)), pure)

    # Either phase weighs the two components by the other's composition (Gibbs-Duhem).
    weights = both(x1 if dew else y1)
    u_ln_p, u_ln_ratio = combined(weights), combined(np.array([[1.0], [-1.0]]))
    found = {"u_p_pa": p * u_ln_p, "u_y1": y1 * (1 - y1) * u_ln_ratio}
    if isobaric:
        cooler = [each.estimate("psat", t - STEP).values for each in mixture.compounds]
        slopes = np.log([each.values for each in estimates] / np.array(cooler)) / STEP
        found["u_t_k"] = found.pop("u_p_pa") / p / (weights * slopes).sum(axis=0)
    if dew:
        change = mixture.value(mixture.basis(t, p, x1 + STEP).ln_gamma - terms) / STEP
        stability = 1 + x1 * (1 - x1) * (change[0] - change[1])
        found["u_x1"] = x1 * (1 - x1) * u_ln_ratio / np.abs(stability)
        del found["u_y1"]
    filled = {name: np.full(len(solved), np.nan) for name in found}
    for name, values in found.items():
        filled[name][solved] = values
    return filled


def _psat_warnings(mixture: Mixture, t: Floats) -> Iterator[str]:
    if not t.size:
        return
    for compound, offset in zip(mixture.compounds, mixture.correlation.psat_offsets, strict=True):
        if (beyond := compound.estimate("psat", t).extrapolated.max()) > T_MARGIN:
            yield f"the vapor pressure of {compound.name} is extrapolated by {beyond:.0f} K"
        if any(each.is_estimate for each, _ in compound.serving("psat", t)):
            yield f"the vapor pressure of {compound.name} is an estimate, not from measurements"
        if offset > PSAT_OFFSET_LIMIT:
            yield (
                f"CDATA's vapor pressure of {compound.name} differs by {100 * offset:.0f} % from"
                " those of the VLE sets, so it does not give their pressures back"
            )


def _warnings(mixture: Mixture, t: Floats, p: Floats, x1: Floats) -> Iterator[str]:
    known, ranges = np.isfinite(t + x1), mixture.correlation.ranges
    t, p, x1 = t[known], p[known], x1[known]
    for measured, limits in ranges.items():
        words = PROPERTIES[measured][0]
        if limits["from"] != measured:
            yield "HE comes from the change of VLE with temperature, not from a calorimeter"
            continue
        if disputed := ", ".join(map(str, limits["disputed_mrl"])):
            yield (
                f"well-rated {words} data of MRL {disputed} lie far from the correlation, so its"
                " uncertainty may be too small: see v_mdata_sets"
            )
        for name, values, key, margin, scale, unit in (
            ("T", t, "t_{}_k", T_MARGIN, 1.0, " K"),
            ("P", p, "p_{}_pa", P_MARGIN, 1e3, " kPa"),
            ("x1", x1, "x1_{}", X_MARGIN, 1.0, ""),
        ):
            low, high = limits[key.format("min")], limits[key.format("max")]
            # The pure ends are exact, but for γ at infinite dilution.
            if name == "x1" and measured != "vle":
                values = values[(values > 0) & (values < 1)]
            if ((values < low - margin) | (values > high + margin)).any():
                yield (
                    f"{name} lies outside the range of the {words} data,"
                    f" {low / scale:.5g} to {high / scale:.5g}{unit}: this is an extrapolation"
                )
    for each in mixture.compounds:
        if t.max() > (each.constant("Tc") or np.inf):
            yield f"{each.name} is above its critical temperature: there is no such pure liquid"
    if "vle" in ranges and (split := x1[mixture.splits(t, p, x1)]).size:
        where = " to ".join(dict.fromkeys(f"{each:.3g}" for each in (split.min(), split.max())))
        yield (
            f"the correlation splits the liquid in two at x1 = {where}:"
            " the values there are those of a single liquid that would not be stable"
        )
