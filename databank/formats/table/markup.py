"""Text without the markup of Markdown, HTML and LaTeX."""

import html
import re

_SIGNS = {
    **{"rho": "ρ", "gamma": "γ", "Delta": "Δ", "theta": "θ", "alpha": "α", "beta": "β"},
    **{"infty": "∞", "prime": "'", "circ": "°", "degree": "°", "textdegree": "°"},
    **{"cdot": "·", "times": "×", "pm": "±"},
}
# Each pattern, and what stands for it.
_MARKUP = (
    (r"<sub>(.{0,40}?)</sub>|(?<=\w)~(\w{1,9})~", r"_\1\2"),
    (r"<sup>(.{0,40}?)</sup>|\^([-−]?\w{1,3})\^(?!\w)", r"^\1\2"),
    (r"<br ?/?>", " "),
    (r"</?(?:[biu]|em|strong|span|code)>", ""),
    (r"\\(?:text|math)(?:bf|it|rm)\{([^{}]{0,99})\}", r"\1"),
    (r"(?<![\w*)])(\*\*\*?|`)(?=[\w(*$°-])([^|\t`]{1,199}?)(?<![\s,;])\1(?!\*)", r"\2"),
    (r"(?<![\w*)])\*(?=[^\W\d])([^|\t*]{1,199}?)(?<![\s,;])\*", r"\1"),
    (r"(?<!\w)(__?)([^\W_][^|\t_]{0,99}?)(?<![\s,;])\1(?!\w)", r"\2"),
    (r"\^?\{?°\}", "°"),
    (r"\^°", "°"),
)


def unmarked(text: str) -> str:
    if not re.search(r"[<~^*`_\\&]", text):
        return text
    text = re.sub(r"&(?:[a-zA-Z]{2,8}\d?|#\w{2,6});", lambda found: html.unescape(found[0]), text)
    text = re.sub(r"\\([A-Za-z]+)", lambda found: _SIGNS.get(found[1], found[0]), text)
    for pattern, bare in _MARKUP:
        text = re.sub(pattern, bare, text)
    return text
