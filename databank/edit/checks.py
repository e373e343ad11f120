"""The edit checks of one compound's or one binary's sets. Flagged points are kept, not fitted."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from databank.pure.compound import Identity
from databank.records import DataSet, Finding, Points
from databank.settings.pure import EditSettings


def edit(
    sets: Sequence[DataSet], components: Sequence[tuple[Identity, ...]], settings: EditSettings
) -> Iterator[Points | Finding]:
    """Each set's points with their flags, and a finding for each flag."""
    for each in sets:
        points = each.points
        slips = {
            "the temperature is impossible": (points.t_k <= 0)
            | (points.t_k > settings.max_temperature),
            "the pressure is not positive": points.p_pa <= 0,
            "x1 lies outside 0 to 1": (points.x1 < 0) | (points.x1 > 1),
            "y1 lies outside 0 to 1": (points.y1 < 0) | (points.y1 > 1),
        }
        flag, usable = points.flag.copy(), points.usable.copy()
        for text, found in slips.items():
            for no in points.point_no[found & usable].tolist():
                flag[no - 1], usable[no - 1] = text, False
                yield Finding(each.set_id, no, "outlier", f"point {no}: {text}")
        yield replace(points, flag=flag, usable=usable)
