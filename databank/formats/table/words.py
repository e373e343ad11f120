"""The words by which titles, labels and captions speak of phases and of kinds of data."""

import re

LIQUID = r"l|liq\.?|liquids?|liquide|l[ií]quido|fl\.?|flüssig\w*"
VAPOR = r"v|g|vap\.?|vapou?rs?|vapeur|gas(?:eous)?|steam|dampf|gasförmig"
# One of two liquids, as a composition's title names it.
ONE_LIQUID = (
    r"\^?'{1,2}|\^?\"|\^?[αβ]|(?<![A-Za-z])\^?(?:II?|L[12])(?![\w-])|(?i:"
    r"(?:liquid(?: mixture| phase)?|phase|layer) (?:II?|[12])(?![\w,-])|"
    r"(?<![a-z])\^?(?:org(?:anic)?|aq(?:ueous)?|upper|lower|top|bottom|second|alpha|beta|"
    r"(?:light|heavy)(?= phase| layer)|[a-z][\w,-]*[- ]rich)(?![a-z])\.?(?: phase| layer)?)"
)
# What a word in a title makes of a temperature, a pressure or a composition.
MARKED = {
    "azeotrope": r"azeotrop(?:ic|e)(?: point| composition:?)?|az(?:eo)?",
    "cloud point": r"cloud(?:[ -]?point)?|(?<=t)c[pl]|(?<=t[_ ^])c[pl]|turbidity|demixing|"
    r"phase[ -]separation|liquid-liquid(?: equilibrium)?|lle|binodal",
    "consolute point": r"(?:upper |lower )?(?:consolute(?: composition:?)?|critical solution)|"
    r"[ul]cst",
}

_LIQUID_LIQUID = r"(?<!r-)(?<!s-)(?<!r )(?<!r \+ )liquid ?[-+/ ] ?liquid"
# What a caption may say that a table holds.
SUBJECTS = {
    "vle": r"\bv?vle\b|\bvlle\b|(?:vapou?r|gas)[-+/ ]+liquid|liquid[-+/ ]+(?:vapou?r|gas)|"
    r"bubble|boiling|ebulliom|siede|(?:vapou?r|total|saturation)[- ]pressure|dampfdr|"
    r"\bp_?sat\b|\b[pt]{1,2}[-,]?x[-,]?y\b",
    "saturation": r"(?<!un)saturat(?:ion|ed)|orthobaric|sättigung",
    "three phases": r"\bvlle\b|vapou?r[-+/ ]+liquid[-+/ ]+liquid|three[- ]phase",
    "lle": rf"\blle\b|{_LIQUID_LIQUID}|cloud|binodal|turbidi|demixing|trübung|entmischung|"
    r"phase[- ]separation|flüssig-flüssig|mutual solubilit|tie[- ]?line|consolute|"
    r"critical solution|\b[ul]cst\b",
    "tie lines": r"tie[- ]?line|solubilit",
    "cloud points": r"cloud|turbidi|trübung|binodal",
    "consolute points": r"consolute|critical solution|\b[ul]cst\b",
    "azeotrope": r"azeotropic (?:data|point|comp|temp|press|coord|param|locus|line)|"
    r"azeotropes\b|^(?:hetero)?azeotrope(?:$| of| point)|azeotropic$",
    # These may stand over boiling points, but as well over something else.
    "in doubt": r"solubilit|miscib|two liquid|coexistence|phase (?:boundar|transition)|löslich",
    "foreign": r"\bsl?[lv]e\b|solid[-+/ ]+(?:liquid|vapou?r|gas)|liquid[-+/ ]+solid|liquidus|"
    r"solidus|eutectic|(?<!or )sublimation|hydrate (?:form|diss|equil)|spinodal|"
    r"(?:melting|freezing|flash|dew|critical|crystalli[sz]ation)[- ](?:points|temperatures|"
    r"pressures|curve|line|loc[iu]|(?:point|temperature) (?:data|of))|"
    r"^(?:melting|freezing|flash|dew)[- ]?(?:point|[pt])?$",
    "calibration": r"^(?:table \w+\W+)?(?:\w+ )?"
    r"(?:calibration|kalibrier\w+)(?: curve| table| data|$)",
    "not liquid": r"(?:vapou?r|gas|solid|crystal)(?:[- ]phase)? densit|"
    r"densit\w+ of (?:the )?(?:\w+ )?(?:vapou?r|gas(?:eous)?|solid)\b",
    "not measured": r"^(?:table \w+\W+)?(?:predicted|simulated|calculated (?:vle|data|values))\b"
    r"(?!.*(?:experim|measur|\by))",
    "liquid": r"liquid",
    "gauge": r"gau?ge pressures?\b(?! (?:sensor|transd))|pressures? (?:are|is) gau?ge|überdruck",
    "partial": r"partial[- ]pressure|partialdruck",
    "basis": r"\b(?:mass|weight|wt|gew|vol|volume)[ .-]*(?:frac|%|per ?cent|basis)|massenanteil",
}


# A remark on the system, as in "it shows no demixing", does not say what the table holds.
_REMARK = re.compile(r"\b(shows?|exhibits?|forms?|has|have|not?|without|below|above|occurs?)\b")


def subjects_in(text: str) -> set[str]:
    said = set()
    for line in text.lower().split("; "):
        own = {name for name, words in SUBJECTS.items() if re.search(words, line.strip(" .:;"))}
        if own & {"lle", "foreign"} and _REMARK.search(line):
            own = own - {"lle", "foreign"} | {"in doubt"}
        said |= own
    return said


def phase_of(label: str) -> str | None:
    """'liquid', 'vapor' or 'other', if the label names one phase and nothing else."""
    word = re.sub(
        r"\b(sat\.?|saturated|compressed|subcooled|supercooled|superheated|state|region|the)(?!\w)|"
        r"phase|[()\[\]:]",
        "",
        label.lower().replace("_", " "),
    ).strip(" -.")
    other = r"s|cr|sc|scf|solid|crystal\w*|ice|fest|supercrit\w*\.?( fluid| gas)?|überkritisch"
    phases = {"liquid": LIQUID, "vapor": VAPOR, "other": other}
    return next((name for name, pattern in phases.items() if re.fullmatch(pattern, word)), None)
