"""The name under which a compound is shown."""

import re

from databank.handbook.abbreviations import LONGEST_BARE, looks_abbreviated
from databank.handbook.name_tables import Listed, crc_names

# Where the tables' name is not the one of this field.
RENAMED = {"norflurane": "1,1,1,2-tetrafluoroethane", "dipentene": "limonene"}

# A registry's or a catalogue's number, an index name such as 'ethane, fluoro-', or 'chloranyl'.
_UNFIT = re.compile(
    r"\d-\d\d-\d|^[a-z]{2,8}[ _:-]?\d{3,}|^ac1|, |(fluor|chlor|brom|iod|oxid|az)anyl", re.IGNORECASE
)


def title(row: Listed, unlike: str = "") -> str:
    """The first name that a chemist would print, with the capital of N-methyl restored."""
    names = (row.name, crc_names().get(row.cas, "").lower(), *row.names)
    name = next((each for each in names if each.lower() != unlike and _is_fit(each, row)), row.name)
    name = re.sub(r"(?<=-)[A-Z](?=[a-z]{3})", lambda initial: initial[0].lower(), name)
    name = re.sub(r"\bn(?=,n|'?,n|'?-(di)?(m?ethyl|formyl))|(?<=n,)n|(?<=n',)n", "N", name)
    return RENAMED.get(name, name)


def is_own_name(name: str, row: Listed) -> bool:
    """Whether a name in lower case is the compound's own, and no mere synonym."""
    is_word = len(name) > LONGEST_BARE and name == row.name.lower()
    return is_word or name in (row.names[0].lower(), crc_names().get(row.cas, "").lower())


def _is_fit(name: str, row: Listed) -> bool:
    if not name or _UNFIT.search(name):
        return False
    return not looks_abbreviated(name) or is_own_name(name.lower(), row)
