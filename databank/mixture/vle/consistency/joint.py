"""Our own two tests, from the joint fit of P and y: its misfit, and the scatter of P."""

from collections.abc import Iterator

import numpy as np

from databank.mixture.records import TestResult
from databank.mixture.vle.assess.joint_fit import JointFit
from databank.mixture.vle.consistency.evidence import verdict_of

BENT = 2.0  # times its limit: past this scatter, a close fit only shows that the curve can bend


def joint_tests(joint: JointFit) -> Iterator[dict[str, TestResult]]:
    limit, x1, y1 = joint.limits.joint_limit, joint.model.held.x1, joint.linear.state.y1
    (_, misfit), (scatter, usual) = joint.as_sound, joint.scatter
    n_outliers = joint.layout.count(~joint.keep)
    for i, (case, rows) in enumerate(
        zip(joint.model.batch.cases, joint.layout.slices(), strict=True)
    ):
        less = f", less {n_outliers[i]} outlying," if n_outliers[i] else ""
        quantities = "P and y" if joint.n_data[1, i] else "P"
        details = {
            "points": joint.n_data[0, i],
            "scatter": joint.scales[:, i].max(),
            "span": np.ptp(x1[rows]),
            "y_weight": np.median(y1[rows] * (1 - y1[rows])),
            "psat_shares": np.median(case.points.psat / case.points.p, axis=1),
            "psat_uncertainties": joint.psat_sigma[:, i],
        }
        text = (
            f"One GE curve gives {quantities} of the points{less} within {misfit[i]:.1f} times "
            "the usual errors of measurement."
        )
        verdict, ratio = verdict_of(misfit[i] <= limit), scatter[i] / usual[i]
        if verdict == "pass" and ratio > BENT * limit:
            verdict = "undecided"
            text += " But it may only be following their scatter."
        of_scatter = (
            f"The points{less} scatter by {scatter[i]:.2%} in P about a smooth curve; the usual "
            f"errors would give {usual[i]:.2%}."
        )
        yield {
            "joint_fit": TestResult(
                case.set_id,
                "joint_fit",
                misfit[i],
                limit,
                verdict,
                text,
                details,
            ),
            "scatter": TestResult(
                case.set_id,
                "scatter",
                100 * scatter[i],
                100 * limit * usual[i],
                verdict_of(scatter[i] <= limit * usual[i]),
                of_scatter,
                {"ratio": ratio},
            ),
        }
