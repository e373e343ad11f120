"""A set against the recommendations in the appendix of Smith et al. 1982."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from databank.formats.records import COMPILER, is_from_thermoml
from databank.mixture.records import MixtureSet
from databank.publish import wording
from databank.publish.description import Column, Table
from databank.publish.report_data import SetFile
from databank.publish.tables.precision import LEAST_FRACTION, LEAST_T_K
from databank.records import DataSet

Standing = Literal["met", "missed", "cannot tell"]
Answer = tuple[Standing, str] | None  # None where the recommendation does not concern the set
GIBBS_DUHEM = ("area", "point", "van_ness_direct")
ROUND_GRID = 0.05  # ours: compositions that all lie on it were probably read from a curve


def appendix_table(file: SetFile[DataSet]) -> Table:
    answers = [(words, check(file)) for words, check in RECOMMENDATIONS.items()]
    rows = [(words, *answer) for words, answer in answers if answer]
    rows.sort(key=lambda row: ("missed", "cannot tell", "met").index(row[1]))
    return Table.of(
        f"recommendations-{file.entry.set_id}",
        "What a paper should state and do, after Smith et al. (1982, appendix). What the file "
        "misses comes first.",
        Column("Recommendation", [row[0] for row in rows], prose=4),
        Column("Standing", [row[1] for row in rows]),
        Column("Evidence", [row[2] for row in rows], prose=5),
        notes=["Only the file is judged: the paper may say what the file does not."],
    )


def _unstated(file: SetFile[DataSet], what: str, evidence: str) -> Answer:
    """Authors are not blamed for what a compiler's file leaves out."""
    if is_from_thermoml(file.entry.label):
        return "cannot tell", f"The ThermoML file does not hold {what}; the paper may."
    return "missed", evidence


def _experimental(file: SetFile[DataSet]) -> Answer:
    if file.data.y_calculated:
        return "missed", "The vapor compositions are calculated."
    x1 = file.data.points.x1
    steps = x1[(x1 > 0) & (x1 < 1)] / ROUND_GRID
    if len(steps) > 3 and np.allclose(steps, steps.round(), atol=1e-6):
        return "cannot tell", "Every composition is round, as smoothed values would be."
    return "met", f"{file.entry.n_points} points are tabulated."


def _apparatus(file: SetFile[DataSet]) -> Answer:
    return "cannot tell", "A data file does not show it."


def _end_points(file: SetFile[DataSet]) -> Answer:
    data = file.data
    if not isinstance(data, MixtureSet) or data.kind not in ("vle", "mixture_density"):
        return None
    composition = np.where(np.isnan(data.points.x1), data.points.y1, data.points.x1)
    held = data.conditions
    stated = (held.psat1_pa or held.psat1_equation, held.psat2_pa or held.psat2_equation)
    pure_kind = "psat" if data.kind == "vle" else "liquid_density"
    lacking = [
        each.name
        for index, each in enumerate(file.components)
        if not (composition == 1 - index).any()
        and not (data.kind == "vle" and stated[index])
        and not np.nanmax(data.points.t_k, initial=0)
        > (data.components[index].constant("Tc") or np.inf)
        and not any(own.kind == pure_kind for own in data.own_pure_sets[index])
    ]
    if lacking:
        names = " or ".join(lacking)
        what = f"the authors' own value for {names}"
        return _unstated(file, what, f"No value of its own is given for {names}.")
    return "met", "Each pure liquid has a value."


def _tested(*names: str) -> Callable[[SetFile[DataSet]], Answer]:
    def check(file: SetFile[DataSet]) -> Answer:
        data = file.data
        if not isinstance(data, MixtureSet) or data.kind != "vle" or data.is_phi_phi:
            return None
        if names == GIBBS_DUHEM and not {"x", "y"} <= set(file.transcript.columns):
            return None
        results = [data.tests[name] for name in names if name in data.tests]
        verdicts = {each.verdict for each in results} - {"not_applicable"}
        said = "; ".join(
            f"{wording.name_of_test(r.test)}: {r.verdict.replace('_', ' ')}" for r in results
        )
        evidence = results[0].explanation if len(results) == 1 else f"Tests here: {said}."
        if "fail" in verdicts:
            return "missed", evidence
        if verdicts == {"pass"}:
            return "met", evidence
        return "cannot tell", evidence if results else "The test could not be made."

    return check


