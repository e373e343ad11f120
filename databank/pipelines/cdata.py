"""cdata: the constants and correlations of each compound."""

from collections.abc import Iterator, Sequence

from databank.handbook.entries import EDITION, look_up
from databank.pipelines.stage import OfSystem, Stage
from databank.pure.compound import Constant, Correlation, EquationChoice, ScreenedPoints
from databank.pure.evaluation import Remark, evaluate
from databank.pure.vapor_phase.vapor_constants import vapor_constants
from databank.records import Finding, Note, Outcome
from databank.settings import Settings
from databank.store.pure_data import KeptEdition, KeptEntry, PureData, load_pure_data
from databank.store.schema import cdata, line, literature


def compute(compounds: Sequence[PureData], settings: Settings) -> Iterator[object]:
    for each in compounds:
        handbook = each.handbook
        if handbook is None:
            handbook = look_up(each.identity)
            yield KeptEntry(each.compound_id, handbook.cas, handbook.as_json())
        elif handbook.edition < EDITION:
            handbook = look_up(each.identity)
            yield KeptEdition(each.compound_id, EDITION, handbook.as_json())
        found = evaluate(
            each.identity,
            each.sets,
            handbook.constants,
            handbook.correlations,
            each.overrides,
            settings.cdata,
            each.ends,
        )
        compound = found.compound
        virial_sets = [data for data in each.sets if data.kind == "virial"]
        for record in (
            *compound.constants.values(),
            *compound.correlations,
            *found.remarks,
            *vapor_constants(compound, virial_sets, settings),
        ):
            yield OfSystem(each.system_id, record)
        yield from found.of_sets


STAGE = Stage(
    name="cdata",
    version=2,
    systems="pure",
    settings=("cdata", "virial"),
    load=load_pure_data,
    compute=compute,
    tables={
        KeptEntry: literature.handbook_entries,
        KeptEdition: cdata.handbook_editions,
        Constant: cdata.constants,
        Correlation: cdata.correlations,
        EquationChoice: cdata.equation_choices,
        Remark: cdata.remarks,
        ScreenedPoints: cdata.screened_points,
        Outcome: line.outcomes,
        Note: line.notes,
        Finding: line.findings,
    },
)
