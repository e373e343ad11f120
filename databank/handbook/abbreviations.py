"""The abbreviations of this field. The lists are ours: the handbook's synonyms are not trusted."""

import re

# A compound's name in the handbook or its CAS number, and the abbreviations that mean it alone.
KNOWN = {
    "methanol": "MeOH CH3OH",
    "ethanol": "EtOH C2H5OH CH3CH2OH",
    "1-propanol": "1-PrOH n-PrOH NPA",
    "2-propanol": "IPA i-PrOH 2-PrOH",
    "1-butanol": "1-BuOH n-BuOH",
    "2-butanol": "2-BuOH s-BuOH",
    "78-83-1": "i-BuOH",
    "75-65-0": "TBA t-BuOH",
    "75-85-4": "TAA",
    "108-11-2": "MIBC",
    "75-89-8": "TFE",
    "920-66-1": "HFIP",
    "97-99-4": "THFA",
    "ethylene glycol": "EG MEG",
    "diethylene glycol": "DEG",
    "triethylene glycol": "TEG",
    "1,2-propanediol": "PG MPG",
    "2-methoxyethanol": "EGME",
    "2-butoxyethanol": "EGBE",
    "107-98-2": "PGME",
    "108-65-6": "PGMEA",
    "1,2-dimethoxyethane": "EGDME glyme",
    "111-96-6": "DEGDME",
    "diethyl ether": "DEE Et2O ether",
    "108-20-3": "DIPE IPE",
    "142-96-1": "DNBE",
    "1634-04-4": "MTBE TBME",
    "637-92-3": "ETBE",
    "994-05-8": "TAME",
    "919-94-8": "TAEE",
    "5614-37-9": "CPME",
    "tetrahydrofuran": "THF",
    "96-47-9": "2-MeTHF MeTHF 2-MTHF",
    "tetrahydropyran": "THP",
    "acetone": "CH3COCH3 (CH3)2CO",
    "2-butanone": "MEK",
    "107-87-9": "MPK",
    "563-80-4": "MIPK",
    "96-22-0": "DEK",
    "108-10-1": "MIBK",
    "108-83-8": "DIBK",
    "formic acid": "HCOOH",
    "acetic acid": "AcOH HOAc HAc CH3COOH",
    "trifluoroacetic acid": "TFA",
    "methyl acetate": "MeOAc",
    "ethyl acetate": "EtOAc AcOEt EtAc",
    "butyl acetate": "BuOAc",
    "vinyl acetate": "VAM VAc",
    "methyl methacrylate": "MMA",
    "96-48-0": "GBL",
    "108-29-2": "GVL",
    "dimethyl carbonate": "DMC",
    "diethyl carbonate": "DEC",
    "623-53-0": "EMC",
    "ethylene carbonate": "EC",
    "108-32-7": "PC",
    "126-73-8": "TBP",
    "67-47-0": "HMF 5-HMF",
    "68-12-2": "DMF",
    "127-19-5": "DMAc",
    "123-39-7": "NMF",
    "872-50-4": "NMP",
    "4394-85-8": "NFM",
    "80-73-9": "DMI DMEU",
    "7226-23-5": "DMPU",
    "632-22-4": "TMU",
    "680-31-9": "HMPA HMPT",
    "dimethyl sulfoxide": "DMSO",
    "dimethyl disulfide": "DMDS",
    "110-01-0": "THT",
    "acetonitrile": "ACN MeCN CH3CN",
    "141-43-5": "MEA",
    "105-59-9": "MDEA",
    "124-68-5": "AMP",
    "929-06-6": "DGA",
    "108-01-0": "DMEA DMAE",
    "100-37-8": "DEEA DEAE",
    "111-41-1": "AEEA",
    "piperazine": "PZ",
    "6674-22-2": "DBU",
    "60-00-4": "EDTA",
    "ethylenediamine": "EDA",
    "111-40-0": "DETA",
    "112-24-3": "TETA",
    "112-57-2": "TEPA",
    "110-18-9": "TMEDA",
    "dichloromethane": "DCM",
    "1,2-dichloroethane": "EDC 1,2-DCE",
    "trichloroethylene": "TCE",
    "tetrachloroethylene": "PCE",
    "vinyl chloride": "VCM",
    "chlorobenzene": "MCB",
    "95-50-1": "ODCB o-DCB",
    "methylcyclohexane": "MCH",
    "107-46-0": "HMDSO",
    "556-67-2": "OMCTS",
    "78-10-4": "TEOS",
    "hydrogen cyanide": "HCN",
    "carbonyl sulfide": "COS",
    "1333-74-0": "H2",
}
# Those that papers of this field use for more than one compound.
AMBIGUOUS = {
    "DEA": ("diethanolamine", "diethylamine"),
    "TEA": ("triethanolamine", "triethylamine"),
    "DMA": ("N,N-dimethylacetamide", "dimethylamine", "N,N-dimethylaniline"),
    "DIPA": ("diisopropanolamine", "diisopropylamine"),
    "DME": ("dimethyl ether", "1,2-dimethoxyethane"),
    "DMBA": ("N,N-dimethylbenzylamine", "N,N-dimethylbutylamine"),
    "DMS": ("dimethyl sulfide", "dimethyl sulfate", "dimethyl succinate"),
    "DCE": ("1,2-dichloroethane", "1,1-dichloroethane", "1,1-dichloroethene"),
    "DBE": ("dibutyl ether", "1,2-dibromoethane"),
    "NMA": ("N-methylacetamide", "N-methylaniline"),
    "TMS": ("sulfolane", "tetramethylsilane"),
    "TEGDME": ("triethylene glycol dimethyl ether", "tetraethylene glycol dimethyl ether"),
    "PrOH": ("1-propanol", "2-propanol"),
    "BuOH": ("1-butanol", "2-butanol", "2-methyl-1-propanol", "2-methyl-2-propanol"),
}
REFRIGERANTS = {
    **{"11": "75-69-4", "12": "75-71-8", "13": "75-72-9", "13b1": "75-63-8", "13i1": "2314-97-8"},
    **{"14": "75-73-0", "21": "75-43-4", "22": "75-45-6", "23": "75-46-7", "30": "75-09-2"},
    **{"32": "75-10-5", "40": "74-87-3", "41": "593-53-3", "50": "74-82-8", "113": "76-13-1"},
    **{"114": "76-14-2", "115": "76-15-3", "116": "76-16-4", "123": "306-83-2", "124": "2837-89-0"},
    **{"125": "354-33-6", "134": "359-35-3", "134a": "811-97-2", "141b": "1717-00-6"},
    **{"142b": "75-68-3", "143a": "420-46-2", "152a": "75-37-6", "161": "353-36-6"},
    **{"170": "74-84-0", "218": "76-19-7", "227ea": "431-89-0", "236ea": "431-63-0"},
    **{"236fa": "690-39-1", "245ca": "679-86-7", "245cb": "1814-88-6", "245fa": "460-73-1"},
    **{"290": "74-98-6", "365mfc": "406-58-6", "600": "106-97-8", "600a": "75-28-5"},
    **{"601": "109-66-0", "601a": "78-78-4", "702": "1333-74-0", "717": "7664-41-7"},
    **{"718": "7732-18-5", "728": "7727-37-9", "740": "7440-37-1", "744": "124-38-9"},
    **{"764": "7446-09-5", "1123": "359-11-5", "1132a": "75-38-7", "1150": "74-85-1"},
    **{"1216": "116-15-4", "1233zd(e)": "102687-65-0", "1234yf": "754-12-1"},
    **{"1234ze(e)": "29118-24-9", "1234ze(z)": "29118-25-0", "1243zf": "677-21-4"},
    **{"1270": "115-07-1", "1336mzz(z)": "692-49-9", "c270": "75-19-4", "c318": "115-25-3"},
    "e170": "115-10-6",
}
LONGEST_BARE, LONGEST = 5, 8  # letters of an abbreviation: any, and with no chemical ending

