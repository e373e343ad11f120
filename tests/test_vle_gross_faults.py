"""Faults of a whole table: each is named, gets D or E, and harms no other set."""

from dataclasses import replace

import numpy as np
import pytest

from databank.mixture.rating import GROSS
from tests.support import ROOT
from tests.vle_support import causes, checked, exact, results, without

CASES = ROOT / "tests" / "vle_cases"
ISOBAR = {"held": 101325.0, "isobaric": True}


def field_case(number):
    return next(CASES.glob(f"{number}-*")).read_text()


def changed(table, **changes):
    return replace(table, **{name: f(getattr(table, name)) for name, f in changes.items()}).text()


def inner(**options):
    return exact(x1=np.linspace(0.04, 0.96, 13), **options)


TABLES = {
    "06": (lambda: field_case("06"), "wrong_compound", "o-xylene a vapor pressure 7.9"),
    "octane for hexane, with no ends and no y": (
        lambda: without(
            changed(inner(names=("hexane", "ethanol")), components=lambda _: ("octane", "ethanol")),
            "y1",
        ),
        "wrong_compound",
        "the points give octane",
    ),
    "20": (lambda: field_case("20"), "wrong_unit", "the temperatures fit °C, not K"),
    "°C as K, near zero": (
        lambda: changed(exact(285.0), t=lambda t: t - 273.15),
        "wrong_unit",
        "the temperatures fit °C, not K",
    ),
    "K as °C": (
        lambda: exact(**ISOBAR).text().replace("T/K", "T/degC"),
        "wrong_unit",
        "the temperatures fit K, not °C",
    ),
    "°F as °C": (
        lambda: changed(exact(**ISOBAR), t=lambda t: 1.8 * t - 459.67).replace("T/K", "T/degC"),
        "wrong_unit",
        "the temperatures fit °F, not °C",
    ),
    "a close-boiling pair, swapped": (
        lambda: changed(
            exact(365.0, names=("heptane", "water"), b=np.array([30.0, 30.0])),
            components=lambda names: names[::-1],
        ),
        "swapped_components",
        "the components appear swapped",
    ),
    "21": (lambda: field_case("21"), "wrong_unit", "multiplied by 10:"),
    "a hundredfold P": (
        lambda: changed(inner(), p=lambda p: 100 * p),
        "wrong_unit",
        "multiplied by 0.01:",
    ),
}


@pytest.fixture(scope="module")
def evaluated():
    """With a sound set of the binary of case 20 last."""
    sound = exact(**ISOBAR, names=("benzene", "toluene"), b=np.zeros(2)).text("Synthetic and sound")
    texts = [text() for text, _, _ in TABLES.values()]
    found = checked(*texts, sound, vapor="auto")
    used = found._bank.sql("SELECT set_id FROM v_mdata_sets WHERE used")["set_id"].tolist()
    return dict(zip([*TABLES, "sound"], found.as_dict()["sets"], strict=True)), used


@pytest.mark.parametrize("name", TABLES)
def test_a_gross_fault_is_named_and_opens_the_reason(evaluated, name):
    (found, used), (_, cause, words) = evaluated, TABLES[name]
    assert [each for each in causes(found[name]) if each in GROSS] == [cause]
    assert words in found[name]["reason"].split(";")[0]
    assert found[name]["rating"] in ("E" if cause == "wrong_unit" else "DE")
    assert found[name]["set_id"] not in used


def test_the_binarys_other_set_keeps_its_letter(evaluated):
    assert evaluated[0]["sound"]["rating"] in ("A", "B")


def test_no_wild_table_fails_a_stage():
    rng, texts = np.random.default_rng(20), []
    for k in range(24):
        table = exact(**ISOBAR if k % 2 else {}, x1=np.linspace(0, 1, 9)[k % 3 :])
        wild = {
            "t": table.t * rng.choice([0.03, 0.2, 0.5, 1.0]),
            "p": table.p * 10.0 ** rng.integers(-9, 3),
            "y1": rng.uniform(0, 1, len(table.x1)) if k % 4 == 0 else table.y1,
        }
        texts.append(replace(table, **wild).text(f"Synthetic {k}"))
    *wild, sound = results(*texts, exact().text("Synthetic and sound"), vapor="auto")
    assert not [each["reason"] for each in wild if "stage failed" in each["reason"]]
    assert sound["rating"] == "A"
