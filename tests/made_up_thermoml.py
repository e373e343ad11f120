"""Small ThermoML files with synthetic numbers."""

import json
import re
from xml.etree import ElementTree

KEYS = {
    "ethanol": "LFQSCWFLJHTTHZ-UHFFFAOYSA-N",
    "water": "XLYOFNOQVPJJNP-UHFFFAOYSA-N",
    "carbon dioxide": "CURLTUGMZLYLDI-UHFFFAOYSA-N",
    "1-butanol": "LRHPLDYGYMQRHN-UHFFFAOYSA-N",
}
T, P, X = "Temperature, K", "Pressure, kPa", "Mole fraction"
BUBBLE = "Vapor or sublimation pressure, kPa"
HE = "Excess molar enthalpy (molar enthalpy of mixing), kJ/mol"
L1, L2 = "Liquid mixture 1", "Liquid mixture 2"
BOILING = ("Liquid", "Gas")


def registered(number):
    return f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>" if number else ""


def field(name, values, of=None, phase="Liquid", *, method=None, more="", cell=""):
    """`values` is text, with a space between rows; `more` and `cell` are further XML."""
    return locals() | {"values": values.split()}


def block(measured, *variables, phases=("Liquid",), components=(1, 2)):
    method = measured["method"] or "<sMethodName>Made up</sMethodName>"
    parts = [f"<Component>{registered(each)}</Component>" for each in components]
    parts.append(
        "<Property><nPropNumber>1</nPropNumber><Property-MethodID><PropertyGroup><Group>"
        f"<ePropName>{measured['name']}</ePropName>{method}</Group></PropertyGroup>"
        f"{registered(measured['of'])}</Property-MethodID><PropPhaseID><ePropPhase>"
        f"{measured['phase']}</ePropPhase></PropPhaseID>{measured['more']}</Property>"
    )
    parts += (f"<PhaseID><ePhase>{each}</ePhase></PhaseID>" for each in phases)
    parts += (
        f"<Variable><nVarNumber>{number}</nVarNumber><VariableID><VariableType><eAny>{each['name']}"
        f"</eAny></VariableType>{registered(each['of'])}</VariableID><VarPhaseID><eVarPhase>"
        f"{each['phase']}</eVarPhase></VarPhaseID>{each['more']}</Variable>"
        for number, each in enumerate(variables, 1)
    )
    for row, value in enumerate(measured["values"]):
        cells = "".join(
            f"<VariableValue><nVarNumber>{number}</nVarNumber><nVarValue>"
            f"{each['values'][row % len(each['values'])]}</nVarValue></VariableValue>"
            for number, each in enumerate(variables, 1)
        )
        parts.append(
            f"<NumValues>{cells}<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{value}"
            f"</nPropValue>{measured['cell']}</PropertyValue></NumValues>"
        )
    return "".join(parts)


def paper(*blocks, compounds=("ethanol", "water"), doi="10.0000/synthetic"):
    """A compound is a name in KEYS, or its own XML."""
    described = (
        f"<sStandardInChIKey>{KEYS[each]}</sStandardInChIKey><sCommonName>{each}</sCommonName>"
        if each in KEYS
        else each
        for each in compounds
    )
    return "".join(
        [
            '<?xml version="1.0"?><DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">',
            f"<Citation><yrPubYr>2010</yrPubYr><sTitle>Synthetic</sTitle><sDOI>{doi}</sDOI>",
            "</Citation>",
            *(f"<Compound>{registered(n)}{e}</Compound>" for n, e in enumerate(described, 1)),
            *(
                f"<PureOrMixtureData><nPureOrMixtureDataNumber>{number}</nPureOrMixtureDataNumber>"
                f"{each}</PureOrMixtureData>"
                for number, each in enumerate(blocks, 1)
            ),
            "</DataReport>",
        ]
    ).encode()


def tree(xml):
    return ElementTree.fromstring(re.sub(rb'xmlns="[^"]*"', b"", xml))


def as_json(xml):
    """The same file in NIST's JSON."""

    def member(element):
        if len(element) == 0:
            text = (element.text or "").strip()
            return int(text) if re.fullmatch(r"\d+", text) and element.tag[0] == "n" else text
        members = {}
        for tag in sorted({child.tag for child in element}):
            found = [member(each) for each in element.findall(tag)]
            members[tag] = found[0] if len(found) == 1 else found
        return {**members, "tml_elements": [child.tag for child in element]}

    return json.dumps(member(tree(xml))).encode()


def heat(values="-0.41 -0.69 -0.83 -0.87", **more):
    return block(field(HE, values, **more), field(X, "0.1 0.2 0.3 0.4", 1), field(T, "298.15"))


def combined(evaluator="Data file compiler"):
    """The arguments of `field` for an expanded uncertainty of 0.02."""
    return {
        "more": f"<CombinedUncertainty><sCombUncertEvaluator>{evaluator}</sCombUncertEvaluator>"
        "</CombinedUncertainty>",
        "cell": "<CombinedUncertainty><nCombExpandUncertValue>0.02</nCombExpandUncertValue>"
        "</CombinedUncertainty>",
    }


def vle(y_method):
    given = field(X, "0.1 0.3 0.5 0.7", 1), field(T, "343.15")
    y = field(X, "0.45 0.57 0.65 0.75", 1, "Gas", method=f"<sMethodName>{y_method}</sMethodName>")
    p = field(BUBBLE, "53.9 63.8 68.4 71.5")
    return block(p, *given, phases=BOILING), block(y, *given, phases=BOILING)


def solubility(components=(1, 2)):
    return block(
        field(X, "0.0006 0.0012 0.0018 0.0024", 1),
        field(P, "100 200 300 400", 1, "Gas"),
        field(T, "298.15"),
        phases=BOILING,
        components=components,
    )


def one_liquid(values, of, phase, t="293.15 303.15 313.15", p="101"):
    return block(field(X, values, of, phase), field(T, t), field(P, p), phases=(L1, L2))


PREDICTION = "<Prediction><ePredictionType>Group contribution</ePredictionType></Prediction>"
# What tests/thermoml_cases/bank-0001.sql.gz was made from, with the first release's code.
STORED = {
    "same.xml": paper(heat(**combined()), doi="10.0000/same"),
    "predicted.xml": paper(heat("-0.3 -0.5 -0.6 -0.7", method=PREDICTION), doi="10.0000/predicted"),
    "smoothed.xml": paper(*vle("Model Smoothing"), doi="10.0000/smoothed"),
    "partial.xml": paper(
        solubility(),
        solubility((1, 3)),
        compounds=("carbon dioxide", "water", "ethanol"),
        doi="10.0000/partial",
    ),
    "liquids.xml": paper(
        one_liquid("0.020 0.018 0.017", 1, L1),
        one_liquid("0.49 0.48 0.47", 1, L2),
        compounds=("1-butanol", "water"),
        doi="10.0000/liquids",
    ),
    "misprinted.xml": paper(
        heat("-0.42 -0.07 -0.84 -0.88"), one_liquid("0.1 0.2 0.3", 1, L1), doi="10.0000/misprinted"
    ),
}
# Ingested after those: it mends a number of the last.
CORRECTED = paper(heat("-0.42 -0.70 -0.84 -0.88"), doi="10.0000/misprinted")
