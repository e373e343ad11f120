"""How much of a result is the vapor model's: Table 6 and section 5.3 of Smith et al. 1982."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import MixtureSet, VaporTrial
from databank.mixture.vle.assess.gibbs_duhem import trial_results
from databank.mixture.vle.matching import ACID_ROW, LAST_ROW, raoult_y1
from databank.mixture.vle.prepare.batch import VleBatch, VleCase, VlePoints
from databank.numerics.arrays import Floats, Ragged
from databank.pure.molecule.chemical_class import class_of
from databank.records import Finding
from databank.settings import Settings
from databank.vapor.bubble_point import poynting_factor
from databank.vapor.interface import Vapor, Vapors
from databank.vapor.models import build_vapor
from databank.vapor.pair import own_constants
from databank.vapor.sequence import BWR, CHUEH, LU, PENG, RESCUE, RK, STARLING, TSONOPOULOS, switch

# Ours: the equations that need no constants of a compound's own, and that suit each path.
SUITABLE = {"A": (PENG, RK), "B": (TSONOPOULOS, "hayden-oconnell")}
# Han and Starling's generalized constants were fitted to hydrocarbons.
SUITABLE_IF_NONPOLAR = {"A": (STARLING,), "B": (PENG,)}
# These join in where both compounds have constants for the first of them.
SUITABLE_WITH_CONSTANTS = ((BWR,), (CHUEH, LU))


def vapor_trials(batch: VleBatch, settings: Settings) -> dict[int, list[VaporTrial]]:
    """Each set under every suitable equation, where these differ. The matched one comes first."""
    trials: dict[int, list[VaporTrial]] = defaultdict(list)
    cases = list(_cases(batch.cases, settings))
    if not cases:
        return {}
    results = trial_results(VleBatch.of([case for _, case in cases]), settings)
    for (model, case), (ge, tests) in zip(cases, results, strict=True):
        statistics = {name: each.statistic for name, each in tests.items()}
        verdicts = {name: each.verdict for name, each in tests.items()}
        found = trials[case.data.set_id]
        found.append(VaporTrial(case.data.set_id, model, tuple(ge.tolist()), statistics, verdicts))
        if _is_last_resort(case.data):
            found.append(_out_of_reach(found[0]))
    return dict(trials)


def sensitive_tests(trials: Sequence[VaporTrial]) -> set[str]:
    """Those that pass under one equation and fail under another, or fail under a last resort."""
    if not trials:
        return set()
    turning = {"fail"} if any(map(_is_out_of_reach, trials)) else {"pass", "fail"}
    return {
        test
        for test in trials[0].verdicts
        if turning <= {each.verdicts.get(test) for each in trials}
    }


def sensitivity_finding(trials: Sequence[VaporTrial]) -> Finding:
    def under(test: str, verdict: str) -> str:
        return ", ".join(each.vapor_model for each in trials if each.verdicts[test] == verdict)

    tests = sorted(sensitive_tests(trials))
    if any(map(_is_out_of_reach, trials)):
        said = (
            f"No suitable equation of state serves this set, and under {trials[0].vapor_model}, a "
            f"last resort, it fails: {', '.join(tests)}."
        )
    else:
        turns = (
            f"{t} passes under {under(t, 'pass')} and fails under {under(t, 'fail')}" for t in tests
        )
        said = f"The verdict turns on the equation of state: {'; '.join(turns)}."
        middle = np.array([each.ge_j_mol[4] for each in trials], dtype=float)
        if np.isfinite(middle).all():
            said += f" GE at x1 = 0.5 runs from {middle.min():.1f} to {middle.max():.1f} J/mol."
    cure = "Enter k12 or a measured B12, or force an equation, with `databank override`."
    message = f"{said} The data are not blamed. {cure}"
    return Finding(trials[0].set_id, None, "vapor_model_sensitive", message)


@dataclass(frozen=True)
class _Candidate:
    case: VleCase
    y1: Floats
    path: str
    vapors: Mapping[str, Vapor]  # by model; the matched one first


def _cases(cases: Sequence[VleCase], settings: Settings) -> Iterator[tuple[str, VleCase]]:
    limits, candidates = settings.vapor, []
    for case in cases:
        match, points = case.data.match, case.points
        assert match
        # The evaluator's own choice stands, and an acid's dimers have only one equation.
        if match.table_row in (None, ACID_ROW):
            continue
        if _is_last_resort(case.data):
            if points.p.max() >= limits.trial_pressure:
                yield match.vapor_model, case
        elif max(points.p.max(), points.psat.max()) >= limits.trial_pressure:
            candidates.append(_candidate(case, match.vapor_model))

    found = _corrections(candidates)
    for each in candidates:
        (matched, own, _), *others = ((model, *next(found)) for model in each.vapors)
        others = [other for other in others if np.isfinite(other[1]).all()]
        spread = np.ptp([own, *(correction for _, correction, _ in others)], axis=0).max()
        if others and (each.path == "A" or spread >= limits.trial_spread):
            yield matched, each.case
            for model, _, fugacity in others:
                points = replace(each.case.points, fugacity=fugacity)
                yield model, replace(each.case, vapor=each.vapors[model], points=points)


def _candidate(case: VleCase, matched: str) -> _Candidate:
    data, points = case.data, case.points
    y1 = np.where(np.isnan(points.y1), raoult_y1(points.x1, points.psat), points.y1)
    # A k12 belongs to the equation that it was fitted with.
    general = {name: value for name, value in data.binary_overrides.items() if name != "k12"}
    path, vapors = _path(case, y1), {matched: case.vapor}
    for model in _suitable(data, path):
        with suppress(NotEvaluable):
            vapors[model] = build_vapor(model, data.components, general, points.t)
    return _Candidate(case, y1, path, vapors)


def _corrections(candidates: Sequence[_Candidate]) -> Iterator[tuple[Floats, Floats]]:
    """Under each vapor of each candidate in turn: ln(φ/φsat), and the pure liquids' fugacities."""
    if not (repeated := [each for each in candidates for _ in each.vapors]):
        return
    vapors = Vapors.of([vapor for each in candidates for vapor in each.vapors.values()])
    points = VlePoints.join([each.case.points for each in repeated])
    y1 = np.concatenate([each.y1 for each in repeated])
    saturated = vapors.ln_phi_pure(points.psat)
    correction = vapors.ln_phi(points.p, y1) - saturated
    poynting = poynting_factor(points.volume, points.p, points.psat)
    fugacity = points.psat * np.exp(saturated) * poynting
    for rows in Ragged.of([len(each.y1) for each in repeated]).slices():
        yield correction[:, rows], fugacity[:, rows]


