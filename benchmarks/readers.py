"""What the ThermoML reader finds in archives, and what `ingest` costs.

python -m benchmarks.readers [ARCHIVE...]
python -m benchmarks.readers --speed [ARCHIVE_OR_FOLDER]
"""

import argparse
import random
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
from lxml import etree

from databank import Bank
from databank.formats.records import Hints, Reading
from databank.formats.sources import read, sources

ARCHIVES = Path(__file__).parents[2] / "shared" / "thermoml"
CURVE, INNER = 4, 5  # points
TABLE_FILES = (500, 2000)
OF_TWO_LIQUIDS = re.compile(
    "fraction|Molality|ratio of|concentration|Liquid-liquid|Vapor or|consolute|Critical|Triple"
)


def counts_of(archive: Path) -> Counter[str]:
    counts: Counter[str] = Counter()
    for source in sources([archive]):
        if not source.passed_over:
            blocks = etree.fromstring(source.content).findall("{*}PureOrMixtureData")
            counts.update({"files": 1, "blocks": len(blocks)})
            counts.update(_accounts(read(source, Hints()), blocks))
    return counts


def _offered(block: etree._Element) -> str | None:
    """The kind that a block's names suggest, judged apart from the reader."""
    phases = [each.findtext("{*}ePhase") or "" for each in block.findall("{*}PhaseID")]
    name = block.findtext(".//{*}ePropName") or ""
    if len(block.findall("{*}Component")) != 2 or any("rystal" in each for each in phases):
        return None
    if name == "Activity coefficient":
        return "activity coefficients"
    if name.startswith("Azeotropic"):
        return "azeotropes"
    two_liquids = sum(each.startswith("Liquid") for each in phases) == 2
    return "two liquids" if two_liquids and OF_TWO_LIQUIDS.search(name) else None


def _accounts(found: Reading, blocks: list[etree._Element]) -> Counter[str]:
    places = {place for each in found.sets for row in each.rows for place in row.split(", ")}
    taken = Counter(place.split()[0] for place in places)
    skipped = {each.label for each in found.skipped if each.label.startswith("#")} - taken.keys()
    counts = Counter(
        {
            "blocks in sets": len(taken),
            "blocks skipped, with a reason": len(skipped),
            "blocks not accounted for": len(blocks) - len(taken) - len(skipped),
            "sets": len(found.sets),
        }
    )
    for position, block in enumerate(blocks, 1):
        if words := _offered(block):
            number = block.findtext("{*}nPureOrMixtureDataNumber") or position
            counts[f"rows on {words}"] += len(block.findall("{*}NumValues"))
            counts[f"rows on {words}, in sets"] += taken[f"#{number}"]
    for each in found.sets:
        names = set(each.columns)
        if each.kind == "vle" and not ("t" in names and names & {"p", "value"}):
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


def against_lxml(path: Path, folder: Path) -> None:
    """The whole command, from a cold start, on the unpacked files."""
    parsing = 0.0
    for source in sources([path]):
        if not source.passed_over:
            (folder / Path(source.name).name).write_bytes(source.content)
            start = time.process_time()
            etree.fromstring(source.content)
            parsing += time.process_time() - start
    command = ["ingest", folder, "--jobs", "1", "--db", folder / ".bank.sqlite"]
    subprocess.run(
        [sys.executable, "-m", "databank", *map(str, command)], capture_output=True, check=True
    )
    spent = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    print(f"bare lxml: {parsing:.1f} CPU s; ingest: {spent:.1f} s, {spent / parsing:.1f} times")


def one_paper(n_files: int, folder: Path) -> None:
    """Synthetic isotherms of one binary, all at the same compositions."""
    folder.mkdir()
    draw = random.Random(0).uniform
    for number in range(n_files):
        header = f"reference: Synthetic\ncomponents: ethanol + water\nT: {300 + number / 50} K\n"
        rows = (f"{x / 10},{draw(0.3, 0.9):.4f},{draw(20, 90):.2f}\n" for x in range(1, 10))
        (folder / f"{number}.csv").write_text("".join([header, "x1,y1,P/kPa\n", *rows]))
    with Bank(folder / ".bank.sqlite") as bank:
        start = time.process_time()
        bank.ingest(folder)
        spent = time.process_time() - start
    print(
        f"{n_files:,} tables of one paper: {spent:.1f} CPU s, {1e3 * spent / n_files:.1f} ms each"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archives", nargs="*", type=Path)
    parser.add_argument("--speed", action="store_true")
    options = parser.parse_args()
    if options.speed:
        with tempfile.TemporaryDirectory() as name:
            against_lxml((options.archives or [ARCHIVES / "mixtures.tar.xz"])[0], Path(name))
            for n_files in TABLE_FILES:
                one_paper(n_files, Path(name) / str(n_files))
        return
    archives = options.archives or sorted(ARCHIVES.glob("*.tar.xz"))
    columns = [counts_of(each) for each in archives]
    print("| | " + " | ".join(each.name for each in archives) + " |")
    print("|---|" + "--:|" * len(archives))
    for name in sorted({name for counts in columns for name in counts}, key=str.lower):
        print(f"| {name} | " + " | ".join(f"{counts[name]:,}" for counts in columns) + " |")


if __name__ == "__main__":
    main()
