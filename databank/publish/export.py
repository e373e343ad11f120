"""From a selection of the bank to files."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TypeVar

import sqlalchemy as sa

from databank.edit.conversion import Transcript
from databank.errors import InputError, UsageError
from databank.formats.records import Citation
from databank.mixture.simulator.span import Limits
from databank.publish import reports
from databank.publish.binary_report import binary_report
from databank.publish.citing import load_documents
from databank.publish.description import Figure, Report
from databank.publish.drawing import IMAGE_FORMATS, image, svg
from databank.publish.figures.comparison import comparison_figures
from databank.publish.figures.one_set import set_figure
from databank.publish.figures.pure import residual_figures
from databank.publish.flat import flat_sheets
from databank.publish.presentation import Presentation
from databank.publish.referee_report import referee_report
from databank.publish.report_data import load_binary, load_compound
from databank.publish.selection import Entry, Selection
from databank.publish.simulators.library import library_of
from databank.publish.simulators.writing import WRITERS as SIMULATORS
from databank.publish.simulators.writing import write_parameters
from databank.publish.stamp import Stamp
from databank.publish.writers.bibtex import write_bibtex
from databank.publish.writers.csv_files import write_csv
from databank.publish.writers.html import write_html
from databank.publish.writers.latex import write_latex
from databank.publish.writers.pdf import write_pdf
from databank.publish.writers.sheets import sheets_of
from databank.publish.writers.thermoml import write_thermoml
from databank.publish.writers.workbook import write_workbook
from databank.store.remarks import load_remarks
from databank.store.transcripts import load_transcripts

T = TypeVar("T")

# Ours: with more sets than this, and no system or compound named, only the index is a report.
MOST_SETS_REPORTED = 300
SYSTEMS_AT_ONCE = 500
Progress = Callable[[str, int, int | None], None]  # the step, how much is done, and of how much
Writer = Callable[[Report, Path], list[Path]]
# The suffix of a report's file, and its writer.
REPORT_WRITERS: dict[str, tuple[str, Writer]] = {
    "csv": ("", lambda report, path: write_csv(sheets_of(report), path)),
    "xlsx": (
        ".xlsx",
        lambda report, path: write_workbook(sheets_of(report, full_titles=True), path),
    ),
    "latex": (".tex", write_latex),
    "pdf": (".pdf", write_pdf),
    "html": (".html", write_html),
}
SHEETS = ("csv", "xlsx")  # these hold a report and its supplement together
FORMATS = (*REPORT_WRITERS, "thermoml", "bibtex")


@dataclass(frozen=True)
class Edition:
    """A selection of the bank, as it is to be printed. Its reports are made once."""

    connection: sa.Connection
    chosen: Selection
    shown: Presentation
    stamp: Stamp
    _made: list[Report] = field(default_factory=list, init=False)

    def write(
        self,
        form: str,
        out: Path,
        t: Limits | None = None,
        p: Limits | None = None,
        progress: Progress | None = None,
    ) -> list[Path]:
        """`t` or `p` is the range of a simulator's parameters."""
        if form in SIMULATORS:
            return write_parameters(
                form, library_of(self.connection, self.chosen, self.stamp, t, p), out
            )
        if form not in FORMATS:
            known = ", ".join((*FORMATS, *SIMULATORS))
            raise UsageError(f"{form!r} is no export format; choose from {known}")
        if t or p:
            raise UsageError(f"a range of T or P is for the formats {', '.join(SIMULATORS)}")
        out.mkdir(parents=True, exist_ok=True)
        if form == "bibtex":
            return write_bibtex(self._documents, self.stamp, out / "bibliography.bib")
        if form == "thermoml":
            return list(self._thermoml(out))
        paths = list(self._write_reports(form, out, progress or (lambda *_: None)))
        flat = flat_sheets(self.connection, self.chosen, self.stamp)
        if form == "csv":
            paths += write_csv(flat, out)
        elif form == "xlsx":
            paths += write_workbook(flat, out / "tables.xlsx")
        return paths

    def warnings(self, form: str) -> Iterator[str]:
        """Where an export is not all that its user might expect."""
        if self.stamp.stale:
            yield "some results are missing or out of date, as the export says: use `databank run`"
        if not self.chosen.entries:
            yield "no set meets the conditions"
        if form in REPORT_WRITERS and self._is_too_large:
            yield (
                f"with more than {MOST_SETS_REPORTED} sets, no system has a report of its own: "
                "choose one with --system or --compound"
            )
        if form in SIMULATORS and self.shown != Presentation():
            yield "--scale and --units do not apply: a simulator has its own units"
        if form == "thermoml" and self.shown != Presentation():
            yield "--scale and --units do not apply: ThermoML has its own units, and no scale"

    def reports(self, progress: Progress) -> list[Report]:
        """The index, unless one binary was asked for, and the systems' evaluations."""
        if self._made:
            return self._made
        chosen = self.chosen
        reported = [chosen.subject] if chosen.subject else list(chosen.by_system())
        if self._is_too_large:
            reported = []
        found = [self._report(each) for each in _counted(reported, "compose", progress)]
        if not (chosen.subject and self._is_binary(chosen.subject)):
            index = reports.index_report(chosen, self._documents, reported, self.shown, self.stamp)
            found.insert(0, index)
        self._made.extend(found)
        return found

    def write_referee_report(self, path: Path, set_ids: Collection[int]) -> None:
        """On these sets, with the others as the literature."""
        if path.suffix.lower() not in (".pdf", ".html"):
            raise UsageError(f"the report's name must end in .pdf or .html, unlike {path.name!r}")
        source = self.connection, self.chosen
        systems = {each.system_id: None for each in self.chosen.entries if each.set_id in set_ids}
        report = referee_report(
            [load_binary(*source, each, set_ids) for each in systems if self._is_binary(each)],
            [load_compound(*source, each) for each in systems if not self._is_binary(each)],
            set_ids,
            self.shown,
            self.stamp,
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        REPORT_WRITERS[path.suffix.lower()[1:]][1](report, path)

    def figures(self, *, one_set: bool = False) -> list[Figure]:
        """A binary's sets compared, a compound's residuals, or the figure of the only set."""
        assert self.chosen.subject
        source = self.connection, self.chosen, self.chosen.subject
        if not self._is_binary(self.chosen.subject):
            return list(residual_figures(load_compound(*source), self.shown))
        subject = load_binary(*source)
        if not one_set:
            return list(comparison_figures(subject, self.shown))
        drawn = (set_figure(each, self.shown, subject.settings) for each in subject.sets)
        return list(filter(None, drawn))

    def write_image(self, path: Path, *, one_set: bool) -> None:
        if (form := path.suffix.lower()[1:]) not in IMAGE_FORMATS:
            raise UsageError(
                f"the image's name must end in .png, .svg or .pdf, unlike {path.name!r}"
            )
        if not (figures := self.figures(one_set=one_set)):
            cure = "use `databank run`" if self.stamp.stale else "no chosen set has points to draw"
            raise InputError(f"there is nothing to plot: {cure}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(image(figures, form, footer=str(self.stamp)))

    @property
    def _is_too_large(self) -> bool:
        return not self.chosen.subject and len(self.chosen.entries) > MOST_SETS_REPORTED

    def _is_binary(self, system_id: int) -> bool:
        return len(self.chosen.systems[system_id].compounds) == 2

    def _write_reports(self, form: str, out: Path, progress: Progress) -> Iterator[Path]:
        (suffix, writer), found = REPORT_WRITERS[form], self.reports(progress)
        if form not in SHEETS:
            found = [part for each in found for part in (each, each.supplement) if part]
        if form in ("pdf", "html"):  # they will find the figures drawn
            for figure in _counted([f for each in found for f in each.figures], "draw", progress):
                svg(figure)
        for each in _counted(found, "write", progress):
            yield from writer(each, out / (each.name + suffix))

    def _report(self, system_id: int) -> Report:
        source = self.connection, self.chosen, system_id
        if self._is_binary(system_id):
            return binary_report(load_binary(*source), self.shown, self.stamp)
        return reports.compound_report(load_compound(*source), self.shown, self.stamp)

    @cached_property
    def _documents(self) -> Mapping[int, Citation]:
        return load_documents(self.connection, {each.mrl for each in self.chosen.entries})

    def _thermoml(self, out: Path) -> Iterator[Path]:
        systems = list(self.chosen.by_system())
        transcripts = {
            each.set_id: each
            for start in range(0, len(systems), SYSTEMS_AT_ONCE)
            for system in load_transcripts(
                self.connection, systems[start : start + SYSTEMS_AT_ONCE]
            )
            for each in system.sets
        }
        identities = {c.key: c for each in systems for c in self.chosen.systems[each].compounds}
        held: dict[int, list[tuple[Entry, Transcript]]] = defaultdict(list)
        for entry in self.chosen.entries:
            held[entry.mrl].append((entry, transcripts[entry.set_id]))
        for mrl, sets in held.items():
            path = out / f"mrl-{mrl}.xml"
            remarks = load_remarks(self.connection, [entry.set_id for entry, _ in sets])
            cited = self._documents[mrl]
            yield from write_thermoml(cited, sets, identities, self.stamp, path, remarks)


def _counted(items: Sequence[T], step: str, progress: Progress) -> Iterator[T]:
    for done, each in enumerate(items):
        progress(step, done, len(items))
        yield each
    progress(step, len(items), len(items))
