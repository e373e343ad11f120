"""A ThermoML file's compounds, and the purity of their samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lxml import etree

from databank.formats.records import Substance
from databank.formats.thermoml.blocks import Leaves, compound_id, compound_ids, leaves_of
from databank.formats.thermoml.documents import NS
from databank.formats.thermoml.vocabulary import FAULTY, NotTaken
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
# Words on purity that are no figure, as our export writes them in place of a method of purifying.
STATED_PURITY = "Purity, as the source states it: "


@dataclass(frozen=True)
class Mixture:
    """The components of a block."""

    substances: tuple[Substance, ...]
    number_of: dict[str | None, int]  # each one's place, by each of its numbers in the file
    purity: str | None


@dataclass(frozen=True, eq=False)
class _Compound:
    element: etree._Element
    leaves: Leaves

    @cached_property
    def substance(self) -> Substance:
        return _substance(self.element, self.leaves)

    @cached_property
    def purities(self) -> dict[str | None, str]:
        """By the number of the sample."""
        samples = self.element.iterchildren(f"{NS}Sample")
        return {each.findtext(f"{NS}nSampleNm"): _purity(each) for each in samples}

    def purity(self, sample: str | None) -> str | None:
        only = next(iter(self.purities.values())) if len(self.purities) == 1 else None
        stated = self.purities.get(sample) if sample else only
        if stated and stated.startswith(STATED_PURITY):
            return stated.removeprefix(STATED_PURITY)
        return f"{self.substance.names[0]}: {stated}" if stated and self.substance.names else None


class Compounds:
    """A file's compounds. Each is read when a block that the bank takes first needs it."""

    def __init__(self, root: etree._Element) -> None:
        self._numbered: dict[str | None, _Compound | None] = {}  # None, if two share the number
        self._mixtures: dict[tuple[bytes, ...], Mixture] = {}
        for element in root.iterchildren(f"{NS}Compound"):
            leaves = {each.tag[len(NS) :]: (each.text or "").strip() for each in element}
            for number in element.iterchildren(f"{NS}RegNum"):
                leaves |= leaves_of(number)
            compound = _Compound(element, leaves)
            for key in compound_ids(leaves):
                first = self._numbered.setdefault(key, compound)
                if first and first is not compound and first.substance != compound.substance:
                    self._numbered[key] = None

    def mixture(self, members: Sequence[etree._Element]) -> Mixture:
        """From the `Component` elements of a block."""
        key = tuple(map(etree.tostring, members))
        if key not in self._mixtures:
            self._mixtures[key] = self._mixture([leaves_of(each) for each in members])
        return self._mixtures[key]

    def _mixture(self, samples: Sequence[Leaves]) -> Mixture:
        members = [self._compound(compound_id(each)) for each in samples]
        if len({each.substance.inchikey or each.substance for each in members}) < len(members):
            raise NotTaken(FAULTY, "both of its components are the same compound")
        number_of = {
            key: number
            for number, each in enumerate(members, 1)
            for key, known in self._numbered.items()
            if known is each
        }
        purities = (e.purity(own.get("nSampleNm")) for e, own in zip(members, samples, strict=True))
        purity = "; ".join(dict.fromkeys(filter(None, purities))) or None
        return Mixture(tuple(each.substance for each in members), number_of, purity)

    def _compound(self, key: str | None) -> _Compound:
        compound = self._numbered.get(key)
        if compound is None:
            holders = "several compounds have" if key in self._numbered else "no compound has"
            raise NotTaken(FAULTY, f"{holders} its {key or 'number'}")
        given = compound.substance
        if not (given.names or given.inchikey or given.cas or given.inchi or given.smiles):
            raise NotTaken(FAULTY, "a component has no name, CAS number, InChI or SMILES")
        return compound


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
        smiles=leaves.get("sSmiles") or None,
    )
    if not names:
        return substance
    is_blend = NO_MOLAR_MASS & set(leaves) or NO_SINGLE_COMPOUND.match(names[0])
    is_bare = substance == Substance(names)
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
        if leaves.get("sPurifMethod", "").startswith(STATED_PURITY):
            return leaves["sPurifMethod"]
    return ""
