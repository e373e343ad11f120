"""Our own two tests, from the joint fit of P and y: its misfit, and the scatter of P."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from databank.mixture.records import TestResult
from databank.mixture.vle.assess.error_budget import Signs
from databank.mixture.vle.assess.joint_fit import JointFit
from databank.mixture.vle.consistency.evidence import verdict_of
from databank.numerics.arrays import Floats


@dataclass(frozen=True)
class JointDetails:
    """The `details` of the test `joint_fit`."""

    points: int
    scatter: float  # of P or of y, whichever is worse, in the usual errors
    span: float  # of x1
    y_weight: float  # the median y1·y2
    psat_shares: Sequence[float]  # the median Ps/P
    psat_uncertainties: Sequence[float]
    psat_fault: float  # how far the points put a vapor pressure that matters from its value
    signs: Signs
    budget: Mapping[str, float]  # each sign's part of the set's expected error, judged alone

    @classmethod
    def read(cls, details: Mapping[str, Any]) -> Self:
        return cls(**{**details, "signs": Signs(**details["signs"])})

    def stored(self) -> dict[str, Any]:
        return {**vars(self), "signs": vars(self.signs)}


def joint_tests(
    joint: JointFit, signs: Sequence[Signs], wrong_psat: Floats
) -> Iterator[dict[str, TestResult]]:
    """`wrong_psat` is the shift of each ln Ps that is named as a fault, (2, sets)."""
    model, layout, limits = joint.model, joint.layout, joint.limits
    (_, misfit), (scatter, usual), limit = joint.as_sound, joint.scatter, limits.joint_limit
    n_outliers, x1 = layout.count(~joint.keep), model.held.x1
    span, own_scatter = layout.max(x1) - layout.min(x1), joint.scales.max(axis=0)
    psat_fault = np.abs(wrong_psat * (model.psat_shares >= limits.volatile_share)).max(axis=0)
    for i, case in enumerate(model.batch.cases):
        less = f", less {n_outliers[i]} outlying," if n_outliers[i] else ""
        details = JointDetails(
            points=int(joint.n_data[0, i]),
            scatter=own_scatter[i],
            span=span[i],
            y_weight=joint.y_weight[i],
            psat_shares=model.psat_shares[:, i].tolist(),
            psat_uncertainties=model.psat_sigma[:, i].tolist(),
            psat_fault=psat_fault[i],
            signs=signs[i],
            budget=signs[i].budget(limits),
        )
        text = (
            f"One GE curve gives {'P and y' if joint.n_data[1, i] else 'P'} of the points{less} "
            f"within {misfit[i]:.1f} times the usual errors of measurement."
        )
        verdict, ratio = verdict_of(misfit[i] <= limit), scatter[i] / usual[i]
        # So long a series can bend through a few points whatever they are.
        if verdict == "pass" and ratio > limits.bent_scatter * limit:
            verdict = "undecided"
            text += " But it may only be following their scatter."
        of_scatter = (
            f"The points{less} scatter by {scatter[i]:.2%} in P about a smooth curve; the usual "
            f"errors would give {usual[i]:.2%}."
        )
        yield {
            "joint_fit": TestResult(
                case.set_id, "joint_fit", misfit[i], limit, verdict, text, details.stored()
            ),
            "scatter": TestResult(
                case.set_id,
                "scatter",
                100 * scatter[i],
                100 * limit * usual[i],
                verdict_of(ratio <= limit),
                of_scatter,
                {"ratio": ratio},
            ),
        }
