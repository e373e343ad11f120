"""XML or NIST's JSON as one tree of elements, or the reason why it is none."""

import json
import re
from typing import Any

from lxml import etree

from databank.errors import InputError
from databank.formats import limits
from databank.formats.decoding import decode

NAMESPACE = "http://www.iupac.org/namespaces/ThermoML"
NS = f"{{{NAMESPACE}}}"

_ELEMENT_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.-]*")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class ForeignFile(InputError):
    """Sound XML or JSON, of something else than ThermoML."""


def tree_of_xml(content: bytes, warnings: list[str]) -> etree._Element:
    content = (
        re.sub(rb"\A(\xef\xbb\xbf)*\s*", b"", content[:200]) + content[200:]
        if content[:1] != b"<"
        else content
    )
    try:
        root = _parsed(content)
    except etree.XMLSyntaxError:
        # An editor may save another encoding than the one that the first line declares.
        text = decode(content, warnings).strip()
        try:
            root = _parsed(text.encode(), "utf-8")
        except etree.XMLSyntaxError as error:
            if "DataReport" in text[:2000] and not re.search(r"</(\w+:)?DataReport\s*>", text):
                raise InputError("the file is cut short (truncated): fetch it again") from None
            raise InputError(f"it is not well-formed XML: {error.msg}") from None
    name = etree.QName(root).localname
    if name != "DataReport":
        raise ForeignFile(f"it is XML but not ThermoML: its root is {name}, not DataReport")
    if next(root.iter(etree.Entity), None) is not None:
        raise InputError("it uses XML entities, which are never expanded: write their text out")
    if not root.tag.startswith(NS):
        for element in root.iter(etree.Element):
            element.tag = NS + etree.QName(element).localname
    return root


def tree_of_json(content: bytes, warnings: list[str]) -> etree._Element:
    text = decode(content, warnings).strip()
    try:
        # Numbers stay text, to keep their digits.
        report = json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    except RecursionError:
        raise _too_deep() from None
    except json.JSONDecodeError as error:
        if error.pos >= len(text) - 10 or error.msg.startswith("Unterminated"):
            raise InputError("the file is cut short (truncated): fetch it again") from None
        raise InputError(f"it is not well-formed JSON: {error}") from None
    report = report.get("DataReport", report) if isinstance(report, dict) else None
    if not isinstance(report, dict) or not {"Citation", "Compound"} & set(report):
        raise ForeignFile("it is JSON but not ThermoML: it has no Citation and no Compound")
    root = etree.Element(f"{NS}DataReport")
    _grow(root, report, 0)
    return root


def _parsed(content: bytes, encoding: str | None = None) -> etree._Element:
    parser = etree.XMLParser(
        encoding=encoding,
        resolve_entities=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    return etree.fromstring(content, parser)


def _grow(parent: etree._Element, members: dict[str, Any], depth: int) -> None:
    if depth > limits.JSON_DEPTH:
        raise _too_deep()
    # The rows come last, as in XML, whatever the order of the keys.
    for name, value in sorted(members.items(), key=lambda member: member[0] == "NumValues"):
        if name == "tml_elements" or not _ELEMENT_NAME.fullmatch(name):
            continue
        for each in value if isinstance(value, list) else [value]:
            if isinstance(each, dict):
                _grow(etree.SubElement(parent, NS + name), each, depth + 1)
            elif isinstance(each, str | bool):
                etree.SubElement(parent, NS + name).text = _UNPRINTABLE.sub(" ", str(each))


def _too_deep() -> InputError:
    return InputError(f"it is nested deeper than the limit of {limits.JSON_DEPTH} levels")
