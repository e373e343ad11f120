"""What `databank mixture` prints, from what its `--json` holds."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from databank.mixture.answers.chance import SURE, in_words
from databank.publish.text import text_table

Row = Mapping[str, Any]

MOST_DECIMALS, MOST_PAPERS_LISTED = 7, 12
# Each column's heading on the terminal, and the SI value of its unit.
SHOWN = {
    "t_k": ("T/K", 1.0),
    "p_pa": ("P/kPa", 1e3),
    "x1": ("x1", 1.0),
    "y1": ("y1", 1.0),
    "gamma1": ("γ1", 1.0),
    "gamma2": ("γ2", 1.0),
    "ge_j_mol": ("GE/(J/mol)", 1.0),
    "he_j_mol": ("HE/(J/mol)", 1.0),
    "ve_m3_mol": ("VE/(cm³/mol)", 1e-6),
}
SHARES = {"data_share_ge": "GE", "data_share_he": "HE", "data_share_ve": "VE"}


def of_states(answer: Row) -> Iterator[str]:
    """A table, or one state."""
    rows, reasons = answer.get("table", [answer]), answer["reasons"]
    system = f"{answer['name1']}(1) + {answer['name2']}(2)"
    found = [name for name in SHOWN if any(row[f"u_{name}"] is not None for row in rows)]
    if not found and not answer["liquids"]:
        why = next(iter(reasons[name] for name in ("gamma1", *SHOWN) if name in reasons))
        if (answer["form"] and "vle" in answer["ranges"]) or answer.get("phi_phi_mrl"):
            yield f"No values for {system}: {reasons.get('y1', why)}."
        else:
            yield f"No values for {system}: {why}. With --predict they are estimated."
        return
    yield system
    yield from _origin(answer, rows)
    yield "± is one standard uncertainty."
    if found:
        yield "\n" + (_table(answer, found) if "table" in answer else _state(answer))
    if found and any(row["two_liquids"] for row in rows):
        yield "Where there are two liquids, x1 and the properties are those of both together."
    if answer.get("azeotropes") is not None:
        yield "\n" + "\n".join(_azeotropes(answer))
    if answer["liquids"]:
        yield "\n" + "\n".join(_liquids(row, answer) for row in answer["liquids"])
    if point := answer["critical_point"]:
        where = f"{point['p_pa'] / 1e6:.3g} MPa and x1 = {point['x1']:.3f}"
        yield f"The isotherm ends at a critical point, near {where}."
    footnotes = [*_lacking(reasons, rows), *(f"Note: {each}." for each in answer["notes"])]
    yield from [""] * bool(footnotes) + footnotes


def of_fits(answer: Row) -> Iterator[str]:
    """Simulator parameters. What the GE models have in common is said once."""
    yield f"{answer['name1']}(1) + {answer['name2']}(2)"
    of_ge = [fit for fit in answer["models"] if fit["azeotropes_at"]]
    common = (
        [text for text in of_ge[0]["remarks"] if all(text in fit["remarks"] for fit in of_ge)]
        if of_ge
        else []
    )
    if of_ge:
        first = of_ge[0]
        yield f"Fitted from {_span(first)}, with the {first['vapor_model']} vapor."
        yield f"Units: {first['units']}."
        yield from (f"Note: {text}." for text in common)
    for fit in answer["models"]:
        yield f"\n{fit['model']}: {fit['equation']}"
        yield from (f"  {name:7} {value:.7g}" for name, value in fit["parameters"].items())
        yield from (f"  {line}" for line in _quality(fit))
        yield from (f"  Note: {text}." for text in fit["remarks"] if text not in common)


def _origin(answer: Row, rows: Sequence[Row]) -> Iterator[str]:
    yield from (f"By {each}." for each in answer["models"])
    if answer["used_mrl"] and any(
        row[name] is not None for row in rows for name in list(SHOWN)[4:]
    ):
        yield f"{len(answer['constants'])} constants, fitted to {_papers(answer['used_mrl'])}."
    if answer.get("phi_phi_mrl") and any(row["phi_phi"] for row in rows):
        yield f"The equation of state is fitted to {_papers(answer['phi_phi_mrl'])}."
    shares = []
    for name, symbol in SHARES.items():
        if known := [row[name] for row in rows if row[name] is not None]:
            ends = dict.fromkeys(f"{min(100 * each, 99):.0f}" for each in (min(known), max(known)))
            shares.append(f"{symbol} {' to '.join(ends)} %")
    if shares:
        yield f"From data: {', '.join(shares)}. The rest is the prior, {answer['prior']}."
    if answer["predicted"]:
        yield f"Predicted, with no data: {', '.join(map(_symbol, answer['predicted']))}."


def _papers(mrl: Sequence[int]) -> str:
    return f"{len(mrl)} papers" if mrl[MOST_PAPERS_LISTED:] else f"MRL {', '.join(map(str, mrl))}"


def _table(answer: Row, found: Sequence[str]) -> str:
    rows = [row for row in answer["table"] if any(row[f"u_{name}"] is not None for name in found)]
    cells = (
        [*(_cell(row, name) for name in SHOWN), "two" if row["two_liquids"] else None]
        for row in rows
    )
    return text_table(
        [*(heading for heading, _ in SHOWN.values()), "liquids"], cells, drop_empty=True
    )


def _state(row: Row) -> str:
    cells = ((heading, _cell(row, name)) for name, (heading, _) in SHOWN.items())
    return text_table(("property", "value"), (each for each in cells if each[1]))


def _azeotropes(answer: Row) -> Iterator[str]:
    if not answer["azeotropes"]:
        chance = answer["azeotrope_probability"]
        unsure = f"No azeotrope is found, but the chance of one is {in_words(chance)}."
        yield unsure if chance > 1 - SURE else "No azeotrope."
    for row in answer["azeotropes"]:
        what = "heteroazeotrope" if row["heterogeneous"] else "azeotrope"
        title = _titled(what, row, predicted="y1" in answer["predicted"])
        vapor = _amount(row, "y1") if row["heterogeneous"] else "x1 = " + _amount(row, "y1")
        yield f"{title}: {_amount(row, 't_k')}, {_amount(row, 'p_pa')}, {vapor}."


def _liquids(row: Row, answer: Row) -> str:
    ends = (_cell(row, name) or "unknown" for name in ("x1", "x1_second"))
    guessed = "gamma1" in answer["predicted"] and row["source"] == "GE"
    title = _titled("split into two liquids", row, predicted=guessed)
    text = f"{title} at {_amount(row, 't_k')}: x1 = {' and '.join(ends)} (from {row['source']})."
    if row["y1"] is not None:
        text += (
            f"\nThey boil together at {_amount(row, 'p_pa')}, to a vapor of {_amount(row, 'y1')}."
        )
    return text


def _titled(what: str, row: Row, *, predicted: bool) -> str:
    """Only what is sure is stated as a fact."""
    doubts = ["predicted"] * predicted
    if row["probability"] < SURE:
        doubts.append(f"not established: the chance is {in_words(row['probability'])}")
    return f"Possible {what} ({'; '.join(doubts)})" if doubts else what.capitalize()


def _lacking(reasons: Mapping[str, str], rows: Sequence[Row]) -> Iterator[str]:
    """A reason is given once, and not for azeotropes and liquids where it only repeats."""
    lacking = defaultdict(list)
    for name, reason in reasons.items():
        if name in SHOWN:
            lacking[reason].append(name)
    for reason, names in lacking.items():
        some = " in some rows" if any(row[names[0]] is not None for row in rows) else ""
        yield f"No {', '.join(map(_symbol, names))}{some}: {reason}."


def _quality(fit: Row) -> Iterator[str]:
    if not fit["azeotropes_at"] and fit["parameters"]:
        yield f"Fitted from {_span(fit)}. Units: {fit['units']}."
    if fit["misfit_p"] is not None:
        yield (
            f"It follows MDATA within {100 * fit['misfit_p']:.2f} % in P (at worst"
            f" {100 * fit['largest_misfit_p']:.2f} %) and {fit['misfit_y']:.4f} in y1."
        )
    if fit["misfit_liquids"] is not None:
        yield f"Its two liquids follow MDATA's within {fit['misfit_liquids']:.2f} in ln x."
    for what, name in (("P", "deviation_p"), ("its largest |HE|", "deviation_he")):
        if fit[name] is not None:
            yield f"The measurements are given back within {100 * fit[name]:.2f} % of {what}."
    if fit["azeotropes_at"] and fit["mdata_azeotropes"] is not None:
        (held,) = fit["azeotropes_at"]
        own, mdata = (_points(fit[name], held) for name in ("azeotropes", "mdata_azeotropes"))
        yield f"Azeotrope at {_amount(fit['azeotropes_at'], held)}: {own}. MDATA's: {mdata}."


def _points(azeotropes: Sequence[Row], held: str) -> str:
    def point(row: Row) -> str:
        where = f"{row['t_k']:.2f} K" if held == "p_pa" else f"{row['p_pa'] / 1e3:.4g} kPa"
        unsure = row.get("probability", 1) < SURE
        remarks = ", two liquids" * row["heterogeneous"] + " (not established)" * unsure
        return f"y1 = {row['y1']:.3f} at {where}{remarks}"

    return " and ".join(map(point, azeotropes)) or "none"


def _span(fit: Row) -> str:
    return f"{fit['t_min_k']:.2f} to {fit['t_max_k']:.2f} K"


def _symbol(name: str) -> str:
    return SHOWN[name][0].split("/")[0]


def _amount(row: Row, name: str) -> str:
    symbol, _, unit = SHOWN[name][0].partition("/")
    return f"{_cell(row, name)} {unit}" if unit else f"{symbol} = {_cell(row, name)}"


def _cell(row: Row, name: str) -> str | None:
    """The value to the second digit of its uncertainty."""
    value, uncertainty, unit = row[name], row.get(f"u_{name}"), SHOWN.get(name, ("", 1.0))[1]
    if value is None:
        return None
    if not uncertainty and name == "x1":
        return f"{value:.4g}" if value < 0.9 else f"{value:.6g}"
    if not uncertainty:
        return f"{value / unit + 0:.6g}"
    decimals = max(0, 1 - int(f"{uncertainty / unit:.1e}".split("e")[1]))
    if abs(value / unit) >= 1e7 or (decimals > MOST_DECIMALS and abs(value / unit) < 0.5):
        return f"{value / unit:.3g} ± {uncertainty / unit:.2g}"
    return f"{value / unit:.{decimals}f} ± {uncertainty / unit:.{decimals}f}"
