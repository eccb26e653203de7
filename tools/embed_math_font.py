"""Cut STIX Two Math down to the characters of our formulas, and embed it in lnctm/figures/figures.css.

Run it when a formula needs a new character. The font's file is in the package ziamath, under `fonts/`:

    python tools/embed_math_font.py STIXTwoMath-Regular.ttf
"""

import base64
import io
import itertools
import re
import string
import sys
from pathlib import Path

from fontTools import subset
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

STYLESHEET = Path(__file__).parents[1] / "lnctm" / "figures" / "figures.css"
UPRIGHT = string.ascii_letters + string.digits + " \u00a0()+,./:<=>{|}–−∗⋅∑∈≠≤←…∞∅′αβγηθλμΔΣ*⁺⁻"
UPRIGHT += "[]%!;×±≈≥→√∫∂"  # for the formulas of users' lessons
ACCENTED = "𝑅𝑆𝑈𝑉𝑝𝛽"
ACCENTS = "\N{COMBINING TILDE}\N{COMBINING MACRON}"
WIDER, TALLER = 1.25, 1.375  # accents are enlarged, so that a tilde can be told from a bar on a projector
ACCENT_GAP = 90  # thousandths of an em between a letter and its accent
# Browsers draw a variable with the letter's own italic character.
ITALIC = "".join(map(chr, range(ord("𝐴"), ord("𝑧") + 1))) + "ℎ𝛼𝛽𝛾𝛿𝜀𝜖𝜂𝜃𝜅𝜆𝜇𝜋𝜌𝜎𝜏𝜙𝜑𝜔"


def add_accented_letters(font: TTFont) -> None:
    """Add a ligature for each letter and accent. Anchors would be simpler, but WebKitGTK ignores their height."""
    names, outlines, metrics = font.getBestCmap(), font["glyf"], font["hmtx"]
    table = font["MATH"].table.MathGlyphInfo.MathTopAccentAttachment
    centres = dict(zip(table.TopAccentCoverage.glyphs, table.TopAccentAttachment, strict=True))
    rules = []
    for letter, accent in itertools.product((names[ord(c)] for c in ACCENTED), (names[ord(c)] for c in ACCENTS)):
        right = round(centres[letter].Value - WIDER * (outlines[accent].xMin + outlines[accent].xMax) / 2)
        up = round(outlines[letter].yMax + ACCENT_GAP - TALLER * outlines[accent].yMin)
        pen = TTGlyphPen(font.getGlyphSet())
        pen.addComponent(letter, (1, 0, 0, 1, 0, 0))
        pen.addComponent(accent, (WIDER, 0, 0, TALLER, right, up))
        name = f"{letter}_{accent}"
        outlines[name], metrics[name] = pen.glyph(), metrics[letter]
        rules.append(f"sub {letter} {accent} by {name};")
    font.setGlyphOrder(outlines.glyphOrder)
    scripts = "languagesystem DFLT dflt; languagesystem latn dflt; languagesystem math dflt;"
    addOpenTypeFeaturesFromString(font, f"{scripts} feature ccmp {{ {' '.join(rules)} }} ccmp;")


def embed(source: str) -> None:
    font = TTFont(source, recalcTimestamp=False)
    options = subset.Options(hinting=False, layout_features=[], name_IDs=[0, 1, 2, 5, 13, 14])
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=UPRIGHT + ITALIC + ACCENTS)
    subsetter.subset(font)
    add_accented_letters(font)
    font.flavor = "woff2"
    font.save(data := io.BytesIO())
    url = f"url(data:font/woff2;base64,{base64.b64encode(data.getvalue()).decode()})"
    STYLESHEET.write_text(re.sub(r"url\(data:font/woff2;[^)]*\)", url, STYLESHEET.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    embed(sys.argv[1])