_REFRIGERANT = re.compile(
    r"(?:r|h?[cf]{1,3}o?|hfo|pfc|freon)[ -]?([ce]?-?\d{2,4}(?:[a-z]{1,3}1?)?(?: ?\([ez]\))?)"
)
_ENDING = re.compile(r"(ne|ol|ole|al|in|ia|yl|on|an|um|ate|ide|id|er|il|en|ur|ose|yme|ite|am)$")


def _bare(text: str) -> str:
    return re.sub("[ -]", "", text.lower())


_MEANINGS = {_bare(each): name for name, listed in KNOWN.items() for each in listed.split()}
_CANDIDATES = {_bare(each): names for each, names in AMBIGUOUS.items()}


def meaning(text: str) -> str | None:
    """The name or CAS number that an abbreviation or a refrigerant's number stands for.

    >>> meaning("mek"), meaning("HFC-134a"), meaning("DEA")
    ('2-butanone', '811-97-2', None)
    """
    return _MEANINGS.get(_bare(text)) or REFRIGERANTS.get(refrigerant_number(text) or "")


def candidates(text: str) -> tuple[str, ...]:
    """The compounds that an ambiguous abbreviation may mean."""
    number = refrigerant_number(text)
    isomers = (f"R{each[:-3]}{each[-3:].upper()}" for each in REFRIGERANTS if each[:-3] == number)
    return _CANDIDATES.get(_bare(text)) or tuple(each for each in isomers if each.endswith(")"))


def refrigerant_number(text: str) -> str | None:
    found = _REFRIGERANT.fullmatch(text.lower())
    # C10 and C16 are alkanes, or formulas.
    return _bare(found[1]) if found and not re.match(r"[cf]o?\d", text.lower()) else None


def atoms_of_refrigerant(number: str) -> dict[str, int]:
    """Its carbon, hydrogen and fluorine, by the rule of numbering; empty outside that rule."""
    digits = re.sub(r"\D", "", re.sub(r"[bi]\d$", "", number)).zfill(3)
    if digits[-3] in "4567" or number.startswith("e"):
        return {}
    return {"C": int(digits[-3]) + 1, "H": int(digits[-2]) - 1, "F": int(digits[-1])}


def looks_abbreviated(text: str) -> bool:
    """Whether it is too short to be a name. A number, as in HFE-7100 or n-C7, is specific."""
    if re.search(r"\d\d| |^n-?[cC]\d", text):
        return False
    letters = re.sub("[^a-z]", "", text.lower())
    return len(letters) <= (LONGEST_BARE if _ENDING.search(letters) else LONGEST)