def _established(file: SetFile[DataSet]) -> Answer:
    if len(file.components) == 2:
        return _tested("end_point")(file)
    if at_odds := [each.message for each in file.findings if each.cause == "disagrees_with_others"]:
        return "missed", wording.as_sentence(at_odds[0])
    return (
        "cannot tell",
        "No disagreement was found, but there may be nothing sound to compare with.",
    )


def _scale(file: SetFile[DataSet]) -> Answer:
    conditions = file.data.conditions
    if conditions.scale_assumed:
        assumed = f"None is stated; {conditions.scale or 'no scale'} was assumed."
        return _unstated(file, "the temperature scale", assumed)
    return "met", f"{conditions.scale} is stated."


def _isothermal(file: SetFile[DataSet]) -> Answer:
    if file.entry.kind != "vle":
        return None
    mode = file.data.conditions.mode
    if mode == "isothermal":
        return "met", "The set is an isotherm."
    return "missed", "The set is an isobar." if mode == "isobaric" else "The temperature varies."


def _uncertainties(file: SetFile[DataSet]) -> Answer:
    columns, points = file.transcript.columns, file.data.points
    words = {"t": "T", "p": "P", "x": "x", "x_second": "x″", "y": "y", "value": "the property"}
    whose = file.data.uncertainty_by
    if whose == COMPILER or (whose is None and is_from_thermoml(file.entry.label)):
        return (
            "cannot tell",
            "The file does not hold the authors' own uncertainties; the paper may.",
        )
    if (points.u_t_k < LEAST_T_K - 1e-9).any():
        return "missed", f"T is claimed to better than {LEAST_T_K} K, which is hardly attainable."
    if any(
        (u[u > 0] < LEAST_FRACTION - 1e-9).mean() > 0.5
        for u in (points.u_x1, points.u_y1)
        if (u > 0).any()
    ):
        return "cannot tell", f"Mole fractions are claimed to better than {LEAST_FRACTION}."
    if lacking := [words[name] for name, column in columns.items() if not column.uncertainties]:
        names = ", ".join(lacking)
        return _unstated(file, f"the uncertainty of {names}", f"None is given for {names}.")
    return "met", "Each measured quantity has one."


def _method(file: SetFile[DataSet]) -> Answer:
    if file.entry.kind not in ("vle", "psat"):
        return None
    if file.entry.method:
        return "cannot tell", f"The method is given as: {file.entry.method}"
    return _unstated(file, "the method", "No method is given.")


def _identified(file: SetFile[DataSet]) -> Answer:
    if unknown := [each.name for each in file.components if not (each.cas or each.inchikey)]:
        return "missed", f"No registry number could be found for {' or '.join(unknown)}."
    if any(each.cause == "swapped_components" for each in file.findings):
        return "missed", "The components seem to be numbered the wrong way round."
    return "met", f"{wording.registry_numbers(file.components)}."


RECOMMENDATIONS: dict[str, Callable[[SetFile[DataSet]], Answer]] = {
    "Publish the experimental values, not only smoothed ones.": _experimental,
    "Verify a new apparatus with a well-established system.": _apparatus,
    "Measure the pure compounds too, and report them as end points.": _end_points,
    "Compare the pure compounds' values with established ones.": _established,
    "State the temperature scale.": _scale,
    "Test P, T, x and y against the Gibbs-Duhem equation.": _tested(*GIBBS_DUHEM),
    "Check VLE against heats of mixing (Gibbs-Helmholtz).": _tested("gibbs_helmholtz"),
    "Prefer isothermal to isobaric VLE.": _isothermal,
    "State realistic uncertainties.": _uncertainties,
    "Describe how the pressure was measured.": _method,
    "Identify the components beyond a trivial name, and number them.": _identified,
}
