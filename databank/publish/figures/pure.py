"""A compound's residuals, with one symbol for each MRL number (Smith et al. 1982, section 4)."""

from collections.abc import Iterator

import numpy as np

from databank.numerics.arrays import Flags
from databank.publish import wording
from databank.publish.description import Figure
from databank.publish.figures.legend import by_document
from databank.publish.figures.series import points_of, residuals, with_points
from databank.publish.notation import join
from databank.publish.presentation import Presentation
from databank.publish.report_data import ReportData, SetFile
from databank.publish.tables.measured import temperatures
from databank.publish.tables.pure import PROPERTIES
from databank.pure.compound import PureCompound
from databank.records import DataSet

COMPRESSED_PA = 1e6  # ours: this far above saturation, a residual says nothing of the curve
UNITS = {"percent": "in per cent", "rmsd": "in multiples of its RMSD"}


def residual_figures(subject: ReportData[DataSet], shown: Presentation) -> Iterator[Figure]:
    for name in PROPERTIES:
        groups = list(by_document([s for s in subject.sets if s.entry.kind == name and s.screened]))
        symbol = shown.measured(name).symbol
        for number, group in enumerate(groups, 1):
            percent, multiples = [], []
            for file, mark in group:
                assert file.screened
                label, t = subject.cited(file.entry.mrl), temperatures(file.data.points, shown)
                t = np.where(_compressed(file, subject.compounds[0]), np.nan, t)
                percent.append(points_of(file, label, t, file.screened.deviation_percent, mark))
                multiples.append(points_of(file, label, t, file.screened.deviation_rmsd, mark))
            relative = join("100 δ", symbol, "/", symbol)
            panels = with_points(
                residuals("percent", shown.t.title, relative, percent, in_x1=False),
                residuals("rmsd", shown.t.title, "deviation/RMSD", multiples, in_x1=False),
            )
            caption = (
                f"{wording.capitalised(wording.KINDS[name])} of {subject.components[0].name}"
                + (f", part {number} of {len(groups)}" if len(groups) > 1 else "")
                + ": deviations from the correlation, measured − calculated, "
                + " and ".join(UNITS[each.name] for each in panels)
                + ". Open symbols are points not used; a point on the frame lies beyond it."
                + " The compressed liquid is not shown."
                * any(_compressed(f, subject.compounds[0]).any() for f, _ in group)
            )
            if panels:
                yield Figure(
                    f"{name.replace('_', '-')}-{number}", caption, panels, shared_legend=True
                )


def _compressed(file: SetFile[DataSet], compound: PureCompound) -> Flags:
    assert file.screened
    points = file.data.points
    saturation = np.nan_to_num(compound.estimate("psat", points.t_k).values)
    is_above = points.p_pa > saturation + COMPRESSED_PA
    return is_above & ~file.screened.used & (file.entry.kind == "liquid_density")
