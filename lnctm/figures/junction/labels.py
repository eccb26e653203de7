"""The label of each road in a junction's drawing: its name, its demand or supply, and its state."""

from collections.abc import Iterator
from typing import NamedTuple

from lnctm.figures import colours, text
from lnctm.figures.junction.geometry import LINE_HEIGHT, Label, Plan, Point
from lnctm.figures.junction.scene import Scene
from lnctm.wording import figure

_LONGEST_NAME, _LONGEST_INLINE_NAME = 13, 5  # characters, on a line of its own and beside the quantity


class _Content(NamedTuple):
    name: str
    colour: str
    rounding: int  # the radius of the corners of the name's chip
    quantity: str
    status: str
    stressed: bool  # whether the status is bold
    priority: str = ""


def svg_text(point: Point, words: str, anchor: str = "middle", more: str = 'fill="currentColor"') -> str:
    return (
        f'<text x="{point[0]:.1f}" y="{point[1]:.1f}" text-anchor="{anchor}" dominant-baseline="central"'
        f" {more}>{words}</text>"
    )


def link_labels(scene: Scene, layout: Plan, inputs: list[str], outputs: list[str]) -> Iterator[str]:
    """Yield an SVG group for each input and output, whose names are `inputs` and `outputs`."""
    most_notes = 1 if layout.shape == "crossing" or len(inputs) == 1 else 2
    for i, port in enumerate(layout.inputs):
        parts = _draw(port.label, _input_content(scene, i, inputs[i]), most_notes)
        yield f'<g data-thing="inputs.{i + 1}">{"".join(parts)}</g>'
    for j, port in enumerate(layout.outputs):
        parts = _draw(port.label, _output_content(scene, j, outputs[j]), 1)
        yield f'<g data-thing="outputs.{j + 1}">{"".join(parts)}</g>'


def _input_content(scene: Scene, i: int, name: str) -> _Content:
    demand = scene.node.demand[i].sum()
    left = demand - scene.flow[i].sum()
    status, held = "", False
    if scene.choosing and left > 1e-9 * demand:
        status = f"{figure(left)} to choose"
    elif not scene.choosing and not scene.open_demand[i].any() and demand > 0:
        held = left > 1e-9 * demand
        status = f"{figure(left)} held back" if held else "all served"
    priority = f"priority {figure(scene.node.priority[i])}" if len(scene.node.priority) > 1 else ""
    return _Content(name, colours.of_input(i), 12, f"wants {figure(demand)}", status, held, priority)


def _output_content(scene: Scene, j: int, name: str) -> _Content:
    taken, supply = scene.flow[:, j].sum(), scene.node.supply[j]
    states = [f"★ {scene.mark[1]}"] if scene.mark and scene.mark[0] == j else []
    if not scene.choosing and taken >= supply * (1 - 1e-9):
        states.append("full")
    quantity = f"{figure(taken)} of {figure(supply)}"
    return _Content(name, colours.of_output(j), 3, quantity, ", ".join(states), bool(states))


def _draw(label: Label, content: _Content, most_notes: int) -> Iterator[str]:
    """Draw a name and a quantity and, if there is room, up to `most_notes` lines for the priority and the status.

    The priority is dropped first. If a stressed status is dropped, the quantity is bold instead. The tooltip always has
    everything.
    """
    inline = label.lines == 1 or (len(content.name) <= 2 and 36 + 8.2 * len(content.quantity) <= label.width)
    name = text.shortened(content.name, _LONGEST_INLINE_NAME if inline else _LONGEST_NAME)
    head_lines = 1 if inline else 2
    spare = min(most_notes, label.lines - head_lines)
    notes = [note for note in (content.priority, content.status) if note]
    tooltip = ", ".join([content.name, content.quantity, *notes])
    notes = notes[max(0, len(notes) - spare) :]
    height = LINE_HEIGHT * (head_lines + spare)  # the same with or without notes, so that it holds still between steps
    x, y = label.x, label.y - {"top": 0, "middle": height / 2, "bottom": height}[label.align] + LINE_HEIGHT / 2
    width = max(26.0, 12 + 9.2 * len(name) + 6 * name.count("…"))
    direction = 1 if label.anchor == "start" else -1

    yield f"<title>{text.escape(tooltip)}</title>"
    yield (
        f'<rect x="{min(x, x + direction * width):.1f}" y="{y - 11.5:.1f}" width="{width:.0f}" height="23"'
        f' rx="{content.rounding}" fill="{content.colour}"/>'
    )
    ink = f'fill="{colours.ink_on(content.colour)}" font-weight="700"'
    yield svg_text((x + direction * width / 2, y), text.escape(name), more=ink)
    plain, bold = 'fill="currentColor"', 'fill="currentColor" font-weight="700"'
    if not inline:
        y += LINE_HEIGHT
    start = x + direction * (width + 5) if inline else x
    yield svg_text((start, y), content.quantity, label.anchor, bold if content.stressed and not notes else plain)
    for row, note in enumerate(notes, 1):
        style = bold if content.stressed and note == content.status else f'{plain} opacity="0.8"'
        yield svg_text((x, y + LINE_HEIGHT * row), note, label.anchor, style)
