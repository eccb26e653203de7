"""Undo, Redo, Reset, New, My work, Share and File: what toolbar.js is told, on every page."""

from collections.abc import Callable
from typing import Any

from lnctm import limits
from lnctm.reading.share import link_to
from lnctm.reading.toml import write_toml
from lnctm.ui.server.session import session
from lnctm.ui.state import links
from lnctm.ui.state.pages import PAGES
from lnctm.ui.state.workspace import Workspace
from lnctm.ui.widgets import show


def toolbar() -> dict[str, Any]:
    workspace = session().workspace
    history, page, has_document = workspace.history(), PAGES[workspace.page], bool(workspace.draft.typed)
    if has_document:
        show.offer("inputs", lambda: (show.file_name("toml"), write_toml(session().workspace.typed.document)))
    return {
        "history": bool(page.kind) or workspace.page == "diagram",
        "undo": bool(history.past),
        "redo": bool(history.undone),
        "reset": "Go back to this page’s example." if page.example else "Go back to this as it was opened.",
        "open": workspace.draft.id,
        "name": str(workspace.typed.document.get("title", "")) if has_document else None,
        "writable": has_document and workspace.valid.model.kind == page.kind,
        "limits": [limits.FILE_BYTES, limits.UNPACKED_BYTES],
    }


def link() -> str | None:
    """To what is on screen, if that fits in a link."""
    return link_to(session().url, links.address(session().workspace))


def offer_report(report: Callable[[Workspace, str | None], str]) -> None:
    """Put Report under File. `report` makes its HTML from the work and a link back."""
    show.offer("report", lambda: (show.file_name("html"), report(session().workspace, link())))
