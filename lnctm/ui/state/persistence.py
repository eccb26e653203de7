"""The workspace as JSON for the browser to store: all of it for this tab, and My work for all tabs."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qsl

from lnctm.errors import InputError
from lnctm.limits import NAME_LENGTH
from lnctm.reading.share import PAGE_OF_KIND
from lnctm.reading.units import LENGTH_UNIT
from lnctm.ui.state import changes, links
from lnctm.ui.state.documents import of_token, preset_token
from lnctm.ui.state.pages import PAGES
from lnctm.ui.state.views import query_of, with_query
from lnctm.ui.state.workspace import MOST_STEPS, Draft, History, State, Workspace, recent, unedited, with_history

KEPT_CHARACTERS = 40_000  # of one page's past, and of what was undone; the browser is sent this after each change
_SOURCES = {"s", "preset"}
_DAMAGED = (InputError, KeyError, TypeError, ValueError, AttributeError, IndexError)


def snapshot(workspace: Workspace) -> dict[str, Any]:
    tokens: dict[str, int] = {}

    def plain(state: State) -> list[Any]:
        name, *versions, preset, lent, own = state.draft
        places = [tokens.setdefault(str(token), len(tokens)) for token in versions]
        return [name, *places, preset, lent, own, query_of(state.view)]

    histories = {
        page: [
            [plain(state) for state in recent(history.past, MOST_STEPS, KEPT_CHARACTERS) or history.past[-1:]],
            plain(history.present),
            [plain(state) for state in recent(history.undone, MOST_STEPS, KEPT_CHARACTERS)],
        ]
        for page, history in workspace.histories.items()
    }
    return {"units": workspace.units, "desks": histories, "tokens": list(tokens), "answers": workspace.answers}


def _histories(kept: Any) -> dict[str, History]:
    def state(page: str, data: list[Any]) -> State:
        name, typed, valid, origin, preset, lent, own, view = data
        tokens = (str(kept["tokens"][k]) for k in (typed, valid, origin))
        draft = Draft(str(name), next(tokens), next(tokens), next(tokens), str(preset), bool(lent), bool(own))
        return State(draft, with_query(PAGES[page].view, view))

    histories = {}
    for page, (past, present, undone) in kept["desks"].items():
        with suppress(*_DAMAGED):
            history = History(
                tuple(state(page, s) for s in past), state(page, present), tuple(state(page, s) for s in undone)
            )
            _check(history.present.draft, page)
            histories[page] = history
    return histories


def _check(draft: Draft, page: str) -> None:
    if kind := PAGES[page].kind:
        of_token(draft.typed)
        if not all(PAGES[page].holds(of_token(token).model.kind) for token in (draft.valid, draft.origin)):
            raise InputError("kind", f"must be {kind}")


def _first_release(workspace: Workspace, kept: Mapping[str, Any]) -> Workspace:
    """Replay what release 1.0.0 kept in a tab: for each page an original, its edits, and a view."""
    for page, saved in kept.items():
        with suppress(*_DAMAGED):
            now = replace(workspace, page=page)
            if PAGES[page].kind:
                origin = preset_token(saved["preset"]) if saved["preset"] else saved["original"]
                draft = unedited(origin, saved["preset"], own=not saved["preset"])
                now = changes.open_draft(now, draft)
                for token in filter(None, (saved["valid"], saved["draft"])):
                    now = changes.edit(now, of_token(token).document)
            workspace = links.with_view(now, saved["view"])
    return workspace


def restore(workspace: Workspace, kept: Any, link: Mapping[str, str]) -> Workspace:
    """Take back a `snapshot`, and follow the page's `link` again on top of it, so that Undo leads to the earlier work.

    After a reload the link is the address of what was kept, and adds only the clock's time.
    """
    old = replace(workspace, histories={}, units="")
    try:
        if "desks" in kept:
            old = replace(old, histories=_histories(kept), units=kept["units"] if kept["units"] in LENGTH_UNIT else "")
            old = replace(old, answers={str(key): tuple(map(str, own)) for key, own in kept.get("answers", {}).items()})
        else:
            old = replace(_first_release(old, kept), page=workspace.page)
    except _DAMAGED:
        return workspace
    own = dict(parse_qsl(links.address(old)))
    if link and (not own.keys() & _SOURCES or any(link.get(name) != own.get(name) for name in _SOURCES)):
        try:
            return links.follow(old, link)
        except InputError as error:
            old = replace(old, notice=error)
    return links.with_view(old, link)


def entries(workspace: Workspace) -> list[dict[str, Any]]:
    """The user's own work on each page, as My work lists it."""
    found = []
    for page, history in workspace.histories.items():
        if (draft := history.present.draft).own:
            title = str(of_token(draft.typed).document.get("title", ""))
            found.append({"page": page, "kind": of_token(draft.valid).model.kind, "title": title, **draft._asdict()})
    return found


def open_entry(workspace: Workspace, entry: Any) -> Workspace:
    try:
        tokens = (str(entry[name]) for name in ("typed", "valid", "origin"))
        draft = Draft(str(entry["id"]), next(tokens), next(tokens), next(tokens), "", bool(entry["lent"]), own=True)
        page = PAGE_OF_KIND[entry["kind"]]
        _check(draft, page)
    except _DAMAGED:
        raise InputError("My work", "this entry is damaged, or was made by a newer lnctm") from None
    workspace = changes.open_draft(replace(workspace, page=page), draft)
    # A copy gets its name in the list, where nothing can write a document.
    title = str(entry.get("title", ""))[:NAME_LENGTH]
    if title == workspace.typed.document.get("title", ""):
        return workspace
    return with_history(
        workspace, workspace.history()._replace(present=changes.rename(workspace, title).history().present)
    )
