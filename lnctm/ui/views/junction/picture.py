"""A junction's picture as the stage is told of it."""

from typing import Any

from lnctm.figures.junction.drawing import junction_svg, legend
from lnctm.figures.junction.geometry import plan
from lnctm.figures.junction.handles import handles
from lnctm.figures.junction.scene import Scene
from lnctm.figures.junction.standalone import standalone_drawing
from lnctm.figures.junction.study import Study
from lnctm.nodes.junction import Junction
from lnctm.ui.widgets import show


def picture(study: Study, scene: Scene, reference: Junction, words: str, unit: str = "veh") -> dict[str, Any]:
    """It has the scale of `reference`, the junction as it was opened. `words` go into its file."""
    scene = scene._replace(reference=reference)
    things = [(f"inputs.{i}", f"Input {name}") for i, name in enumerate(study.inputs, 1)]
    things += [(f"outputs.{j}", f"Output {name}") for j, name in enumerate(study.outputs, 1)]
    things += [
        (f"movements.{i}.{j}", f"From {a} to {b}")
        for i, a in enumerate(study.inputs, 1)
        for j, b in enumerate(study.outputs, 1)
    ]
    return {
        "markup": junction_svg(scene, study.inputs, study.outputs),
        "legend": legend(scene, study.problem.classes),
        "grips": list(handles(study, plan(scene.node, reference), reference)),
        "things": things,
        "file": lambda: standalone_drawing(study, scene, words, unit).svg,
        "name": show.file_name(""),
        "live": study.node.split.size <= 128,
    }
