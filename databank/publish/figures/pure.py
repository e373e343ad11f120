"""A compound's residuals, with one symbol for each MRL number (Smith et al. 1982, section 4)."""

from collections.abc import Iterator

from databank.publish import wording
from databank.publish.description import Figure
from databank.publish.dossier import Dossier
from databank.publish.figures.series import by_document, points_of, residuals, with_points
from databank.publish.notation import join
from databank.publish.presentation import Presentation
from databank.publish.tables.measured import temperatures
from databank.publish.tables.pure import PROPERTIES
from databank.records import DataSet

UNITS = {"percent": "in per cent", "rmsd": "in multiples of its RMSD"}


def residual_figures(dossier: Dossier[DataSet], shown: Presentation) -> Iterator[Figure]:
    for name in PROPERTIES:
        groups = list(by_document([s for s in dossier.sets if s.entry.kind == name and s.screened]))
        symbol = shown.measured(name).symbol
        for number, group in enumerate(groups, 1):
            percent, multiples = [], []
            for file, mark in group:
                assert file.screened
                label, t = f"MRL {file.entry.mrl}", temperatures(file.data.points, shown)
                percent.append(points_of(file, label, t, file.screened.deviation_percent, mark))
                multiples.append(points_of(file, label, t, file.screened.deviation_rmsd, mark))
            relative = join("100 δ", symbol, "/", symbol)
            panels = with_points(
                residuals("percent", shown.t.title, relative, percent, in_x1=False),
                residuals("rmsd", shown.t.title, "deviation/RMSD", multiples, in_x1=False),
            )
            caption = (
                f"{wording.capitalised(wording.KINDS[name])} of {dossier.components[0].name}"
                + (f", part {number} of {len(groups)}" if len(groups) > 1 else "")
                + ": deviations from the correlation, measured − calculated, "
                + " and ".join(UNITS[each.name] for each in panels)
                + ". Open symbols are points not used; a point on the frame lies beyond it."
            )
            if panels:
                yield Figure(
                    f"{name.replace('_', '-')}-{number}", caption, panels, shared_legend=True
                )
