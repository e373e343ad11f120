"""How much of a result is the vapor model's: Table 6 and section 5.3 of Smith et al. 1982."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import MixtureSet, VaporTrial
from databank.mixture.vle.assess.gibbs_duhem import trial_results
from databank.mixture.vle.matching import ACID_ROW, LAST_ROW, raoult_y1
from databank.mixture.vle.prepare.batch import VleBatch, VleCase
from databank.numerics.arrays import Floats
from databank.pure.molecule.chemical_class import class_of
from databank.records import Finding
from databank.settings import Settings
from databank.vapor.bubble_point import PureLiquids
from databank.vapor.interface import Vapor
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
    cases = [each for case in batch.cases for each in _cases(case, settings)]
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


def _cases(case: VleCase, settings: Settings) -> Iterator[tuple[str, VleCase]]:
    data, points, limits = case.data, case.points, settings.vapor
    assert data.match
    # The evaluator's own choice stands, and an acid's dimers have only one equation.
    if data.match.table_row in (None, ACID_ROW):
        return
    if _is_last_resort(data):
        if points.p.max() >= limits.trial_pressure:
            yield data.match.vapor_model, case
        return
    if max(points.p.max(), points.psat.max()) < limits.trial_pressure:
        return

    y1 = np.where(np.isnan(points.y1), raoult_y1(points.x1, points.psat), points.y1)

    def ln_correction(vapor: Vapor) -> Floats:
        return vapor.ln_phi(points.p, y1) - vapor.ln_phi_pure(points.psat)

    # A k12 belongs to the equation that it was fitted with.
    general = {name: value for name, value in data.binary_overrides.items() if name != "k12"}
    path, others, corrections = _path(case, y1), {}, [ln_correction(case.vapor)]
    for model in _suitable(data, path):
        with suppress(NotEvaluable):
            vapor = build_vapor(model, data.components, general, points.t)
            if np.isfinite(found := ln_correction(vapor)).all():
                others[model] = vapor
                corrections.append(found)
    if others and (path == "A" or np.ptp(corrections, axis=0).max() >= limits.trial_spread):
        yield data.match.vapor_model, case
        for model, vapor in others.items():
            fugacity = PureLiquids(vapor, points.psat, points.volume).fugacity(points.p)
            yield model, replace(case, vapor=vapor, points=replace(points, fugacity=fugacity))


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
