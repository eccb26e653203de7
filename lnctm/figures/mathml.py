"""Conversion of our formulas from LaTeX to MathML, which browsers draw with the math font in figures.css."""

import html
import re
import unicodedata
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert, convert_to_element

# Corrections to the converter's markup, where browsers would not draw it as TeX does.
_CORRECTIONS = {
    '<menclose notation="box">': '<mrow class="boxed">',  # Chromium has no <menclose>
    "</menclose>": "</mrow>",
    "&#x000B7;": "⋅",
    "&#x0002A;": "∗",
    "<mrow><mo>&#x0002C;</mo></mrow>": "<mn>,</mn>",  # between thousands
    "<mi>:</mi>": '<mo lspace="0.22em" rspace="0.22em">:</mo>',
    "<mo>&#x0002F;</mo>": '<mo lspace="0" rspace="0">/</mo>',
    "<mo>&#x02205;</mo>": '<mi mathvariant="normal">∅</mi>',
    "<mo>&#x0221E;</mo>": '<mi mathvariant="normal">∞</mi>',
    # The font's prime is already small and raised.
    "<msup><mi>j</mi><mi>&#x02032;</mi></msup>": '<mrow><mi>j</mi><mi mathvariant="normal">′</mi></mrow>',
    "<mi>&#x00394;</mi>": '<mi mathvariant="normal">Δ</mi>',
    "<mo>min": '<mo lspace="0" rspace="0.1em">min',
    "<mo>max": '<mo lspace="0" rspace="0.22em">max',
    '<mo stretchy="false">&#x0007C;': '<mo stretchy="false" lspace="0" rspace="0">|',
}
_ACCENTED = re.compile(r"<mover><mi>([RSUVp]|&#x003B2;)</mi><mo[^>]*>(~|&#x0007E;|&#x000AF;)</mo></mover>")
_COMBINING = {"~": "\N{COMBINING TILDE}", "¯": "\N{COMBINING MACRON}"}
_LONGEST = 500  # characters of a user's formula
_MACRO = re.compile(
    r"\\(def|[a-z]*command|[a-z]*environment|DeclareMathOperator)(?![a-z])"
)  # which could expand without end
_TAGS = {
    "math",
    "mrow",
    "mi",
    "mn",
    "mo",
    "mtext",
    "mspace",
    "mfrac",
    "msqrt",
    "mroot",
    "mstyle",
    "mtable",
    "mtr",
    "mtd",
}
_TAGS |= {"msub", "msup", "msubsup", "mover", "munder", "munderover"}
_ATTRIBUTES = {"mathvariant", "stretchy", "fence", "form", "accent", "displaystyle", "linethickness", "width"}
_SETTING = re.compile(r"[a-z-]+|\d(\.\d+)?(em)?")


def _italic(letter: str) -> str:
    name = re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(letter))
    return unicodedata.lookup(f"MATHEMATICAL ITALIC {name}")


def _accented_letter(match: re.Match[str]) -> str:
    """Write a letter and its tilde or bar as one piece of text. WebKit sets the accent of an <mover> far too high."""
    letter, accent = map(html.unescape, match.groups())
    return f"<mi>{_italic(letter)}{_COMBINING[accent]}</mi>"


def symbol_html(symbol: str) -> str:
    """Return HTML for a symbol such as `R̃_j` in the formulas' font. Text fonts often hide an accent in its letter."""
    letters = re.sub("[A-Za-zα-ω]", lambda match: _italic(match[0]), unicodedata.normalize("NFD", symbol))
    return '<span class="symbol">' + re.sub(r"_([\w*]+)", r"<sub>\1</sub>", letters) + "</span>"


@lru_cache(500)
def mathml(latex: str) -> str:
    """Return a block of HTML that shows the formula."""
    return f'<div class="mathml">{_corrected(convert(latex.replace("[3pt]", "")))}</div>'


def _corrected(markup: str) -> str:
    markup = _ACCENTED.sub(_accented_letter, markup)
    for given, wanted in _CORRECTIONS.items():
        markup = markup.replace(given, wanted)
    return markup


def users_mathml(latex: str) -> str | None:
    """Return a user's formula as MathML with no link, style or HTML in it, or None if it cannot be read."""
    if len(latex) > _LONGEST or _MACRO.search(latex):
        return None
    try:
        return _corrected(_inert(convert_to_element(latex)))
    except Exception:  # the converter has no error class of its own, and lets IndexError and others through
        return None


def _inert(element: Element) -> str:
    """Write an element with only the tags and attributes that lay a formula out. The converter escapes nothing."""
    tag = element.tag if element.tag in _TAGS else "mrow"
    kept = ((key, value) for key, value in element.items() if key in _ATTRIBUTES and _SETTING.fullmatch(value))
    words = element.text or ""
    words = words if re.fullmatch("(&#x[0-9A-F]+;)+", words) else html.escape(html.unescape(words))
    attributes = "".join(f' {key}="{value}"' for key, value in kept)
    return f"<{tag}{attributes}>{words}{''.join(map(_inert, element))}</{tag}>"
