"""All the sets of a binary together, property by property."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import median_low

import numpy as np

from databank.errors import NotEvaluable
from databank.kinds import KINDS
from databank.mixture.answers.saturation import gamma_phi_saturation
from databank.mixture.mdata.mixture import Mixture
from databank.mixture.records import MixtureSet
from databank.mixture.vle.reduce.fitted_curves import smoothed_g
from databank.numerics.arrays import Floats
from databank.publish import wording
from databank.publish.conditions import GRID, used_temperatures
from databank.publish.description import Figure, Panel, Series
from databank.publish.figures import trends
from databank.publish.figures.diagrams import (
    BAND_NOTE,
    counted_points,
    diagrams_figure,
    most_measured,
)
from databank.publish.figures.legend import keyed
from databank.publish.figures.one_set import liquid_x1
from databank.publish.figures.series import (
    CORRELATION,
    against_x1,
    band,
    lettered,
    points_of,
    residuals,
    with_points,
)
from databank.publish.notation import Text, join, mark
from databank.publish.presentation import X1, Y1, Presentation
from databank.publish.report_data import ReportData, SetFile
from databank.quantities.constants import ATMOSPHERE, R

Subject = ReportData[MixtureSet]
File = SetFile[MixtureSet]

MOST_PHASE_DIAGRAMS, MOST_EXCESS_DIAGRAMS = 3, 1
CAPTIONS: dict[str, Text] = {
    "values": "The sets' values, each at its own conditions.",
    "deviations": "Deviations from the correlation, measured − calculated.",
    "compositions": "Vapor against liquid.",
    "equimolar": mark("Each set's own fit at *x*_{1} = 0.5."),
    "pressures": "Bubble points, each at its own temperature.",
    "dew": "Dew points, each at its own temperature.",
    "partial": "Partial pressures, each at its own temperature.",
    "biases": "Each set's mean deviation from the equation of state, measured − calculated.",
    **trends.CAPTIONS,
}


def comparison_figures(subject: Subject, shown: Presentation) -> Iterator[Figure]:
    for family in subject.families:
        yield from all_sets_figures(subject, family, shown)
        most = MOST_PHASE_DIAGRAMS if KINDS[family].boils else MOST_EXCESS_DIAGRAMS
        if conditions := most_measured(subject, family, most):
            yield diagrams_figure(f"diagrams-{family}", conditions, subject, shown)


def all_sets_figures(
    subject: Subject, family: str, shown: Presentation, own: Collection[int] = ()
) -> Iterator[Figure]:
    """One figure; or two, where some sets have γ and others an equation of state."""
    files, words = subject.of_family(family).sets, wording.KINDS[family]
    opened = "Open symbols are not used in the correlation"
    if KINDS[family].along_t:
        groups = {words: trends.trend_panels(files, subject, shown)}
        opened = "Open symbols are points that the evaluation left out"
    else:
        with_gamma = [each for each in files if not _has_no_gamma(each.data)]
        others = [each for each in files if _has_no_gamma(each.data)]
        groups = {
            words: _excess_panels(family, with_gamma, subject, shown),
            f"{words} with a supercritical or a dissolved gas": _gas_panels(others, subject, shown),
        }
    filled = ((what, panels) for what, each in groups.items() if (panels := with_points(*each)))
    for number, (what, panels) in enumerate(filled, 1):
        caption = join(
            f"{wording.system_name(subject.components)}: all sets of {what}. ",
            lettered([CAPTIONS[each.name] for each in panels]),
            f" {BAND_NOTE}" * any(s.style == "band" for each in panels for s in each.series),
            f" {opened}, and a point on the frame lies beyond it.",
        )
        name = f"all-{family.replace('_', '-')}-{number}"
        yield Figure(name, caption, keyed(panels, subject, own), shared_legend=True)


def _has_no_gamma(data: MixtureSet) -> bool:
    return data.is_phi_phi or bool(data.conditions.partial_of)


def _excess_panels(
    family: str, files: Sequence[File], subject: Subject, shown: Presentation
) -> Iterator[Panel]:
    """GE, HE or VE."""
    boils, mixture = KINDS[family].boils, subject.mixture
    axis = shown.ge if boils else shown.measured(family)
    if mixture and family not in mixture.correlation.ranges:
        mixture = None
    found: dict[str, list[Series]] = defaultdict(list)
    for file in files:
        data, used = file.data, counted_points(file)
        x1 = subject.fraction(file, liquid_x1(data))
        liquid, vapor = (subject.fraction(file, each) for each in (data.points.x1, data.points.y1))
        found["compositions"].append(points_of(file, "", liquid, vapor, used=used))
        if not data.reduced:
            if data.kind == family and not boils:
                found["values"].append(points_of(file, "", x1, axis(data.points.value), used=used))
            continue
        values = data.reduced.ge_j_mol if boils else data.reduced.excess
        found["values"].append(points_of(file, "", x1, axis(values), used=used))
        if mixture and not boils:
            off = values - _correlated(mixture, family, data.points.t_k, data.points.p_pa, x1)[0]
            found["deviations"].append(points_of(file, "", x1, axis(off), used=used))
        if boils and data.is_reduced:
            g, _, t = smoothed_g(data, np.array([0.5]))
            if np.isfinite(g + t).all():
                found["equimolar"].append(_whole_set(file, shown.t(t), axis(R * t * g)))

    yield against_x1("values", axis.title, *found["values"], zero_line=True)
    if mixture and (means := [used_temperatures(s.data).mean() for s in files if s.is_correlated]):
        usual, ones = median_low(map(float, means)), np.ones(len(GRID))
        if boils:
            label, drawn = mark("100 δ*P*/*P*"), [*_pressure_deviations(files, subject, usual)]
        else:
            spread = axis(_correlated(mixture, family, usual * ones, ATMOSPHERE * ones, GRID)[1])
            label = axis.titled(join("δ", axis.symbol))
            drawn = [*found["deviations"], band(GRID, 0 * GRID, spread)]
        panel = residuals("deviations", X1, label, drawn)
        yield replace(panel, title=join("band at ", wording.amounts(usual, None, shown)))
    if boils:
        diagonal = Series("", GRID[[0, -1]], GRID[[0, -1]], "dashed")
        drawn = [*(each for each in found["compositions"] if each.x.size), diagonal]
        yield Panel("compositions", X1, Y1, tuple(drawn), (0.0, 1.0), (0.0, 1.0))
        if len(found["equimolar"]) > 1:
            curves = _equimolar_curves(mixture, family, shown) if mixture else ()
            panel = against_x1(
                "equimolar", axis.title, *found["equimolar"], *curves, whole_curves=True
            )
            yield replace(panel, x_label=shown.t.title, x_limits=None)


def _pressure_deviations(files: Sequence[File], subject: Subject, t: float) -> Iterator[Series]:
    """In per cent, from the bubble pressure at each point's T and x1; and the band at `t`.

    GE would mislead here, since a set may have been reduced with another vapor model.
    """
    binary = subject.correlations
    assert binary and binary.gamma_phi
    curve = gamma_phi_saturation(binary, t, None, GRID, dew=False)
    if not curve.is_solved.any():
        return
    liquids = [subject.fraction(each, each.data.points.x1) for each in files]
    x1, every_t = np.concatenate(liquids), np.concatenate([f.data.points.t_k for f in files])
    rows, p = (x1 >= 0) & (x1 <= 1) & (every_t < binary.lowest_tc), np.full(len(x1), np.nan)
    with suppress(NotEvaluable), np.errstate(all="ignore"):
        p[rows] = binary.gamma_phi.bubble_pressure(every_t[rows], x1[rows]).p
    by_set = np.split(p, np.cumsum([len(each) for each in liquids])[:-1])
    for file, liquid, expected in zip(files, liquids, by_set, strict=True):
        off = 100 * (file.data.points.p_pa / expected - 1)
        yield points_of(file, "", liquid, off, used=counted_points(file))
    yield band(GRID, 0 * GRID, 100 * curve.u_p / curve.p)


def _gas_panels(files: Sequence[File], subject: Subject, shown: Presentation) -> Iterator[Panel]:
    found: dict[str, list[Series]] = defaultdict(list)
    for file in files:
        points, used = file.data.points, counted_points(file)
        x1, y1 = (subject.fraction(file, each) for each in (points.x1, points.y1))
        found["pressures"].append(points_of(file, "", x1, shown.p(points.p_pa), used=used))
        found["dew"].append(points_of(file, "", y1, shown.p(points.p_pa), used=used))
        found["partial"].append(points_of(file, "", x1, shown.p(points.value), used=used))
        if file.deviation and file.deviation.bias is not None:
            t = shown.t(used_temperatures(file.data).mean(keepdims=True))
            off = 100 * (1 / (1 + file.deviation.bias) - 1)
            found["biases"].append(_whole_set(file, t, np.array([off])))
    partial = shown.p.titled(mark("*p*_{partial}"))
    for name, across, up in (
        ("pressures", X1, shown.p.title),
        ("dew", Y1, shown.p.title),
        ("partial", X1, partial),
    ):
        yield replace(against_x1(name, up, *found[name], x_label=across), x_limits=None)
    yield residuals("biases", shown.t.title, mark("100 δ*P*/*P*"), found["biases"], in_x1=False)


def _whole_set(file: File, x: Floats, y: Floats) -> Series:
    used = counted_points(file).any(keepdims=True)
    return Series("", x, y, mrl=file.entry.mrl, set_id=file.entry.set_id, used=np.asarray(used))


def _correlated(
    mixture: Mixture, family: str, t: Floats, p: Floats, x1: Floats
) -> tuple[Floats, Floats]:
    """The values and their uncertainties."""
    with np.errstate(all="ignore"):
        basis = mixture.basis(t, np.nan_to_num(p, nan=ATMOSPHERE), x1)
        terms = basis.ge if KINDS[family].boils else getattr(basis, family)
        return mixture.value(terms), mixture.uncertainty(terms)


def _equimolar_curves(mixture: Mixture, family: str, shown: Presentation) -> Iterator[Series]:
    limits = mixture.correlation.ranges[family]
    t, ones = np.linspace(limits["t_min_k"], limits["t_max_k"], 30), np.ones(30)
    ge, spread = map(shown.ge, _correlated(mixture, family, t, ATMOSPHERE * ones, ones / 2))
    yield from (band(shown.t(t), ge, spread), Series(CORRELATION, shown.t(t), ge, "line"))