def _path(case: VleCase, y1: Floats) -> str:
    """A cubic that serves because path B had no vapor root counts as path A."""
    if case.data.match and str(case.data.match.table_row).endswith("A"):
        return "A"
    return switch(case.data.components, case.points.t, case.points.p, y1)[0]


def _suitable(data: MixtureSet, path: str) -> list[str]:
    compounds, match = data.components, data.match
    assert match
    models = list(SUITABLE.get(path, ()))
    if all(class_of(each) == "nonpolar" for each in compounds):
        models += SUITABLE_IF_NONPOLAR.get(path, ())
    for family in SUITABLE_WITH_CONSTANTS:
        if all(own_constants(each, family[0]) for each in compounds):
            models += family
    return [model for model in models if model != match.vapor_model]


def _is_last_resort(data: MixtureSet) -> bool:
    return data.match is not None and data.match.table_row in (RESCUE.number, LAST_ROW)


def _out_of_reach(matched: VaporTrial) -> VaporTrial:
    """The empty column of the equation that would have suited."""
    return VaporTrial(
        matched.set_id,
        PENG,
        (np.nan,) * len(matched.ge_j_mol),
        dict.fromkeys(matched.statistics),
        dict.fromkeys(matched.verdicts, "undecided"),
    )


def _is_out_of_reach(trial: VaporTrial) -> bool:
    return set(trial.verdicts.values()) == {"undecided"} and not any(trial.statistics.values())
