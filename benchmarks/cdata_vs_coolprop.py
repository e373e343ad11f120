"""CDATA's fits to the bank's own points, against CoolProp's reference equations of state."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from CoolProp import CoolProp

from benchmarks.common import ARCHIVES, arguments, print_table
from databank import Bank
from databank.numerics.arrays import Floats
from databank.pipelines.workers import local_cores
from databank.pure.compound import PureCompound
from databank.pure.correlate.jumps import jumps
from databank.pure.correlate.regions import FITTED, LOOK_UP_ORDER, PSAT, FittedProperty
from databank.pure.screen.sample import Sample, gather
from databank.settings import Settings
from databank.store.loading import load_compounds
from databank.store.pure_data import PureData, load_pure_data

FEWEST_PAPERS = 4
STEPS = 50
WORST = 5
CHUNK = 500
EXTRACTS = ("mixtures", "pure-and-density", "other-equilibria")
# Where a fluid is judged, given the temperatures of its points.
RANGES: dict[str, Callable[[Floats], Floats]] = {
    "whole range": lambda t: np.linspace(t.min(), t.max(), STEPS),
    "at the points": lambda t: t,
    "middle 80 %": lambda t: np.linspace(np.percentile(t, 10), np.percentile(t, 90), STEPS),
}
FITS, HANDBOOK_TOO = "CDATA's fits alone", "CDATA's look-up, with the handbook"


@dataclass(frozen=True)
class Judged:
    name: str
    papers: int
    t: Floats
    deviations: dict[str, list[float]]  # by method, the mean in per cent over each range
    covered: float  # the share of the whole range within two standard uncertainties


def main() -> None:
    db = arguments(__doc__).parse_args().db
    with tempfile.TemporaryDirectory() as folder, Bank(db or Path(folder) / "bank.sqlite") as bank:
        if db is None:
            bank.ingest(*(ARCHIVES / f"{name}.tar.xz" for name in EXTRACTS))
        bank.run("cdata", jobs=local_cores())
        records = list(_records(bank))
    fluids = {
        CoolProp.get_fluid_param_string(fluid, "INCHIKEY"): fluid for fluid in CoolProp.FluidsList()
    }
    for kind in FITTED:
        judged = [
            found
            for data, compound in records
            if (fluid := fluids.get(compound.identity.key))
            and (found := _judged(data, compound, kind, fluid))
        ]
        _report(kind, judged)
    compounds = [compound for _, compound in records]
    titles = ("property", "change of correlation", "number", "median jump, %", "90th percentile, %")
    print_table(
        (*titles, "beyond 2 u"),
        (row for kind in FITTED for row in _jumps(compounds, kind)),
    )


def _records(bank: Bank) -> Iterator[tuple[PureData, PureCompound]]:
    ids = bank.sql("SELECT system_id FROM systems WHERE compound_b IS NULL").system_id.tolist()
    with bank._database.reading() as connection:
        for start in range(0, len(ids), CHUNK):
            compounds = load_compounds(connection, ids[start : start + CHUNK])
            for data in load_pure_data(connection, ids[start : start + CHUNK]):
                yield data, compounds[data.system_id]


def _judged(
    data: PureData, compound: PureCompound, kind: FittedProperty, fluid: str
) -> Judged | None:
    sets = [each for each in data.sets if each.kind == kind.name]
    papers = len({each.mrl for each in sets})
    fits = [c for c in compound.correlations if c.property == kind.name and c.region]
    if papers < FEWEST_PAPERS or not fits:
        return None
    # In the paper's order, wherever they are in range, whether or not a handbook would go first.
    fits.sort(key=lambda each: LOOK_UP_ORDER.index(each.region or 1))
    alone = replace(compound, correlations=tuple(replace(c, preferred_k=None) for c in fits))
    sample = gather(sets, compound, Settings().cdata)
    low = max(min(each.t_min_k for each in fits), CoolProp.PropsSI("Tmin", fluid))
    high = min(max(each.t_max_k for each in fits), CoolProp.PropsSI("Tcrit", fluid) - 0.05)
    sample = sample.take((sample.barred == "") & (low <= sample.t) & (sample.t <= high))

    def reference(t: Floats) -> Floats:
        return np.array(CoolProp.PropsSI("P" if kind is PSAT else "D", "T", t, "Q", 0, fluid))

    deviations: dict[str, list[float]] = {}
    for within in RANGES.values():
        t = within(sample.t)
        curves = {FITS: alone.estimate(kind.name, t).values}
        if kind is PSAT:
            curves["one robust Wagner fit"] = _wagner(sample, compound, t, fits=20)
            curves["one Wagner fit by least squares"] = _wagner(sample, compound, t, fits=1)
        curves[HANDBOOK_TOO] = compound.estimate(kind.name, t).values
        for method, values in curves.items():
            mean = 100 * float(np.abs(values / reference(t) - 1).mean())
            deviations.setdefault(method, []).append(mean)
    t = RANGES["whole range"](sample.t)
    estimate = alone.estimate(kind.name, t)
    covered = np.abs(estimate.values / reference(t) - 1) <= 2 * estimate.uncertainty
    return Judged(compound.name, papers, t, deviations, float(covered.mean()))


def _wagner(sample: Sample, compound: PureCompound, t: Floats, fits: int) -> Floats:
    """A baseline on the same points, reweighted by Cauchy's function after each fit."""
    tc, pc = (compound.constants[name].value for name in ("Tc", "Pc"))

    def terms(t: Floats) -> Floats:
        return (1 - t[:, None] / tc) ** np.array([1, 1.5, 3, 6]) * tc / t[:, None]

    basis, target, root = terms(sample.t), np.log(sample.value / pc), np.ones(len(sample.t))
    for _ in range(fits):
        constants = np.linalg.lstsq(basis * root[:, None], target * root)[0]
        off = np.abs(target - basis @ constants)
        root = 1 / np.hypot(1, off / (2.385 * 1.4826 * np.median(off)))
    values: Floats = pc * np.exp(terms(t) @ constants)
    return values


