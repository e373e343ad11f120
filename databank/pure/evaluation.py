"""One compound's constants, vapor pressure and liquid density: from its sets to its record."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from databank.pure.compound import Constant, Correlation, Identity, PureCompound
from databank.pure.correlate.correlating import RegionFit, correlate
from databank.pure.correlate.jumps import covered
from databank.pure.correlate.precedence import Precedence, precedence
from databank.pure.correlate.regions import FITTED, FittedProperty
from databank.pure.equations.corresponding_states import last_resort
from databank.pure.molecule.constants import derived_constants, settle_constants
from databank.pure.overrides import chosen_equations, chosen_source
from databank.pure.screen.handbook_checks import checked_handbook
from databank.pure.screen.sample import gather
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
) -> Evaluation:
    constants = settle_constants(
        handbook_constants, handbook_correlations, sets, overrides, settings
    )
    checked = [checked_handbook(handbook_correlations, k, constants, settings) for k in FITTED]
    compound = PureCompound(identity, constants.held, overrides=overrides)
    records: list[object] = [Remark(text) for text in constants.remarks]
    # Vapor pressure comes first: it tells which densities are of the compressed liquid.
    for kind, handbook in zip(FITTED, checked, strict=True):
        own = [each for each in sets if each.kind == kind.name]
        results = list(_fitted(compound, kind, own, handbook, settings)) if own else []
        fits = [each for each in results if isinstance(each, Correlation)]
        records += [each for each in results if not isinstance(each, Correlation)]
        # A fit that is preferred nowhere goes behind the handbook.
        compound = _with(compound, sorted([*fits, *handbook], key=lambda c: c.preferred_k == ()))
        derived = {each.name: each for each in derived_constants(compound)}
        compound = replace(compound, constants={**compound.constants, **derived})
        widest = max((each.t_max_k - each.t_min_k for each in handbook), default=0.0)
        if widest < WIDE_K and (estimate := last_resort(compound, kind)):
            compound = _with(compound, [estimate], first_rank=len(fits) + len(handbook))
        compound, jumps = covered(compound, kind.name)
        records += [Remark(f"The {kind.title} {each}: {WIDENED}.") for each in jumps]
    return Evaluation(
        compound,
        tuple(dict.fromkeys(each for each in records if isinstance(each, Remark))),
        tuple(each for each in records if not isinstance(each, Remark)),
    )


def _fitted(
    compound: PureCompound,
    kind: FittedProperty,
    sets: Sequence[DataSet],
    handbook: Sequence[Correlation],
    settings: CdataSettings,
) -> Iterator[object]:
    """The correlations of one property's sets, and what became of each set."""
    known = {name: each.value for name, each in compound.constants.items()}
    if compound.identity.molar_mass:
        known["M"] = compound.identity.molar_mass
    sample = gather(sets, compound, settings)
    trust, rows = np.zeros(sample.t.shape), sample.barred == ""
    if rows.any():
        trust[rows] = screen(sample.take(rows), kind, known, settings)
    equations = chosen_equations(compound.overrides, kind)
    rival = replace(compound, correlations=tuple(handbook))
    source = chosen_source(compound.overrides, kind)
    fits = []
    rules: dict[tuple[float, ...], Precedence] = {}  # regions often share one fit
    for found in correlate(sample, trust, kind, known, equations, settings):
        fit = found.correlation
        if equations.get(fit.region or 0, fit.equation) != fit.equation:
            yield Remark(
                f"The evaluator's {equations[fit.region or 0]} equation cannot be fitted in "
                f"{kind.title} region {fit.region}: it needs more points, the critical "
                f"constants or another range. The {fit.equation} equation stands in."
            )
        curve = (fit.t_min_k, fit.t_max_k, *fit.constants.values())
        rule = rules[curve] = rules.get(curve) or precedence(found, rival, source, settings)
        fit = replace(_credited(found, sets), preferred_k=rule.preferred_k)
        if rule.where_it_wins:
            fit = replace(fit, source=f"{fit.source}; {rule.where_it_wins}")
        for winner, apart in (("fit", rule.where_it_wins), ("handbook", rule.where_it_loses)):
            if apart:
                yield Remark(
                    f"The fit to the bank's {kind.title} lies {apart}; "
                    f"the {winner} is preferred there."
                )
        fits.append(fit)
    yield from fits
    yield from verdicts(
        sets, sample, trust, replace(compound, correlations=tuple(fits)), rival, settings
    )


def _credited(found: RegionFit, sets: Sequence[DataSet]) -> Correlation:
    fit, used = found.correlation, {sets[no].mrl for no in set(found.used.set_no.tolist())}
    points, papers = len(found.used.t), len(used)
    return replace(
        fit,
        source=f"bank: region {fit.region}, fitted to {points} point{'s' * (points > 1)} "
        f"from {papers} paper{'s' * (papers > 1)}",
        used_mrl=tuple(sorted(used)),
        not_used_mrl=tuple(sorted({each.mrl for each in sets} - used)),
    )


def _with(compound: PureCompound, more: Sequence[Correlation], first_rank: int = 0) -> PureCompound:
    ranked = (replace(each, rank=rank) for rank, each in enumerate(more, first_rank))
    return replace(compound, correlations=(*compound.correlations, *ranked))
