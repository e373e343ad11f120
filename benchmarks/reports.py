"""CPU seconds of the PDF of a binary with 400 sets: `python -m benchmarks.reports BANK`.

The bank's binary with most sets is taken. If it has fewer than 400, its rated sets are repeated
until it has, so that the report has as much to tabulate and draw.
"""

import sys
import tempfile
import time
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path

from databank import Bank
from databank.publish.binary_report import binary_report
from databank.publish.report_data import load_binary
from databank.publish.writers.pdf import write_pdf

SETS = 400
LARGEST = """
    SELECT MIN(set_id) AS set_id, COUNT(*) AS n FROM v_sets
    WHERE name2 IS NOT NULL GROUP BY system_id ORDER BY n DESC LIMIT 1"""


def main(location: str) -> None:
    with Bank(location, read_only=True) as bank, tempfile.TemporaryDirectory() as folder:
        set_id = bank._select(LARGEST)[0]["set_id"]
        (row,) = bank._select(f"SELECT name1, name2 FROM v_sets WHERE set_id = {set_id}")
        start = time.process_time()
        with bank._edition(system=list(row.values())) as edition:
            assert edition.chosen.subject
            subject = load_binary(edition.connection, edition.chosen, edition.chosen.subject)
        rated = cycle(each for each in subject.sets if each.entry.rating)
        more = list(islice(rated, max(0, SETS - len(subject.sets))))
        entries = [*subject.entries, *(each.entry for each in more)]
        subject = replace(subject, sets=[*subject.sets, *more], entries=entries)
        loaded = time.process_time()
        report = binary_report(subject, edition.shown, edition.stamp)
        composed = time.process_time()
        for each in filter(None, (report, report.supplement)):
            write_pdf(each, Path(folder) / f"{each.name}.pdf")
        end = time.process_time()
    print(f"{report.title}: {len(entries)} sets, of which {len(more)} are repeated")
    print(f"loading {loaded - start:.1f} s, composing {composed - loaded:.1f} s,", end=" ")
    print(f"drawing and typesetting {end - composed:.1f} s: {end - start:.1f} s in all")


if __name__ == "__main__":
    main(sys.argv[1])
