"""rate: a letter from A to E with its reasons, or why there is none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from databank.mixture.excess.rating import rate_excess
from databank.mixture.records import Binary, MixtureSet
from databank.mixture.vle.rating import rate_vle
from databank.records import Outcome
from databank.settings import Settings
from databank.store.loading import load_binaries
from databank.store.schema import line
from pipelines.stage import Stage


def compute(binaries: Sequence[Binary], settings: Settings) -> Iterator[Outcome]:
    return (_outcome(data, settings) for binary in binaries for data in binary.sets)


def _outcome(data: MixtureSet, settings: Settings) -> Outcome:
    assert data.reduction
    if data.reduction.problem:
        return Outcome(data.set_id, "not_evaluated", None, data.reduction.problem)
    outcome = (rate_vle if data.kind == "vle" else rate_excess)(data, settings)
    if letter := data.overrides.get("rating"):
        reason = f"rated by the evaluator; the policy gives {outcome.rating}: {outcome.reason}"
        return replace(outcome, status="rated", rating=letter, reason=reason)
    return outcome


STAGE = Stage(
    name="rate",
    version=1,
    systems="binary",
    settings=("rating", "excess_rating"),
    load=partial(load_binaries, through="assess"),
    compute=compute,
    tables={Outcome: line.outcomes},
)
