"""What a student has typed for each question. Whether that is right is worked out afresh, and never kept."""

import hashlib
from dataclasses import replace
from typing import Any

from lnctm.reading.toml import Document
from lnctm.scenario import lessons
from lnctm.ui.state import changes
from lnctm.ui.state.documents import Opened, of_token
from lnctm.ui.state.workspace import Workspace

NAME = "name"  # the key of the student's own
SHOWN = ""  # among the tries: the student looked at the working
_MOST_TRIES, _MOST_KEPT = 20, 500


def asked(workspace: Workspace) -> Opened | None:
    """The lesson whose questions this page offers, in its own units."""
    found = changes.lesson_with(workspace, "questions")
    return found and (of_token(workspace.draft.origin) if found == workspace.origin else found)


def _prefix(lesson: Opened, number: int) -> str:
    return f"{hashlib.sha256(lesson.token.encode()).hexdigest()[:12]} {number} "


def key_of(lesson: Opened, number: int, seed: int) -> str:
    return f"{_prefix(lesson, number)}{seed}"


def seeds(workspace: Workspace, lesson: Opened, number: int) -> list[int]:
    """Those of a question that have been tried."""
    prefix = _prefix(lesson, number)
    tails = (key.removeprefix(prefix) for key in workspace.answers if key.startswith(prefix))
    return sorted(int(tail) for tail in tails if tail.isdecimal())


def noted(workspace: Workspace, key: str, typed: str) -> Workspace:
    tries = () if key == NAME else workspace.answers.get(key, ())
    if tries[-1:] == (typed,):
        return workspace
    answers = {**workspace.answers, key: (*tries[: _MOST_TRIES - 1], typed)}
    return replace(workspace, answers=dict(list(answers.items())[-_MOST_KEPT:]))


def show_working(
    workspace: Workspace, lesson: Opened, key: str, document: Document, view: dict[str, Any], remark: str
) -> Workspace:
    """Open the question's own scenario at what decides it, or its road's fundamental diagram."""
    workspace = noted(workspace, key, SHOWN)
    if "diagram" in view:
        return replace(changes.edit_view(replace(workspace, page="diagram"), **view["diagram"]), remark=remark)
    outgrown = not lessons.within_reach(document, lesson.document, lesson.model.lesson)
    opened = changes.open_variant(workspace, lesson, lessons.marked(document, outgrown), **view)
    return replace(opened, remark=remark)
