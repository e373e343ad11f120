"""The pure ends of mixture sets in CDATA. All numbers are synthetic."""

import numpy as np
import pytest

from databank import Bank
from databank.handbook.entries import look_up
from databank.handbook.identities import known_identity
from databank.pipelines.fingerprints import make_plan
from databank.pure.evaluation import evaluate
from databank.pure.screen.ends import Ends
from databank.pure.screen.reference_fluids import REFERENCE_FLUIDS
from databank.settings.pure import CdataSettings
from tests.pure_support import evaluated, paper

T = np.array([335.0, 340.0, 345.0, 350.0])


def psat(compound, t=T):
    return compound.estimate("psat", np.asarray(t, dtype=float))


def with_ends(*factors):
    """1-Propanol, with one paper's ends at each factor times the handbook's curve."""
    identity = known_identity("1-propanol")
    entry = look_up(identity)
    given = (identity, (), entry.constants, entry.correlations, {}, CdataSettings())
    handbook = psat(evaluate(*given).compound).values
    rows = [
        (mrl, t, factor * p, None, None, False)
        for mrl, factor in enumerate(factors, 1)
        for t, p in zip(T, handbook, strict=True)
    ]
    return evaluate(*given, Ends.of(rows)).compound, handbook


def test_three_agreeing_papers_outvote_the_handbook():
    compound, handbook = with_ends(1.079, 1.08, 1.081)
    assert psat(compound).values == pytest.approx(1.08 * handbook, rel=2e-3)
    assert "ends of mixture sets" in psat(compound).sources[0]
    beyond = psat(compound, [352.0])
    assert (beyond.sources, beyond.extrapolated) == (psat(compound).sources, 2)


@pytest.mark.parametrize("factors", [(1.08,), (2.3,), (7.5, 7.5), (1.0, 1.001, 0.999, 1.06, 0.1)])
def test_a_swapped_table_or_a_wrong_unit_moves_nothing(factors):
    compound, handbook = with_ends(*factors)
    assert psat(compound).values == pytest.approx(handbook, rel=2e-3)


def test_a_paper_is_judged_by_the_fit_to_the_others():
    sets = [paper(no, "psat", np.linspace(300, 350, 6), f) for no, f in enumerate((1, 1, 1.002), 1)]
    t = np.array([300.0, 350.0])
    whole, refitted = evaluated(sets).compound, evaluated(sets[:2]).compound
    judge = whole.without_paper(3)
    assert (psat(whole, t).values > psat(refitted, t).values * 1.0003).all()
    assert psat(judge, t).values == pytest.approx(psat(refitted, t).values, rel=2e-4)
    assert (psat(judge, t).uncertainty > psat(whole, t).uncertainty).all()


def test_a_lone_paper_is_judged_by_the_handbook():
    compound, handbook = with_ends(1.01)
    assert psat(compound.without_paper(1)).values == pytest.approx(handbook, rel=1e-9)


def test_the_fluids_that_take_no_ends_have_a_reference_equation():
    for cas, name in REFERENCE_FLUIDS.items():
        assert known_identity(name).cas == cas
        assert look_up(known_identity(name)).correlations[0].is_reference


@pytest.fixture(scope="module")
def two_binaries(tmp_path_factory):
    """Sets 1 and 2 have 1-propanol in common, and ends; set 3 has none."""
    folder = tmp_path_factory.mktemp("ends")
    tables = (
        ("water", "0,31.2\n0.5,52.0\n1,32.5"),
        ("1-butanol", "0,13.3\n0.5,23.0\n1,32.6"),
        ("water", "0.2,51.0\n0.5,52.1\n0.8,45.0"),
    )
    with Bank(folder / "bank.sqlite") as bank:
        for no, (other, rows) in enumerate(tables):
            text = f"reference: synthetic {no}\ncomponents: 1-propanol(1) + {other}(2)\n"
            (path := folder / f"{no}.csv").write_text(f"{text}T: 343.15 K\nx1,P/kPa\n{rows}\n")
            bank.ingest(path)
        bank.run("cdata")
        yield bank


@pytest.mark.parametrize(
    ("decide", "redone"),
    [
        (lambda bank: bank.exclude(1, points=[2], why="inner"), []),
        (lambda bank: bank.exclude(1, points=[1], why="water's end"), []),
        (lambda bank: bank.exclude(3, why="no ends"), []),
        (lambda bank: bank.override({"rating": "C"}, set_id=1, why="a letter"), []),
        (lambda bank: bank.exclude(2, points=[1], why="one end"), ["1-butanol"]),
        (lambda bank: bank.exclude(1, why="both ends"), ["1-propanol"]),
        (lambda bank: bank.correct(1, {"p": "32.4"}, point=3, why="a slip"), ["1-propanol"]),
        (lambda bank: bank.correct(3, {"x": "1"}, point=3, why="a new end"), ["1-propanol"]),
    ],
)
def test_only_a_decision_on_its_ends_makes_a_compound_stale(two_binaries, decide, redone):
    (decision,) = decide(two_binaries)
    with two_binaries._database.reading() as connection:
        stale = make_plan(connection).stale["cdata"]
    two_binaries.restore(decision=decision, why="undone")
    names = two_binaries.sql(
        "SELECT system_id, name FROM systems JOIN compounds ON compound_id = compound_a"
    )
    assert names[names.system_id.isin(stale)].name.tolist() == redone


def test_the_ends_of_a_bank_reach_its_compound(two_binaries):
    fits = two_binaries.sql("SELECT source FROM v_cdata WHERE name = '1-propanol' AND region = 1")
    assert "2 papers (2 from the ends of mixture sets)" in fits.source[0]
