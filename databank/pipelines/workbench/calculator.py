"""The calculator on a binary's page. It gives what `databank mixture` gives."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from flask import request

from databank.errors import InputError
from databank.mixture.answers.correlations import Correlations
from databank.mixture.answers.prediction import with_prediction
from databank.mixture.answers.states import VALUES
from databank.mixture.answers.table import States
from databank.mixture.records import MixtureSet
from databank.mixture.simulator.parameters import SimulatorFit
from databank.pipelines.bank.mixture import conditions, states_at
from databank.pipelines.workbench.plots import Plot, plot
from databank.pipelines.workbench.sections import SHOWN, Section, filled
from databank.pipelines.workbench.state import workbench
from databank.publish import wording
from databank.publish.conditions import Condition
from databank.publish.description import Block, Column, Figure, Paragraph, Table
from databank.publish.figures.diagrams import BAND_NOTE, diagram_panel
from databank.publish.notation import join, listed
from databank.publish.presentation import EXCESS_COLUMNS, UNCERTAINTY_NOTE
from databank.publish.report_data import ReportData
from databank.publish.rounding import significant
from databank.publish.tables.constants import constants_text
from databank.publish.tables.landmarks import landmarks
from databank.publish.tables.names import model_name
from databank.publish.tables.recommended import cautioned, compositions, state_columns

Subject = ReportData[MixtureSet]

FIELDS = ("T", "P", "x", "y", "predict")
ROOM_TEMPERATURE, ONE_ATMOSPHERE = "298.15 K", "101.325 kPa"


def asked(subject: Subject) -> dict[str, str]:
    """The form's fields. Until it is sent, a state at which the binary has values."""
    given = {name: request.args.get(name, "").strip() for name in FIELDS}
    if "T" in request.args or "P" in request.args:
        return given
    binary = subject.correlations
    assert binary
    if binary.eos:
        fit = binary.eos.correlation
        return given | {"T": f"{(fit.t_min_k + fit.t_max_k) / 2:.0f} K"}
    if binary.ranges.get("vle", {}).get("from") == "vle":
        return given | {"P": ONE_ATMOSPHERE}
    is_liquid_alone = not (binary.gamma_phi or binary.cloud_curve)
    return given | {"T": ROOM_TEMPERATURE, "P": ONE_ATMOSPHERE * is_liquid_alone}


def answer_sections(subject: Subject) -> list[Section]:
    given = {name: text or None for name, text in asked(subject).items()}
    t, p = conditions(given["T"], given["P"])
    condition = Condition(_correlations(subject, t, p), t, p)
    x = given["x"] if given["x"] or given["y"] else compositions(condition)
    found = states_at(condition.binary, given["T"], given["P"], x, given["y"])
    return filled(
        ("landmarks", "Special points", _landmarks(condition)),
        ("diagram", "Diagram", _diagram(condition, subject)),
        ("states", "Values", _values(found, condition)),
    )


def parameter_sections(subject: Subject) -> list[Section]:
    try:
        fits = workbench().bank._simulator_fits(_correlations(subject), None, None)
        blocks: list[Block] = [_parameters_table(fits)]
    except InputError as reason:
        blocks = [Paragraph(wording.as_sentence(str(reason)))]
    return filled(("parameters", "Parameters for simulators", blocks))


def _correlations(subject: Subject, t: float | None = None, p: float | None = None) -> Correlations:
    binary = subject.correlations
    assert binary
    return with_prediction(binary, t=t, p=p) if request.args.get("predict") else binary


def _landmarks(condition: Condition) -> Iterator[Block]:
    diagram, rows = condition.diagram, list(landmarks(condition, SHOWN))
    if diagram.liquids is not None and not len(diagram.liquids):
        rows.append(("Two liquids", "none"))
    rows += [
        (what, f"cannot be told: {diagram.reasons[name]}")
        for name, what in (("azeotropes", "Azeotrope"), ("liquids", "Two liquids"))
        if name in diagram.reasons and not (condition.t and condition.p)
    ]
    yield Table.of(
        "landmarks",
        join(
            "At ",
            wording.amounts(condition.t, condition.p, SHOWN),
            ". ± is one standard uncertainty.",
        ),
        Column("What", [what for what, _ in rows]),
        Column("Where", [where for _, where in rows], prose=1),
        notes=[cautioned(diagram.warnings)],
    )


def _diagram(condition: Condition, subject: Subject) -> Iterator[Plot]:
    drawn = [condition]
    if condition.t and condition.p:
        drawn = [replace(condition, family=each) for each in EXCESS_COLUMNS]
    if panels := tuple(diagram_panel(each, subject, SHOWN) for each in drawn if each.has_values):
        caption = f"The correlation, with any points measured there. {BAND_NOTE}"
        yield plot([Figure("diagram", caption, panels, shared_legend=True)], subject)


def _values(found: States, condition: Condition) -> Iterator[Block]:
    held = {"t_k": condition.t, "p_pa": condition.p}
    names = sorted((each for each in VALUES if not held.get(each)), key=lambda name: name != "x1")
    lacking = [
        wording.as_sentence(f"left blank: {text}") for text in dict.fromkeys(found.reasons.values())
    ]
    if not any(np.isfinite(found.columns[f"u_{name}"]).any() for name in names):
        yield Paragraph(" ".join(["There are no values at this state.", *lacking]))
        return
    yield Table.of(
        "states",
        listed(
            [
                join("At ", wording.conditions(condition.t, condition.p, SHOWN), "."),
                *(f"Model: {each}." for each in found.models),
            ],
            " ",
        ),
        *state_columns(found, names, SHOWN),
        Column("Liquids", ["two" * each for each in found.columns["two_liquids"].tolist()]),
        notes=[
            cautioned(found.warnings),
            listed([UNCERTAINTY_NOTE, *map(wording.as_sentence, found.notes), *lacking], " "),
        ],
    )


def _parameters_table(fits: Sequence[SimulatorFit]) -> Table:
    return Table.of(
        "parameters",
        "Fitted to the correlation. Export gives them as files for Aspen Plus, DWSIM and thermo.",
        Column("Model", [model_name(each.model) for each in fits]),
        Column("Parameters", [constants_text(each.parameters, 7) for each in fits], prose=2),
        Column("Range/K", [f"{each.t_min_k:.2f} to {each.t_max_k:.2f}" for each in fits]),
        Column("Vapor", [each.vapor_model and model_name(each.vapor_model) for each in fits]),
        Column("Misfit in P/%", [significant(e.misfit_p and 100 * e.misfit_p, 2) for e in fits]),
        Column("Remarks", [" ".join(map(wording.as_sentence, e.remarks)) for e in fits], prose=2),
        notes=[f"{model_name(each.model)}: {each.equation}. Units: {each.units}." for each in fits],
    )
