"""The vapor model of a VLE set: the first row of Table 5 that fits and has a vapor root.

A set that activity coefficients cannot describe is sent to the φ-φ reduction instead.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from databank.errors import NotEvaluable
from databank.mixture.records import Match, MixtureSet
from databank.mixture.supercritical.route import phi_phi_match, why_phi_phi
from databank.mixture.vle.prepare.batch import prepare
from databank.numerics.arrays import Floats, both, filled
from databank.pure.molecule.chemical_class import class_of
from databank.pure.scope import outside_scope
from databank.records import Note
from databank.settings import Settings
from databank.vapor.models import DECLINED, build
from databank.vapor.pair import Pair
from databank.vapor.sequence import (
    AFTER_PATH,
    FOOTNOTES,
    HEAD,
    PATHS,
    RESCUE,
    Row,
    in_order,
    matching_rows,
    switch,
)

ACID_ROW = "acid"  # our addition, before row 1
LAST_ROW = "last"
# The classes whose vapors associate, and the models that describe that.
ASSOCIATING = {"hydrogen fluoride": (), "acid": ("hayden-oconnell", "nothnagel")}
ENTRIES = ("k12", "b12", "eta12", "virial_form", "cross_rule", "starling")
FAR_END = 1.5  # ours: a pure end this many times CDATA's vapor pressure is tried for a root too
DEFAULTS = Settings()
NO_ROOT, OUT_OF_REACH = "no vapor root", "saturation out of reach"


@dataclass(frozen=True)
class States:
    """The mixture points of a set, which its vapor model must reach."""

    data: MixtureSet
    t: Floats
    p: Floats
    x1: Floats
    y1: Floats
    is_reducible: bool

    @classmethod
    def of(cls, data: MixtureSet) -> Self:
        points = data.points
        x1 = np.where(np.isnan(points.x1), points.y1, points.x1)
        rows = points.usable & (points.t_k > 0) & (points.p_pa > 0) & (x1 > 0) & (x1 < 1)
        below = points.t_k < min(each.constant("Tc") or np.inf for each in data.components)
        # If the set cannot be reduced, the reduction says why, and no equation need be tried.
        in_scope = not any(outside_scope(each.identity) for each in data.components)
        if is_reducible := bool(in_scope and (rows & below).any()):
            rows &= below
        t, p, y1 = points.t_k[rows], points.p_pa[rows], points.y1[rows]
        return cls(data, t, p, x1[rows], y1, is_reducible)

    @cached_property
    def psat(self) -> Floats:
        found = np.array([each.estimate("psat", self.t).values for each in self.data.components])
        return np.where(found > 0, found, np.nan)

    def path(self) -> tuple[str, str]:
        y1 = np.where(np.isnan(self.y1), self.x1, self.y1)
        return switch(self.data.components, self.t, self.p, y1)

    def tried(self, model: str) -> Pair:
        """The pair with the model's notes, or NotEvaluable with the failure's name."""
        pair = Pair(self.data.components, self.data.binary_overrides, self.t)
        if not self.is_reducible:
            return pair
        vapor = build(model, pair)
        lost = ~np.isfinite(vapor.ln_phi_pure(self.psat)) & np.isfinite(self.psat)
        if lost.any():
            component, point = np.argwhere(lost)[0]
            raise NotEvaluable(
                f"{OUT_OF_REACH}: {pair.compounds[component].name} has no vapor root at "
                f"its vapor pressure at {self.t[point]:.2f} K"
            )
        y1 = np.where(np.isnan(self.y1), raoult_y1(self.x1, self.psat), self.y1)
        lost = ~np.isfinite(vapor.ln_phi(self.p, y1).sum(axis=0))
        if lost.any():
            t, p = self.t[lost][0], self.p[lost][0]
            raise NotEvaluable(f"{NO_ROOT}: at {t:.2f} K and {p / 1000:.5g} kPa")
        if self.is_delicate:
            self._require_own_root(model)
        return pair

    def lacks_root(self, model: str) -> bool:
        try:
            self.tried(model)
        except NotEvaluable as failure:
            return str(failure).startswith((NO_ROOT, OUT_OF_REACH))
        return False

    @cached_property
    def is_delicate(self) -> bool:
        """Whether the reduction, on the authors' vapor pressures, might lose a root found here."""
        points, held = self.data.points, self.data.conditions
        composition = np.where(np.isnan(points.x1), points.y1, points.x1)
        own = [
            np.fmax.reduce(points.p_pa[composition == end], initial=stated or 0.0)
            for end, stated in ((1, held.psat1_pa), (0, held.psat2_pa))
        ]
        far = own > FAR_END * np.fmax.reduce(self.psat, axis=1, initial=0.0)
        critical = [each.constant("Pc") or np.inf for each in self.data.components]
        return bool(far.any() or self.p.max() > min(critical) / 2)

    def _require_own_root(self, model: str) -> None:
        match = Match(self.data.set_id, model, None, "")
        try:
            # With the default settings, so that a match does not depend on those of a later stage.
            prepare(self.data.advanced(match=match), DEFAULTS)
        except NotEvaluable as failure:
            if str(failure).startswith(NO_ROOT):
                raise NotEvaluable(f"{NO_ROOT}: with the authors' vapor pressures") from None


