"""The scatter of a VLE set's P and y against its stated uncertainties."""

from collections.abc import Iterator

import numpy as np

from databank.mixture.records import TestResult
from databank.mixture.stated_uncertainty import allowed, judged_claim, no_claim
from databank.mixture.vle.assess.joint_fit import JointFit
from databank.numerics.arrays import Floats
from databank.records import Finding

STATED = ("u_x1", "u_t_k", "u_p_pa", "u_y1")


def stated_uncertainty_tests(joint: JointFit) -> Iterator[tuple[TestResult, list[Finding]]]:
    """The RMS residual of P, and of y, over what the uncertainties of x, T, P and y give it."""
    batch, limit = joint.model.batch, joint.limits.stated_limit
    stated = np.hstack(
        [[getattr(c.data.points, name)[c.points.row] for name in STATED] for c in batch.cases]
    )
    ratios = _ratios(joint, stated)
    claims = batch.layout.count(stated > 0).sum(axis=0)
    for i, case in enumerate(batch.cases):
        if not claims[i]:
            yield no_claim(case.data)
            continue
        limits = [allowed(limit, freedom) for freedom in joint.spare[:, i]]
        worst = int((ratios[:, i] / limits).argmax())
        quantity = "y" if worst else "T" if case.isobaric else "P"
        details = {"p": ratios[0, i], "y": ratios[1, i] if joint.n_data[1, i] else None}
        yield judged_claim(case.data, quantity, ratios[worst, i], limits[worst], details)


def _ratios(joint: JointFit, stated: Floats) -> Floats:
    """For P and for y, (2, sets). A quantity with no stated uncertainty gets the usual error."""
    limits, linear, p = joint.limits, joint.linear, joint.model.batch.points.p
    usual = np.array([[limits.sigma_x], [limits.sigma_t], [0], [limits.sigma_y]]) + 0 * p
    usual[2] = np.hypot(limits.sigma_ln_p * p, limits.sigma_p)
    u_x, u_t, u_p, u_y = np.where(stated > 0, stated, usual)
    variance = np.array([u_p / p, u_y]) ** 2
    variance += (linear.errors.by_x * u_x) ** 2 + (linear.by_t * u_t) ** 2
    return np.sqrt(joint.layout.sum(np.nan_to_num(joint.residuals**2 / variance)) / joint.spare)
