"""Hayden and O'Connell's model of a pair, with dimerisation where a carboxylic acid is present."""

import math
from collections.abc import Sequence

import numpy as np

from databank.errors import NotEvaluable
from databank.numerics.arrays import Floats
from databank.pure.compound import PureCompound
from databank.pure.equations.hayden_oconnell import ACID_ETA, Interaction
from databank.pure.molecule.chemical_class import class_of, is_aromatic_hydrocarbon
from databank.vapor.dimers import Dimerising
from databank.vapor.interface import Vapor
from databank.vapor.pair import Pair, symmetric
from databank.vapor.virial import Virial
from databank.vapor.virial_models import b12_correction, correlation_of

CHLOROFORM = "HEDRZPFGACZZDS-UHFFFAOYSA-N"
# Classes that Hayden and O'Connell treat as one group.
GROUPS = {"water": "hydroxyl", "methanol": "hydroxyl", "alcohol": "hydroxyl"}
# The solvation parameter η12 of unlike groups, from a transcription.
SOLVATION = {
    frozenset(("chloroform", "ketone")): 1.26,
    frozenset(("chloroform", "ester")): 1.65,
    frozenset(("aromatic", "ketone")): 0.50,
}
NOT_FOUND = (frozenset(("acid", "hydroxyl")), frozenset(("acid", "ketone")))


def require_no_hydrogen_fluoride(compounds: Sequence[PureCompound]) -> None:
    if any(class_of(each) == "hydrogen fluoride" for each in compounds):
        raise NotEvaluable(
            "associating vapor: hydrogen fluoride forms chains and rings, which no vapor model "
            "here describes; to reduce the set regardless, force one with `databank override`"
        )


def hayden_oconnell(pair: Pair) -> Vapor:
    first, second = like = [_like(pair, each) for each in pair.compounds]
    none = np.zeros((2, len(pair.t)))
    unlike = first and second and Interaction.unlike(first, second, _eta12(pair, first, second))
    parts = (np.array(each.parts(pair.t)) if each else none for each in (first, unlike, second))
    free, bound = np.moveaxis(symmetric(*parts), 2, 0)

    def b12(t: Floats) -> Floats:
        return np.sum(unlike.parts(t), axis=0) if unlike else np.zeros(len(t))

    bound[(0, 1), (1, 0)] += b12_correction(pair, b12)
    if any(each and each.eta >= ACID_ETA for each in like) or pair.has_acid:
        return Dimerising(pair.t, free, np.minimum(bound, 0.0))
    return Virial(pair.t, free + bound)


def _like(pair: Pair, compound: PureCompound) -> Interaction | None:
    try:
        return Interaction.like(correlation_of(pair, compound, "hayden-oconnell").constants)
    except NotEvaluable:
        # Beside an acid's dimers the partner's own B is slight, and no reason to give up.
        if class_of(compound) == "acid" or not pair.has_acid:
            raise
    pair.notes.append(
        f"Warning: CDATA lacks the constants of {compound.name}, which is taken as an ideal gas "
        "beside the acid's dimers (our fallback)."
    )
    return None


def _eta12(pair: Pair, first: Interaction, second: Interaction) -> float:
    if (text := pair.entry("eta12")) is not None:
        return float(text)
    groups = frozenset(map(_group, pair.compounds))
    # The geometric mean is the group's own η within a group, and vanishes with either.
    mean = math.sqrt(first.eta * second.eta)
    if groups in NOT_FOUND:
        pair.notes.append(
            "Warning: the published η12 of an acid with water, an alcohol or a ketone was not "
            f"found, and is surely not 0. It is taken as √(η1 η2) = {mean:.2f} (our fallback); "
            "enter eta12 with `databank override`."
        )
        return mean
    return mean if len(groups) == 1 else SOLVATION.get(groups, 0.0)


def _group(compound: PureCompound) -> str:
    if compound.identity.key == CHLOROFORM:
        return "chloroform"
    kind = class_of(compound)
    if kind == "nonpolar" and is_aromatic_hydrocarbon(compound.identity):
        return "aromatic"
    return GROUPS.get(kind, kind)