def raoult_y1(x1: Floats, psat: Floats) -> Floats:
    """A guess at a vapor that was not measured. An unknown vapor pressure counts as slight."""
    partial = both(x1) * filled(psat, 1.0)
    y1: Floats = partial[0] / partial.sum(axis=0)
    return y1


def match_vapor(data: MixtureSet, settings: Settings) -> Iterator[Match | Note]:
    forced = data.binary_overrides.get("vapor", settings.vapor.model)
    if why := why_phi_phi(data):
        yield phi_phi_match(data, why)
        entries = {"vapor": forced} if forced != "auto" else {}
        entries |= {name: each for name, each in data.binary_overrides.items() if name in ENTRIES}
        for name, value in entries.items():
            yield Note(data.set_id, f"The evaluator's {name} = {value} has no place in φ-φ.")
        return
    states = States.of(data)
    names = {class_of(each): each.name for each in in_order(data.components)}
    if forced != "auto":
        match, notes = _only(states, forced, None, "Chosen by the evaluator.")
        notes += [
            f"Warning: {names[kind]} associates in the vapor, which {forced} does not describe: "
            "γ and the tests may be far wrong even at low pressure."
            for kind, suited in ASSOCIATING.items()
            if kind in names and forced not in suited
        ]
    elif "hydrogen fluoride" in names:
        match, notes = _only(states, DECLINED, None, "The set is declined.")
    elif "acid" in names:
        why = (
            f"The vapor of a carboxylic acid ({names['acid']}) dimerises even at low pressure. "
            "This row is our addition to Table 5."
        )
        match, notes = _only(states, "hayden-oconnell", ACID_ROW, why)
        if not notes and states.lacks_root(match.vapor_model):
            match = phi_phi_match(data, "the model of an acid's vapor has no root here")
            notes = ["Warning: the equation of state does not describe an acid's dimers."]
        elif notes and states.path()[0] == "A":
            notes.append("Warning: the vapor is too dense for a model of pairs to be trusted.")
    else:
        match, notes = _first_match(states)
    yield match
    yield from (Note(data.set_id, text) for text in notes)


def _only(states: States, model: str, row: str | None, why: str) -> tuple[Match, list[str]]:
    """A model that has no substitute: if it fails, the reduction declines the set."""
    try:
        notes = _notes(states, model, states.tried(model))
    except NotEvaluable as failure:
        why, notes = f"{why} The model fails ({failure}).", []
    return Match(states.data.set_id, model, row, why), notes


def _first_match(states: States) -> tuple[Match, list[str]]:
    compounds, set_id = states.data.components, states.data.set_id
    path, why = states.path()
    failures: dict[str, str] = {}  # by model
    for row in matching_rows((*HEAD, *PATHS[path], *AFTER_PATH[path]), compounds, states.t):
        if row.model in failures:
            continue
        try:
            pair = states.tried(row.model)
        except NotEvaluable as failure:
            failures[row.model] = f"Row {row.number}, {row.model}, fails ({failure})."
            continue
        before = () if row in HEAD else (f"No row from 1 to 18 serves; {why}: path {path}.",)
        explanation = " ".join(
            (_in_plain_words(row), *before, *failures.values(), _stored(row, states.data))
        )
        notes = _notes(states, row.model, pair)
        if row is RESCUE:
            notes.append(
                "Warning: no equation of Table 5 has a vapor root at every point, so the virial "
                "series in pressure is used (our fallback); enter k12 with `databank override`."
            )
        return Match(set_id, row.model, row.number, explanation), notes
    opening = "The vapor is taken as an ideal gas, for want of an equation that can describe it."
    explanation = " ".join((opening, f"No row serves; {why}: path {path}.", *failures.values()))
    warning = (
        "Warning: no equation of state matched, so the vapor is taken as an ideal gas, at up to "
        f"{states.p.max(initial=0.0) / 1000:.4g} kPa."
    )
    notes = [warning] if states.is_reducible else []
    return Match(set_id, "ideal-gas", LAST_ROW, explanation), notes


def _in_plain_words(row: Row) -> str:
    if row in HEAD:
        return "Both compounds have constants for one detailed equation of state, so it is used."
    if row in PATHS["A"]:
        return (
            "The vapor is too dense for a second virial coefficient, so a cubic equation is used."
        )
    if row is RESCUE:
        return "No usual equation can describe this vapor, so a rough virial correction is used."
    return "The vapor is thin enough to be described by its second virial coefficient, B."


def _stored(row: Row, data: MixtureSet) -> str:
    first, second = (
        f"{equation} for {compound.name}" + (" (second choice)" if choice == 2 else "")
        for compound, (choice, equation) in zip(
            in_order(data.components), (row.first, row.second), strict=True
        )
    )
    footnote = f": {FOOTNOTES[row.footnote]}" if row.footnote else ""
    return f"CDATA offers {first} and {second}{footnote}."


def _notes(states: States, model: str, pair: Pair) -> list[str]:
    if not states.is_reducible:
        return []
    notes = list(pair.notes)
    for name in ENTRIES:
        if name in pair.overrides:
            fate = "is used" if name in pair.applied else f"has no place in {model}, and is unused"
            notes.append(f"The evaluator's {name} = {pair.overrides[name]} {fate}.")
    return notes
