"""Tables in DWSIM's convention, to be typed into its editor of interaction parameters.

    NRTL:     τij = (Aij + Bij T + Cij T²)/RT
    UNIQUAC:  τij = exp[(−Aij + Bij T + Cij T²)/RT]

These are as its source has them (NRTL.vb and UNIQUAC.vb). In UNIQUAC, only A has the minus sign.
"""

from pathlib import Path

from databank.publish.simulators.library import Library, Pair
from databank.publish.writers.csv_files import write_csv
from databank.publish.writers.sheets import Sheet

R_CAL = 1.98721  # cal/(mol K), as DWSIM has it
# Each model's sign of A, and its other parameters: DWSIM's name, and ours.
MODELS = {
    "nrtl": (1, {"alpha12": "alpha"}),
    "uniquac": (-1, {name: name for name in ("r1", "q1", "r2", "q2")}),
}
TITLES = ("compound1", "compound2", "CAS1", "CAS2", "A12", "A21", "B12", "B21", "C12", "C21")
ABOUT = (
    ("nrtl", "tau_ij = (Aij + Bij T + Cij T^2)/(1.98721 T), with A in cal/mol and T in K"),
    (
        "uniquac",
        "tau_ij = exp[(-Aij + Bij T + Cij T^2)/(1.98721 T)]; give the compounds our r and q",
    ),
    (
        "wilson",
        "not given: DWSIM's Wilson equation has one constant for each direction, and ours two",
    ),
    ("peng-robinson", "not given: `databank mixture --simulator` prints k12 against T"),
    ("checked", "against DWSIM's source code, but not by running DWSIM"),
)


def write_dwsim(library: Library, out: Path) -> list[Path]:
    sheets = [
        Sheet(model, (*TITLES, *more, "Tmin_K", "Tmax_K", "comment"), map(_row, pairs))
        for model, (_, more) in MODELS.items()
        if (pairs := library.of_model(model))
    ]
    about = Sheet("about", ("item", "text"), [*ABOUT, ("origin", str(library.stamp))])
    return write_csv([*sheets, about], out)


def _row(pair: Pair) -> list[object]:
    fit, values = pair.fit, pair.fit.parameters
    sign, more = MODELS[fit.model]
    return [
        *(each.name for each in pair.compounds),
        *(each.cas for each in pair.compounds),
        *(sign * R_CAL * values[name] for name in ("b12", "b21")),
        *(R_CAL * values[name] for name in ("a12", "a21")),
        0.0,
        0.0,
        *(values[name] for name in more.values()),
        fit.t_min_k,
        fit.t_max_k,
        pair.quality,
    ]
