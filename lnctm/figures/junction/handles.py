"""The drag handles on a junction's drawing. The edge of each road sets its demand or its supply."""

import math
from collections.abc import Iterator

from lnctm.figures.chart import Spec
from lnctm.figures.junction.geometry import Plan, Port
from lnctm.figures.junction.study import Study
from lnctm.nodes.junction import Junction
from lnctm.wording import figure

_WIDEST = 400  # the width in pixels up to which a road can be dragged


def handles(study: Study, layout: Plan, reference: Junction) -> Iterator[Spec]:
    """Yield a handle for each input and output, as data for the browser.

    `reference` is the junction as it was opened. It sets the step size, which then stays the same through edits.
    """
    widest = max(float(reference.demand.sum(axis=1).max()), float(reference.supply.max())) or 100.0
    widest = widest if 0.02 < widest * layout.scale / _WIDEST < 10 else _WIDEST / layout.scale
    step = 10.0 ** math.floor(math.log10(widest / 50))

    def handle(port: Port, thing: str, label: str, value: float, width: float) -> Spec:
        along = port.reach * 0.55
        point, across = port.at(along, width / 2 + 2), port.at(along, width / 2 + 3)
        top = step * math.ceil(max(value, _WIDEST / layout.scale) / step)
        return {
            "thing": thing,
            "label": label,
            "value": value,
            "text": figure(value),
            "max": top,
            "step": step,
            # A road widens on both sides, so its edge moves half as far.
            "point": point,
            "across": [b - a for a, b in zip(point, across, strict=True)],
            "pixels": layout.scale / 2,
        }

    for i, (port, demand) in enumerate(zip(layout.inputs, study.node.demand.sum(axis=1).tolist(), strict=True)):
        yield handle(port, f"inputs.{i + 1}", f"Demand of {study.inputs[i]}", demand, demand * layout.scale)
    for j, (port, supply) in enumerate(zip(layout.outputs, study.node.supply.tolist(), strict=True)):
        yield handle(port, f"outputs.{j + 1}", f"Supply of {study.outputs[j]}", supply, layout.supply[j])
