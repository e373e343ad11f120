"""A stage whose results change must have its `version` raised, or users' banks stay wrong.

This is the one test of stored output. It says that a number has moved, not which value is right.
After raising the version, record the results again:

    python -m tests.test_method_versions

Add `--unreleased` where the version was already raised since the last release.
"""

import json
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from benchmarks.reference import make_bank, results_of
from databank.pipelines.line import STAGES

RECORD = Path(__file__).with_name("method_versions.json")
# Another BLAS rounds differently, so a fit may stop a step sooner or later.
TOLERANCE = 1e-3
NOISE = 1e-9  # of what is zero but for rounding; a molar volume is 1e-7 or more
# The edit checks and the handbook's entries hold text and counts that are no method's results.
NOT_RESULTS = ("_id", ".position", ".stage", "handbook_entries.", "handbook_editions.")


def summary(bank, stage):
    """For each quantity: its count, and its sum, and that of its sizes. Words are counted."""
    found = {}
    for name, by_owner in results_of(bank, stage).items():
        if any(each in name for each in NOT_RESULTS):
            continue
        values = [value for own in by_owner.values() for value in own if value is not None]
        found |= {f"{name} = {w}": [n] for w, n in Counter(values).items() if isinstance(w, str)}
        if numbers := [each for each in values if isinstance(each, float)]:
            sums = np.sum(numbers), np.abs(numbers).sum()
            found[name] = [len(numbers), *(float(f"{each:.6g}") for each in sums)]
    return found


def changes(old, new):
    def same(a, b):
        margin = TOLERANCE * a[-1] + NOISE
        return a[0] == b[0] and a[1:] == pytest.approx(b[1:], abs=margin)

    names = sorted(old.keys() | new.keys())
    return [name for name in names if not same(old.get(name, [0]), new.get(name, [0]))]


def unannounced(recorded, found):
    """What has changed in the first such stage, if neither it nor one before it has a new version.

    A new version makes every later stage stale too.
    """
    for name, stage in STAGES.items():
        if stage.version != recorded[name]["version"]:
            break
        if changed := changes(recorded[name]["results"], found[name]):
            return f"raise the version of the {name} stage, as these changed: {', '.join(changed)}"
    return None


def evaluated(folder):
    with make_bank(Path(folder, "bank.sqlite")) as bank:
        return {name: summary(bank, name) for name in STAGES}


def test_no_stage_changes_its_results_under_the_same_version(tmp_path):
    recorded = json.loads(RECORD.read_text(encoding="utf-8"))
    versions = {name: each["version"] for name, each in recorded.items()}
    assert versions == {name: each.version for name, each in STAGES.items()}, __doc__
    assert unannounced(recorded, evaluated(tmp_path)) is None, __doc__


def record(*, unreleased):
    with tempfile.TemporaryDirectory() as folder:
        found = evaluated(folder)
    if not unreleased and (why := unannounced(json.loads(RECORD.read_text("utf-8")), found)):
        sys.exit(why)
    stages = {name: {"version": STAGES[name].version, "results": found[name]} for name in found}
    text = json.dumps(stages, sort_keys=True, ensure_ascii=False)
    RECORD.write_text(text.replace("], ", "],\n").replace(": {", ": {\n") + "\n", encoding="utf-8")


if __name__ == "__main__":
    record(unreleased="--unreleased" in sys.argv)