def _report(kind: FittedProperty, judged: Sequence[Judged]) -> None:
    print(f"{kind.title.capitalize()}, {len(judged)} fluids: median and 90th percentile, in %.\n")
    rows = []
    for method in judged[0].deviations:
        spread = np.percentile([each.deviations[method] for each in judged], [50, 90], axis=0)
        rows.append((method, *(f"{median:.3f}, {high:.2f}" for median, high in spread.T)))
    print_table(("", *RANGES), rows)
    worst = sorted(judged, key=lambda each: -each.deviations[FITS][0])[:WORST]
    print_table(
        ("worst fluids", "papers", "range, K", "mean deviation, %"),
        (
            (f.name, f.papers, f"{f.t[0]:.0f} to {f.t[-1]:.0f}", f"{f.deviations[FITS][0]:.2f}")
            for f in worst
        ),
    )
    covered = np.mean([each.covered for each in judged])
    print(f"CoolProp lies within two standard uncertainties over {covered:.0%} of the ranges.\n")


def _jumps(compounds: Sequence[PureCompound], kind: FittedProperty) -> Iterator[tuple[object, ...]]:
    found = [each for compound in compounds for each in jumps(compound, kind.name)]
    for n_fits, title in ((2, "region to region"), (1, "fit to handbook or estimate")):
        own = [each for each in found if sum(bool(c.region) for c in each.sides) == n_fits]
        median, high = 100 * np.percentile([abs(each.jump) for each in own], [50, 90])
        beyond = sum(each.excess > 1 for each in own)
        yield kind.title, title, len(own), f"{median:.3f}", f"{high:.2f}", beyond


if __name__ == "__main__":
    main()
