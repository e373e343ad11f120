"""NIST publishes each paper twice, as XML and as JSON. Only the XML need be parsed."""

import re
from pathlib import PurePath

_OTHER_SUFFIX = {".xml": ".json", ".json": ".xml"}
_XML_DOI = re.compile(rb"<sDOI>([^<]*)")
_JSON_DOI = re.compile(rb'"sDOI"\s*:\s*"([^"]*)')

Paper = tuple[str, bytes]  # the file's name without its ending, and the DOI in it


def twin_name(name: str) -> str:
    stem, dot, suffix = name.rpartition(".")
    return stem + _OTHER_SUFFIX.get(dot + suffix, dot + suffix)


def paper_in_xml(name: str, content: bytes) -> Paper | None:
    """None unless it is ThermoML and has its end: the twin of a cut file is still needed."""
    whole = name.lower().endswith(".xml") and content[-200:].rstrip().endswith(b"DataReport>")
    return _paper(name, _XML_DOI.search(content)) if whole else None


def paper_in_json(name: str, content: bytes) -> Paper | None:
    is_thermoml = name.lower().endswith(".json") and b'"Citation"' in content
    return _paper(name, _JSON_DOI.search(content)) if is_thermoml else None


def _paper(name: str, doi: re.Match[bytes] | None) -> Paper:
    """With no DOI to go by, twins must share a folder too."""
    if doi is None:
        return name.rpartition(".")[0], b""
    return PurePath(name).stem, doi[1].replace(rb"\/", b"/").strip().lower()
