"""A junction's drawing as an SVG file, with its title, caption and legend."""

import textwrap
from dataclasses import dataclass

from lnctm.figures import text
from lnctm.figures.junction import narration
from lnctm.figures.junction.drawing import junction_svg, legend_entries
from lnctm.figures.junction.geometry import HEIGHT, WIDTH
from lnctm.figures.junction.narrate_flows import outcome
from lnctm.figures.junction.scene import Scene
from lnctm.figures.junction.study import Names, Study

_LINE = 24  # pixels
_FILE_WIDTH = 700  # pixels, as wide as the text of a report


@dataclass(frozen=True)
class Drawing:
    """A picture of a junction. A notebook shows it, and `svg` is the text of an SVG file."""

    svg: str

    def _repr_html_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Drawing of {len(self.svg):,} characters of SVG>"


def caption(study: Study, position: int) -> str:
    """Describe the drawing at `position` in plain text."""
    say = Names(study.problem, str)
    if position == 0:
        return outcome(study, say)
    return f"Step {position} of {study.last}. {narration.explain(study, position, say).sentence}"


def standalone_drawing(study: Study, scene: Scene, words: str = "", unit: str = "veh") -> Drawing:
    """Return the drawing of `scene` under the junction's title and the caption `words`, with a legend."""
    title = text.shortened(study.problem.title or "A junction", 50)
    lines = textwrap.wrap(f"{words} Demands, supplies and flows are in {unit}.", 76)
    top = 44 + _LINE * len(lines)
    parts = [f'<text x="10" y="28" font-size="22" font-weight="700">{text.escape(title)}</text>']
    parts += [f'<text x="10" y="{54 + _LINE * k}">{text.escape(line)}</text>' for k, line in enumerate(lines)]
    parts.append(junction_svg(scene, study.inputs, study.outputs, f'y="{top}" width="{WIDTH}" height="{HEIGHT}"'))
    x, y = 10, top + HEIGHT + 8
    for swatch, label in legend_entries(scene, study.problem.classes):
        if x + (width := 44 + 8 * len(label)) > WIDTH:
            x, y = 10, y + _LINE
        parts.append(f'<g transform="translate({x} {y})">{swatch}<text x="31" y="13">{text.escape(label)}</text></g>')
        x += width
    return Drawing(svg_file(parts, WIDTH, y + _LINE))


def svg_file(parts: list[str], width: int, height: int) -> str:
    """Wrap SVG elements in a file that has its own white background, text colour and font."""
    size = f'width="{_FILE_WIDTH}" height="{round(height * _FILE_WIDTH / width)}" viewBox="0 0 {width} {height}"'
    style = 'color="#222" fill="#222" font-size="16" font-family="Source Sans, Helvetica, Arial, sans-serif"'
    paper = '<rect width="100%" height="100%" fill="#fff"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size} {style}>{paper}{"".join(parts)}</svg>'
