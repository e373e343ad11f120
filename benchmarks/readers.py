"""What the ThermoML reader finds in archives, and what reading costs beside bare lxml.

python -m benchmarks.readers [ARCHIVE...]
"""

import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
from lxml import etree

from databank.formats.records import Hints, Reading
from databank.formats.sources import read, sources

ARCHIVES = Path(__file__).parents[2] / "shared" / "thermoml"
CURVE, INNER = 4, 5  # points


def counts_of(archive: Path) -> Counter[str]:
    counts: Counter[str] = Counter()
    parsing = reading = 0.0
    for source in sources([archive]):
        if source.passed_over:
            continue
        start = time.process_time()
        n_blocks = len(etree.fromstring(source.content).findall("{*}PureOrMixtureData"))
        parsed = time.process_time()
        found = read(source, Hints())
        parsing, reading = parsing + parsed - start, reading + time.process_time() - parsed
        counts.update({"files": 1, "blocks": n_blocks})
        counts.update(_accounts(found, n_blocks))
    counts["CPU seconds, bare lxml"] = round(parsing)
    counts["CPU seconds, the reader"] = round(reading)
    return counts


def _accounts(found: Reading, n_blocks: int) -> Counter[str]:
    taken = {
        place.split()[0] for each in found.sets for row in each.rows for place in row.split(", ")
    }
    skipped = {each.label for each in found.skipped if each.label.startswith("#")} - taken
    counts = Counter(
        {
            "blocks in sets": len(taken),
            "blocks skipped, with a reason": len(skipped),
            "blocks not accounted for": n_blocks - len(taken) - len(skipped),
            "sets": len(found.sets),
        }
    )
    for each in found.sets:
        names = set(each.columns)
        if each.kind == "vle" and not names >= {"t", "p"}:
            counts["VLE sets with no T or no P"] += 1
        elif each.kind in ("vle", "he", "ve") and len(each.rows) >= CURVE:
            counts[f"{each.kind.upper()} curves of {CURVE} or more points"] += 1
            if names >= {"x", "y"}:
                x, y = each.columns["x"].numbers(), each.columns["y"].numbers()
                n_inner = np.count_nonzero((x > 0) & (x < 1) & np.isfinite(y))
                counts[f"VLE curves with y at {INNER} or more inner points"] += int(
                    n_inner >= INNER
                )
    return counts


def main() -> None:
    archives = [Path(each) for each in sys.argv[1:]] or sorted(ARCHIVES.glob("*.tar.xz"))
    columns = [counts_of(each) for each in archives]
    print("| | " + " | ".join(each.name for each in archives) + " |")
    print("|---|" + "--:|" * len(archives))
    for name in sorted({name for counts in columns for name in counts}, key=str.lower):
        print(f"| {name} | " + " | ".join(f"{counts[name]:,}" for counts in columns) + " |")


if __name__ == "__main__":
    main()
