"""rate: a letter from A to E with its reasons, or why there is none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from databank.kinds import KINDS, sections_of
from databank.mixture.rating import gross_faults, rated
from databank.mixture.records import Binary, MixtureSet
from databank.pipelines.stage import Stage
from databank.records import Outcome
from databank.settings import Settings
from databank.store.loading import load_binaries
from databank.store.schema import line


def compute(binaries: Sequence[Binary], settings: Settings) -> Iterator[Outcome]:
    return (_outcome(data, settings) for binary in binaries for data in binary.sets)


def _outcome(data: MixtureSet, settings: Settings) -> Outcome:
    assert data.reduction
    if data.reduction.problem:
        # A wrong unit can leave a table with nothing to reduce, and is then what must be said.
        if not data.conditions.problem and any(gross_faults(data.findings)):
            return rated(data.set_id, data.findings, [gross_faults])
        # What is left of a republished set is often too little, but that is not the cause.
        repeats = [f"republished: {f.message}" for f in data.findings if f.cause == "duplicate"]
        repeats = [] if data.conditions.problem else repeats
        left = [data.reduction.problem] if data.points.usable.any() or not repeats else []
        return Outcome(data.set_id, "not_evaluated", None, "; ".join(repeats + left))
    method = KINDS[data.kind].method
    assert method
    outcome = method.rate(data, settings)
    if letter := data.overrides.get("rating"):
        reason = f"rated by the evaluator; the policy gives {outcome.rating}: {outcome.reason}"
        return replace(outcome, status="rated", rating=letter, reason=reason)
    return outcome


STAGE = Stage(
    name="rate",
    version=2,
    systems="binary",
    settings=sections_of("rate"),
    load=partial(load_binaries, through="assess"),
    compute=compute,
    tables={Outcome: line.outcomes},
)
