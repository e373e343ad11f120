"""A ThermoML file's compounds, and the purity of their samples."""

from dataclasses import dataclass

from lxml import etree

from databank.formats.records import Substance
from databank.formats.thermoml.blocks import Leaves, compound_ids, leaves_of
from databank.formats.thermoml.documents import NS
from databank.handbook.identities import INCHIKEY, NO_SINGLE_COMPOUND, is_cas_number, known_identity

NAMES = tuple(NS + tag for tag in ("sCommonName", "sIUPACName", "sCASName"))
# These have no one molar mass, whatever formula the file gives for their unit.
NO_MOLAR_MASS = {"polymer", "biomaterial", "MulticomponentSubstance"}
PURITIES = {
    "nPurityMol": "mol %",
    "nPurityMass": "mass %",
    "nPurityVol": "volume %",
    "nUnknownPerCent": "%",
}


@dataclass(frozen=True)
class Compound:
    substance: Substance
    purities: dict[str | None, str]  # by the number of the sample

    def purity(self, sample: str | None) -> str | None:
        only = next(iter(self.purities.values())) if len(self.purities) == 1 else None
        stated = self.purities.get(sample) if sample else only
        return f"{self.substance.names[0]}: {stated}" if stated and self.substance.names else None


def compounds_of(root: etree._Element) -> dict[str | None, Compound | None]:
    """By each of their numbers. None stands for a number that two compounds share."""
    found: dict[str | None, Compound | None] = {}
    for element in root.iterchildren(f"{NS}Compound"):
        samples = list(element.iterchildren(f"{NS}Sample"))
        purities = {each.findtext(f"{NS}nSampleNm"): _purity(each) for each in samples}
        leaves = {each.tag[len(NS) :]: (each.text or "").strip() for each in element}
        for number in element.iterchildren(f"{NS}RegNum"):
            leaves |= leaves_of(number)
        compound = Compound(_substance(element, leaves), purities)
        for key in compound_ids(leaves):
            first = found.setdefault(key, compound)
            if first and first.substance != compound.substance:
                found[key] = None
    return found


def _substance(element: etree._Element, leaves: Leaves) -> Substance:
    names = tuple(
        name for each in element.iterchildren(*NAMES) if (name := (each.text or "").strip())
    )
    digits = leaves.get("nCASRNum", "")
    cas = f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1:]}"
    inchikey = leaves.get("sStandardInChIKey", "").removeprefix("InChIKey=")
    substance = Substance(
        names=names,
        inchikey=inchikey if INCHIKEY.fullmatch(inchikey) else None,
        inchi=leaves.get("sStandardInChI") or None,
        cas=cas if is_cas_number(cas) else None,
        formula=leaves.get("sFormulaMolec") or None,
    )
    if not names:
        return substance
    is_blend = NO_MOLAR_MASS & set(leaves) or NO_SINGLE_COMPOUND.match(names[0])
    is_bare = not (substance.inchikey or substance.cas or substance.formula)
    # Nobody can be asked what an archive meant, so a doubtful name is a compound of its own.
    if is_blend or (is_bare and not known_identity(names[0])):
        return Substance((f"{names[0]} [new]",))
    return substance


def _purity(sample: etree._Element) -> str:
    """The last figure: each step of purification has its own."""
    for step in sample.iterchildren(f"{NS}purity", reversed=True):
        leaves = leaves_of(step)
        for tag, unit in PURITIES.items():
            if leaves.get(tag):
                method = leaves.get("eAnalMeth") or leaves.get("sAnalMeth")
                return f"{leaves[tag]} {unit}" + (f" ({method})" if method else "")
    return ""
