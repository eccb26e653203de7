"""The parts of a page that can be drawn again without running it, and the frame that stands around them.

shortcut.py calls the functions that are given here long after the run. So they must read the workspace afresh, must
not call Streamlit, and must not hold on to a result.
"""

from collections.abc import Callable
from typing import Any

from lnctm.ui.edits import apply
from lnctm.ui.server.session import Data, Part, session
from lnctm.ui.widgets.components import mount

_FRAMING = ("tab", "part", "question", "writing", "source")  # the fields of a view that Streamlit's elements show


def part(module: str, key: str, data: Data, rough: Data | None = None, speaks: bool = False) -> None:
    """Have `module` draw what `data` gives. With `rough`, it also follows each move of a drag."""
    session().parts[key] = Part(module, data, rough)
    mount(module, key, _told(module, key, data), speaks)


def _told(module: str, key: str, data: Data, dragging: bool = False) -> dict[str, Any]:
    return data() | apply.heard() | {"part": module, "key": key, "dragging": dragging}


def frame(own: Callable[[], object]) -> None:
    """Say, before drawing it, that all else on this page stays as it is while `own` gives the same.

    `own` gives None where the page has more than that to show. What every page shows of the work is added here.
    """
    drawn = _described(own)
    session().frame_stands = (lambda: _described(own) == drawn) if drawn else None


def _described(own: Callable[[], object]) -> object:
    tab = session()
    if tab.workspace.page != tab.page or tab.workspace.typed.error or (found := own()) is None:
        return None
    workspace, model = tab.workspace, tab.workspace.valid.model
    if tab.notice or workspace.remark:
        return None
    work = workspace.draft._replace(typed="", valid=""), workspace.edited, model.title, model.lesson.outgrown
    return found, work, workspace.shown_units, [getattr(workspace.view, name, None) for name in _FRAMING]


def moved() -> list[dict[str, Any]]:
    """The data of the parts that follow a drag."""
    tab = session()
    parts = dict(tab.parts) if tab.workspace.page == tab.page else {}
    return [_told(module, key, rough, dragging=True) for key, (module, _, rough) in parts.items() if rough]


def settled() -> list[dict[str, Any]]:
    """The data of all the parts, or nothing if the page around them would change too."""
    tab = session()
    if not ("keeper" in tab.parts and tab.frame_stands and tab.frame_stands()):
        return []
    return [_told(module, key, data) for key, (module, data, _) in dict(tab.parts).items()]
