"""Papers left out of MDATA's fit, and foretold by the rest.

    python -m benchmarks.mdata_holdout [--db BANK]

The binaries are the half that no width was learned from. Of each, up to three papers are left out
in turn, with all their sets. Values and bands come from the stored form, as a user's do, and
pressures have CDATA's vapor pressures. Those, and the letters, were settled with every paper in.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from benchmarks.common import archive_bank, arguments, print_table
from benchmarks.mdata_cases import (
    BAND,
    THREE_ARCHIVES,
    cases_of,
    centiles,
    is_for_tuning,
    mixtures_of,
    rms,
    unifac_ln_gamma,
    without,
)
from databank.mixture.answers.gap import gap_of_ge
from databank.mixture.answers.saturation import psat_uncertainties
from databank.mixture.lle.liquids import ln_ratio
from databank.mixture.mdata.fit.correlating import Case
from databank.mixture.mdata.fit.sources import LN_P, Source
from databank.mixture.mdata.mixture import Mixture
from databank.numerics.arrays import Floats

PAPERS, SETS = 3, 2  # the most of one binary, and of one paper
LIQUIDS = 4  # of one set of LLE
HIGHEST_P = 1e6
MEASUREMENT = 0.005  # in P
LeftOut = tuple[Case, list[Source]]


@dataclass(frozen=True)
class Prediction:
    miss: Floats
    uncertainty: Floats
    own_error: float  # the left-out set's expected error
    unifac: float = np.nan  # its RMS miss


def papers_left_out(cases: Sequence[Case], measured: str) -> Iterator[LeftOut]:
    """Where another paper has measured the same."""
    for case in cases:
        own = [each for each in case.used if each.measured == measured]
        papers = list(dict.fromkeys(each.data.mrl for each in own))
        for mrl in papers[:PAPERS] if len(papers) > 1 else ():
            gone = [each for each in case.used if each.data.mrl == mrl]
            yield without(case, gone), [each for each in own if each in gone][:SETS]


def dilutions_left_out(cases: Sequence[Case]) -> Iterator[LeftOut]:
    """Every γ∞ of the binaries that have VLE."""
    for case in cases:
        gone = [each for each in case.used if each.measured == "gamma_infinite"]
        if gone and any(each.measured == "vle" for each in case.used):
            yield without(case, gone), gone[: PAPERS * SETS]


def pressures(case: Case, mixture: Mixture, source: Source) -> Prediction | None:
    rows = source.rows.take(source.rows.role == LN_P)
    ln_ideal = rows.ln_ideal - rows.psat_offset - rows.value
    if rows.p.max() > HIGHEST_P or np.isnan(ln_ideal).any():
        return None
    terms = mixture.basis(rows.t, rows.p, rows.x1).ln_gamma
    partial = np.exp(ln_ideal + mixture.value(terms))
    y = partial / partial.sum(axis=0)
    pure = np.hypot(*(y * psat_uncertainties(mixture, rows.t)))
    uncertainty = np.hypot(
        np.hypot(mixture.uncertainty((terms * y).sum(axis=1)), pure), MEASUREMENT
    )
    unifac = np.exp(ln_ideal + unifac_ln_gamma(case, rows.t, rows.x1)).sum(axis=0) - 1
    return Prediction(partial.sum(axis=0) - 1, uncertainty, source.error, rms(unifac))


def excess(case: Case, mixture: Mixture, source: Source) -> Prediction:
    rows, scale = source.rows, source.least_scale
    terms = getattr(mixture.basis(rows.t, rows.p, rows.x1), source.measured) / scale
    miss = mixture.value(terms) - rows.value / scale
    return Prediction(miss, mixture.uncertainty(terms), source.error / scale)


def dilutions(case: Case, mixture: Mixture, source: Source) -> Prediction:
    rows, solute = source.rows, int(source.rows.x1[0])
    terms = mixture.basis(rows.t, rows.p, rows.x1).ln_gamma[:, solute]
    unifac = rms(unifac_ln_gamma(case, rows.t, rows.x1)[solute] - rows.value)
    miss = mixture.value(terms) - rows.value
    return Prediction(miss, mixture.uncertainty(terms), source.error, unifac)


def liquids(case: Case, mixture: Mixture, source: Source) -> Prediction:
    """GE's own, with no help from the cloud curve. Where GE has no gap, the miss is infinite."""
    rows = source.rows.take(slice(None, None, -(-len(source.rows.t) // LIQUIDS)))
    gap, branch = gap_of_ge(mixture, rows.t), ((rows.gap < 0).astype(int), np.arange(len(rows.t)))
    x1, u_x1 = gap.x1[branch], gap.u_x1[branch]
    miss = np.nan_to_num(ln_ratio(x1) - rows.value, nan=np.inf)
    return Prediction(miss, np.nan_to_num(u_x1 / (x1 * (1 - x1))), source.error)


def row(
    title: str,
    left_out: Sequence[LeftOut],
    predict: Callable[[Case, Mixture, Source], Prediction | None],
    unit: float = 1.0,
) -> list[object]:
    mixtures = mixtures_of([case for case, _ in left_out])
    found = [
        prediction
        for (case, sources), mixture in zip(left_out, mixtures, strict=True)
        for each in sources
        if mixture
        and {"he": "he", "ve": "ve"}.get(each.measured, "vle") in mixture.correlation.ranges
        if (prediction := predict(case, mixture, each))
    ]
    ours, unifac = unit * np.array([(rms(each.miss), each.unifac) for each in found]).T
    both = np.isfinite(unifac)
    inside = (
        np.concatenate(
            [np.abs(e.miss) <= BAND * np.hypot(e.uncertainty, own * e.own_error) for e in found]
        )
        for own in (0, 1)
    )
    beside = [both.sum(), centiles(ours[both]), centiles(unifac[both])] if both.any() else [""] * 3
    return [title, len(found), centiles(ours), *beside, *(f"{each.mean():.0%}" for each in inside)]


def report(cases: Sequence[Case]) -> None:
    def papers(measured: str) -> list[LeftOut]:
        return list(papers_left_out(cases, measured))

    rows = [
        row("a paper's VLE below 1 MPa, % of P", papers("vle"), pressures, 100),
        row("a paper's HE, % of its largest", papers("he"), excess, 100),
        row("a paper's VE, % of its largest", papers("ve"), excess, 100),
        row("a paper's ln γ∞", papers("gamma_infinite"), dilutions),
        row("every ln γ∞ of a binary with VLE", list(dilutions_left_out(cases)), dilutions),
        row("a paper's LLE, ln x, by GE alone", papers("lle"), liquids),
    ]
    print("The RMS miss of a set, as median / 90th centile.\n")
    titles = ("left out", "sets", "MDATA", "with UNIFAC's groups", "MDATA", "UNIFAC")
    print_table((*titles, "points in the band", "with their own error"), rows)


def main() -> None:
    with archive_bank(arguments(__doc__).parse_args().db, THREE_ARCHIVES) as bank:
        report([each for each in cases_of(bank) if not is_for_tuning(each.binary.compounds)])


if __name__ == "__main__":
    main()
