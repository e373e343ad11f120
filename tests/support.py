"""Paths and small tools that the tests share."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SEED = ROOT / "seed_data"

# Mertl 1972, ethanol(1) + water(2) at 70 °C: the worked example of the area test.
MERTL = """\
reference: Mertl, I. Collect. Czech. Chem. Commun. 37, 366 (1972)
year: 1972
components: ethanol(1) + water(2)
T: 70 degC
psat1: 72.30 kPa
psat2: 31.09 kPa

x1,y1,P/kPa
0.062,0.374,48.33
0.095,0.439,53.20
0.131,0.482,56.53
0.194,0.524,60.12
0.252,0.552,62.39
0.334,0.583,64.73
0.401,0.611,66.34
0.593,0.691,70.11
0.680,0.739,71.23
0.793,0.816,72.35
0.810,0.826,72.41
0.943,0.941,72.59
0.947,0.945,72.59
"""


def shared(relative):
    """A path in the folder of outside data beside the checkout. CI must have it."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"../shared/{relative} is absent")
    return path


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)
