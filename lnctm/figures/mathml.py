"""Our own LaTeX as MathML, which browsers draw by themselves."""

from functools import lru_cache

from latex2mathml.converter import convert

# Where the converter's choice of a sign, or the room around it, is not TeX's.
_AS_IN_TEX = {
    "<mover>": '<mover accent="true">',
    "&#x0007E;": "˜",
    '<mo stretchy="true">&#x000AF;': '<mo stretchy="false">ˉ',
    "&#x000B7;": "⋅",
    "&#x0002A;": "∗",
    "<mi>:</mi>": '<mo lspace="0.22em" rspace="0.22em">:</mo>',
    "<mo>&#x0002F;</mo>": '<mo lspace="0" rspace="0">/</mo>',
    "<mo>&#x02205;</mo>": '<mi mathvariant="normal">∅</mi>',
    "<mi>&#x02032;</mi>": '<mi mathvariant="normal">′</mi>',
    "<mi>&#x00394;</mi>": '<mi mathvariant="normal">Δ</mi>',
    "<mo>m": '<mo lspace="0" rspace="0.1em">m',  # min and max
    '<mo stretchy="false">&#x0007C;': '<mo stretchy="false" lspace="0" rspace="0">|',
}


@lru_cache(500)
def mathml(latex: str) -> str:
    markup = convert(latex.replace("[3pt]", ""))
    for given, wanted in _AS_IN_TEX.items():
        markup = markup.replace(given, wanted)
    return f'<div class="formula">{markup}</div>'
