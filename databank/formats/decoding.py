"""Bytes to text, whichever program saved them."""

import codecs
import re
from contextlib import suppress

from databank.errors import InputError

# UTF-32 comes first, as its mark starts with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
SIGNATURES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a word processor's document",
    b"SQLite format": "a database",
}
WESTERN = "cp1252"
CODE_PAGES = (WESTERN, "cp1250", "cp1251", "cp850", "mac_roman", "cp932", "gb18030", "cp949")

_DEGREES = re.compile(r"[°º] ?[CFKRС]|℃")
_FOREIGN = re.compile(rb"[\x80-\xff]{3}")
_STRAY = re.compile(r"[\udc80-\udcff]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_INVISIBLE = re.compile(r"[\ufeff\u200b-\u200f\u202a-\u202e\u2060\xad\x1a]")


def decode(content: bytes, warnings: list[str]) -> str:
    for signature, what in SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(f"it is {what}: copy its table into a text file or a workbook")
    if encoding := unicode_encoding(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(
                f"it starts as {encoding.upper()} text, but byte {error.start} is damaged or "
                "cut short: save it again as UTF-8"
            ) from None
    else:
        try:
            text = content.decode()
        except UnicodeDecodeError:
            encoding, text = _legacy_text(content)
            warnings.append(
                f"it is not UTF-8 and was read as {encoding}; if letters in its names or "
                "remarks look wrong, save it as UTF-8"
            )
    text = text.rstrip("\0")
    if len(_CONTROL.findall(text[:10_000])) > 5:
        raise InputError("it is not text, a workbook or ThermoML: save the table as CSV or .xlsx")
    with suppress(UnicodeError):
        # UTF-8 that a program once opened as Windows-1252 and saved again, as in 'Â°C'.
        text = text.encode(WESTERN).decode()
    return _INVISIBLE.sub("", _CONTROL.sub(" ", text))


def unicode_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy_text(content: bytes) -> tuple[str, str]:
    text = content.decode(errors="surrogateescape")
    n_stray = len(_STRAY.findall(text))
    if 2 * n_stray < len(re.findall(r"[^\x00-\x7f]", text)) and n_stray < 4:
        # UTF-8 but for a letter or two, typed in another editor.
        def letter(stray: re.Match[str]) -> str:
            return stray[0].encode(errors="surrogateescape").decode(WESTERN, errors="replace")

        return f"UTF-8 mixed with {WESTERN}", _STRAY.sub(letter, text)
    encoding = _code_page(content)
    return encoding, content.decode(encoding, errors="replace")


def _code_page(content: bytes) -> str:
    """Digits are the same in all of them. A degree sign tells more than letter counts do."""
    fitting = []
    for encoding in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            if _DEGREES.search(content.decode(encoding)):
                fitting.append(encoding)
    if _FOREIGN.search(content):
        from charset_normalizer import from_bytes

        if best := from_bytes(content, cp_isolation=fitting or list(CODE_PAGES)).best():
            return best.encoding
    return fitting[0] if fitting else WESTERN
