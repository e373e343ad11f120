"""The letters, findings and reasons for no rating of the VLE sets in the archive."""

import json

from benchmarks.common import archive_bank, arguments, print_table
from databank.records import LETTERS

LOW_PRESSURE_PA = 300e3
SETS = """
    SELECT s.set_id, s.rating, s.reason, t.statistic AS point, t.details,
           (SELECT MAX(p_pa) FROM v_points p WHERE p.set_id = s.set_id) AS top
    FROM v_sets s LEFT JOIN v_tests t ON t.set_id = s.set_id AND t.test = 'point'
    WHERE s.kind = 'vle'"""
FINDINGS = """
    SELECT cause, COUNT(DISTINCT set_id) AS sets FROM v_findings JOIN v_sets USING (set_id)
    WHERE kind = 'vle' GROUP BY cause ORDER BY sets DESC"""


def main() -> None:
    with archive_bank(arguments(__doc__).parse_args().db) as bank:
        sets, findings = bank.sql(SETS), bank.sql(FINDINGS)
    rated = sets[sets["rating"].notna()]
    tested = rated[rated["point"].notna()]
    low = tested[tested["top"] < LOW_PRESSURE_PA]
    delta_p = low["details"].map(lambda text: json.loads(text)["mean_abs_relative_p"])
    groups = {
        "all rated": rated,
        "with a point test": tested,
        "untestable": rated[rated["point"].isna()],
        "below 300 kPa, mean δy under 0.004 and mean δP/P under 0.2 %": low[
            (low["point"] < 0.004) & (delta_p < 0.002)
        ],
        "below 300 kPa, mean δy over 0.02": low[low["point"] > 0.02],
    }
    print_table(
        ("sets", *LETTERS, "A or B"),
        (
            (
                name,
                *((each["rating"] == letter).sum() for letter in LETTERS),
                f"{(each['rating'] <= 'B').mean():.1%}",
            )
            for name, each in groups.items()
        ),
    )
    reasons = sets[sets["rating"].isna()]["reason"].str.split(":").str[0].value_counts()
    print_table(("not evaluated", "sets"), reasons.items())
    print_table(("finding", "sets"), ((f"`{cause}`", n) for cause, n in findings.to_numpy()))


if __name__ == "__main__":
    main()
