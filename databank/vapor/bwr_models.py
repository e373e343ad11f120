"""The three Benedict-Webb-Rubin forms of a pair."""

from collections.abc import Mapping

from databank.errors import NotEvaluable
from databank.pure.vapor_phase.equation_constants import EVALUATOR, entry_name
from databank.vapor.bwr import BenedictWebbRubin, generalized_constants
from databank.vapor.interface import Vapor
from databank.vapor.pair import Pair, own_constants


def original(pair: Pair) -> Vapor:
    return BenedictWebbRubin.of(pair.t, _own(pair, "bwr"), pair.k12())


def sood_haselden(pair: Pair) -> Vapor:
    pair.notes.append(
        "Sood and Haselden's temperature terms were not found: they are zero here, which gives "
        "the original equation (our fallback)."
    )
    return BenedictWebbRubin.of(pair.t, _own(pair, "bwr-sood-haselden", "bwr"), pair.k12())


def starling(pair: Pair) -> Vapor:
    """Specific and generalized constants are never mixed: unlike sets give a spurious GE."""
    specific = [own_constants(each, "bwr-starling") for each in pair.compounds]
    entered = any(each and each.source == EVALUATOR for each in specific)
    wanted = pair.entry("starling") or ("specific" if entered and all(specific) else "generalized")
    if wanted == "specific":
        return BenedictWebbRubin.of(pair.t, _own(pair, "bwr-starling"), pair.k12())
    pure = pair.constants("Starling's equation", "Tc", "omega")
    volumes = pair.critical_volumes("Starling's equation")
    pair.notes.append(
        "Starling's constants are the generalized ones of Han and Starling 1972, from a "
        "transcription" + ("; the evaluator's own need a partner's too." if entered else ".")
    )
    constants = [
        generalized_constants(c["Tc"], vc, c["omega"]) for c, vc in zip(pure, volumes, strict=True)
    ]
    return BenedictWebbRubin.of(pair.t, constants, pair.k12())


def _own(pair: Pair, *equations: str) -> list[Mapping[str, float]]:
    """Each compound's constants, of the first of these equations that it has any for."""
    found = []
    for compound in pair.compounds:
        entry = next(filter(None, (own_constants(compound, each) for each in equations)), None)
        if entry is None:
            raise NotEvaluable(
                f"no vapor model: CDATA has no {equations[0]} constants of {compound.name}; enter "
                f"{entry_name(equations[0])} with `databank override`"
            )
        pair.notes.append(f"BWR constants of {compound.name}: {entry.source}.")
        found.append(entry.constants)
    return found
