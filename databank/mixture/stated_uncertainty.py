"""Are a set's residuals as small as its stated uncertainties claim? The test is ours.

Only scatter can be tested in one set, so a pass does not confirm the claim.
"""

from collections.abc import Mapping

from databank.mixture.records import MixtureSet, TestResult
from databank.records import Finding

TEST = "stated_uncertainty"
WHOSE = {"authors": "the authors'", "compiler": "the compiler's", None: "the stated"}


def allowed(limit: float, freedom: float) -> float:
    """The limit on the ratio is wider for few points, whose scatter is itself uncertain."""
    return float(limit * (1 + 2 / freedom) ** 0.5)


def no_claim(data: MixtureSet) -> tuple[TestResult, list[Finding]]:
    return TestResult.not_applicable(data.set_id, TEST, "No uncertainty is stated."), []


def judged_claim(
    data: MixtureSet, quantity: str, ratio: float, limit: float, details: Mapping[str, float | None]
) -> tuple[TestResult, list[Finding]]:
    """`ratio` is the RMS residual in stated uncertainties. Nobody is blamed for a compiler's."""
    whose = WHOSE[data.uncertainty_by]
    text = f"{quantity} scatters {ratio:.1f} times as much as {whose} uncertainties allow"
    if ratio <= limit:
        return TestResult(data.set_id, TEST, ratio, limit, "pass", f"{text}.", details), []
    if data.uncertainty_by == "compiler":
        text += ". They are not the authors' claim."
        return TestResult(data.set_id, TEST, ratio, limit, "undecided", text, details), []
    finding = Finding(data.set_id, None, "understated_uncertainty", text)
    return TestResult(data.set_id, TEST, ratio, limit, "fail", f"{text}.", details), [finding]
