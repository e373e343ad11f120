"""One compound's constants, vapor pressure and liquid density: from its sets to its record."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.numerics.arrays import Floats
from databank.pure.compound import Constant, Correlation, Identity, PureCompound
from databank.pure.correlate.correlating import RegionFit, correlate
from databank.pure.correlate.jumps import covered
from databank.pure.correlate.precedence import placed, witness_of_bank
from databank.pure.correlate.regions import FITTED, FittedProperty
from databank.pure.equations.corresponding_states import last_resort
from databank.pure.molecule.constants import derived_constants, settle_constants
from databank.pure.overrides import chosen_equations, chosen_source, entered_equation
from databank.pure.screen.ends import Ends, with_ends
from databank.pure.screen.handbook_checks import Rows, checked_handbook
from databank.pure.screen.handbook_doubt import weighed
from databank.pure.screen.sample import Sample, gather
from databank.pure.screen.trimming import screen
from databank.pure.screen.verdicts import verdicts
from databank.records import DataSet
from databank.settings.pure import CdataSettings

WIDENED = "the uncertainties there are raised to cover it"
WIDE_K = 250.0  # a handbook correlation this wide leaves nothing for an estimate to add


@dataclass(frozen=True)
class Remark:
    """Something that the evaluator should know of a compound's record."""

    text: str


@dataclass(frozen=True)
class Evaluation:
    compound: PureCompound
    remarks: tuple[Remark, ...]
    of_sets: tuple[object, ...] = ()  # ScreenedPoints, Outcome and Finding records


def evaluate(
    identity: Identity,
    sets: Sequence[DataSet],
    handbook_constants: Sequence[Constant],
    handbook_correlations: Sequence[Correlation],
    overrides: Mapping[str, str],
    settings: CdataSettings,
    ends: Ends | None = None,
) -> Evaluation:
    """With no sets, the record is the handbook's, or else an estimate from Tb, Tc and Pc:

    >>> known = {"Tb": 353.2, "Tc": 562.0, "Pc": 4.9e6}
    >>> constants = [Constant(name, value, "handbook: CRC") for name, value in known.items()]
    >>> found = evaluate(Identity("benzene", "benzene"), (), constants, (), {}, CdataSettings())
    >>> found.compound.estimate("psat", np.array([353.2])).values.round().tolist()
    [101325.0]
    """
    constants = settle_constants(
        handbook_constants, handbook_correlations, sets, overrides, settings
    )
    checked = [checked_handbook(handbook_correlations, k, constants, settings) for k in FITTED]
    compound = PureCompound(identity, constants.held, overrides=overrides)
    records: list[object] = [Remark(text) for text in constants.remarks]
    # Vapor pressure comes first: it tells which densities are of the compressed liquid.
    for kind, rows in zip(FITTED, checked, strict=True):
        own = [each for each in sets if each.kind == kind.name]
        results = list(_correlated(compound, kind, own, ends, rows, settings))
        found = [each for each in results if isinstance(each, Correlation)]
        records += [each for each in results if not isinstance(each, Correlation)]
        compound = _with(compound, found)
        if kind.name == "psat":
            derived = {each.name: each for each in derived_constants(compound)}
            compound = replace(compound, constants={**compound.constants, **derived})
        widest = max((each.t_max_k - each.t_min_k for each in rows.correlations), default=0.0)
        if widest < WIDE_K and (estimate := last_resort(compound, kind)):
            compound = _with(compound, [estimate], first_rank=len(found))
        compound, jumps = covered(compound, kind.name)
        records += [Remark(f"The {kind.title} {each}: {WIDENED}.") for each in jumps]
    return Evaluation(
        compound,
        tuple(dict.fromkeys(each for each in records if isinstance(each, Remark))),
        tuple(each for each in records if not isinstance(each, Remark)),
    )


def _correlated(
    compound: PureCompound,
    kind: FittedProperty,
    sets: Sequence[DataSet],
    ends: Ends | None,
    rows: Rows,
    settings: CdataSettings,
) -> Iterator[object]:
    """One property's correlations in look-up order, with remarks, and what became of each set."""
    is_psat = kind.name == "psat"
    estimate = last_resort(compound, kind) if is_psat and (ends or rows.correlations) else None
    witnesses = [_witness(estimate, rows.t)] if estimate else []
    handbook = weighed(rows, witnesses, settings)
    rival = replace(compound, correlations=tuple(handbook))
    sample = gather(sets, compound, settings) if sets else None
    if is_psat:
        yield from entered_equation(compound, settings)
    if is_psat and ends:
        expected = _with(rival, [estimate] if estimate else [])
        sample = with_ends(sample, ends, expected, settings)
    if sample is None:
        yield from handbook
        return

    trust, found = _fitted(compound, kind, sample, settings)
    yield from _unmet_choices(found, compound, kind)
    source = chosen_source(compound.overrides, kind)
    if handbook and source != "handbook" and (bank := witness_of_bank(found, rows, settings)):
        handbook = weighed(rows, [*witnesses, bank], settings)
        rival = replace(compound, correlations=tuple(handbook))
    fits, disputes = placed(found, rival, source, settings)
    yield from (Remark(f"The fit to the bank's {kind.title} {each}.") for each in disputes)
    # A fit that is preferred nowhere goes behind the handbook.
    yield from sorted([*fits, *handbook], key=lambda each: each.preferred_k == ())
    if sets:
        fitted = replace(compound, correlations=tuple(fits))
        yield from verdicts(sets, sample, trust, fitted, rival, settings)


def _fitted(
    compound: PureCompound, kind: FittedProperty, sample: Sample, settings: CdataSettings
) -> tuple[Floats, list[RegionFit]]:
    """Each point's trust, and the fit of each region."""
    known = {name: each.value for name, each in compound.constants.items()}
    if compound.identity.molar_mass:
        known["M"] = compound.identity.molar_mass
    trust, rows = np.zeros(sample.t.shape), sample.barred == ""
    if not rows.any():
        return trust, []
    trust[rows] = screen(sample.take(rows), kind, known, settings)
    equations = chosen_equations(compound.overrides, kind)
    return trust, list(correlate(sample, trust, kind, known, equations, settings))


def _unmet_choices(
    found: Sequence[RegionFit], compound: PureCompound, kind: FittedProperty
) -> Iterator[Remark]:
    chosen = chosen_equations(compound.overrides, kind)
    for fit in (each.correlation for each in found):
        if (wanted := chosen.get(fit.region or 0, fit.equation)) != fit.equation:
            yield Remark(
                f"The evaluator's {wanted} equation cannot be fitted in {kind.title} region "
                f"{fit.region}: it needs more points, the critical constants or another range. "
                f"The {fit.equation} equation stands in."
            )


def _witness(estimate: Correlation, t: Floats) -> tuple[Floats, Floats]:
    values = np.where(estimate.outside(t) == 0, estimate(t), np.nan)
    return np.log(values), estimate.uncertainty_within(t)


def _with(compound: PureCompound, more: Sequence[Correlation], first_rank: int = 0) -> PureCompound:
    ranked = (replace(each, rank=rank) for rank, each in enumerate(more, first_rank))
    return replace(compound, correlations=(*compound.correlations, *ranked))
