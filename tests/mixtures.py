"""Synthetic tables of one made-up liquid, benzene(1) + heptane(2) by name only.

GE and HE are `thermo`'s NRTL, the vapor is ideal, and VE is a Redlich-Kister series.
"""

import numpy as np
from thermo import NRTL

from databank import Bank

NAMES = ("benzene", "heptane")
MASSES = np.array([78.11184e-3, 100.20194e-3])
X1 = np.linspace(0.05, 0.95, 13).round(4)


def liquid(t, x1):
    return NRTL(
        T=t,
        xs=[x1, 1 - x1],
        tau_as=[[0, -0.6], [-0.2, 0]],
        tau_bs=[[0, 480.0], [110.0, 0]],
        alpha_cs=[[0, 0.3], [0.3, 0]],
    )


def he(x1, t=298.15):
    return np.array([liquid(t, each).HE() for each in x1])


def ve(x1):
    return x1 * (1 - x1) * (2.4 + 0.5 * (2 * x1 - 1)) * 1e-6


def noise(size, seed=0, n=X1.size):
    return np.random.default_rng(seed).normal(0, size, n)


def table(folder, paper, t, heading, *columns, names=NAMES, header=""):
    """Papers of different names are different documents, by different authors."""
    path = folder / f"{paper}-{t}-{len(list(folder.glob('*.csv')))}.csv"
    rows = "".join(",".join(f"{cell:.7g}" for cell in row) + "\n" for row in np.array(columns).T)
    path.write_text(
        f"reference: {paper}, synthetic data\ncomponents: {names[0]}(1) + {names[1]}(2)\n"
        f"T: {t} K\n{header}\n{heading}\n{rows}"
    )
    return path


def he_table(folder, paper, values=None, x1=X1, t=298.15, seed=0, **options):
    values = he(x1, t) if values is None else values
    return table(folder, paper, t, "x1,HE/(J/mol)", x1, values + noise(2, seed, len(x1)), **options)


def isotherm(folder, paper, t, extra_g=0.0):
    """`extra_g` adds a Margules term: a set that is consistent in itself, but wrong."""
    # Antoine's equation, with constants recalled for these compounds.
    psat = 1e5 * 10 ** np.array(
        [4.01814 - 1203.835 / (t - 53.226), 4.02832 - 1268.636 / (t - 56.199)]
    )
    x = np.array([X1, 1 - X1]).T
    gamma = np.array([liquid(t, each).gammas() for each in X1]) * np.exp(extra_g * x[:, ::-1] ** 2)
    partial = x * gamma * psat
    p = partial.sum(axis=1)
    y1, p = partial[:, 0] / p, p * (1 + noise(5e-4, int(t)))
    header = f"psat1: {psat[0]:.1f} Pa\npsat2: {psat[1]:.1f} Pa\n"
    return table(folder, paper, t, "x1,y1,P/Pa", X1, y1, p, header=header)


def evaluated(folder):
    """A bank of the folder's tables, in the order of their making, run with an ideal vapor."""
    settings = folder / "settings.toml"
    settings.write_text('[vapor]\nmodel = "raoult"\n')
    bank = Bank(folder / "databank.sqlite")
    bank.ingest(*sorted(folder.glob("*.csv"), key=lambda path: int(path.stem.split("-")[-1])))
    assert bank.run(settings=settings).errors == []
    return bank


def verdicts(bank, test):
    return list(
        bank.sql(f"SELECT verdict FROM v_tests WHERE test = '{test}' ORDER BY set_id").verdict
    )
