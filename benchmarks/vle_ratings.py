"""The letters, findings and reasons for no rating of the VLE sets in the archive."""

from benchmarks.common import archive_bank, arguments, print_table
from databank.records import LETTERS

SETS = """
    SELECT s.rating, s.reason,
           (SELECT COUNT(*) FROM v_tests t WHERE t.set_id = s.set_id AND t.verdict = 'fail'
            AND t.test IN ('point', 'van_ness_direct', 'area')) AS failures,
           (SELECT statistic FROM v_tests t WHERE t.set_id = s.set_id AND t.test = 'point') AS point
    FROM v_sets s WHERE s.kind = 'vle'"""
FINDINGS = """
    SELECT cause, COUNT(DISTINCT set_id) AS sets FROM v_findings JOIN v_sets USING (set_id)
    WHERE kind = 'vle' GROUP BY cause ORDER BY sets DESC"""


def main() -> None:
    with archive_bank(arguments(__doc__).parse_args().db) as bank:
        sets, findings = bank.sql(SETS), bank.sql(FINDINGS)
    rated = sets[sets["rating"].notna()]
    groups = {
        "all rated": rated,
        "with a point test": rated[rated["point"].notna()],
        "failing the point, direct and area tests": rated[rated["failures"] == 3],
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
