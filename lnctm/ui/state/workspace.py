"""One user's work: for each page its past, its present and what was undone. `changes.py` has what can be done to it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from lnctm.scenario.units import units_of
from lnctm.ui.state.documents import Opened, of_token, preset_token
from lnctm.ui.state.pages import PAGES
from lnctm.ui.state.views import View

MOST_STEPS = 200
MOST_CHARACTERS = 10_000_000  # of tokens in one page's past


class Draft(NamedTuple):
    """One version of a piece of work. Its documents are tokens."""

    id: str = ""  # the same for all its versions
    typed: str = ""  # valid or not
    valid: str = ""  # the last version that was
    origin: str = ""  # as it was opened
    preset: str = ""  # that it was opened from
    lent: bool = False  # its first values were ours, so they may adapt to the user's
    own: bool = False  # it belongs under My work


def unedited(token: str, preset: str = "", own: bool = False) -> Draft:
    return Draft("", token, token, token, preset, bool(preset), own)


class State(NamedTuple):
    draft: Draft  # empty on a page without documents
    view: View


class History(NamedTuple):
    past: tuple[State, ...]
    present: State
    undone: tuple[State, ...] = ()


@dataclass(frozen=True)
class Workspace:
    name: str = ""  # no other workspace has it, so ids made from it are unique
    page: str = "home"
    histories: Mapping[str, History] = field(default_factory=dict)  # a page without one is as it opens
    units: str = ""  # until the user chooses, each document is shown in its own
    serial: int = 0  # of the last id
    gesture: str = ""  # the drag that made the present, and that may go on to replace it
    answers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # see answers.py
    remark: str = ""  # on what the last change did unasked

    def history(self, page: str = "") -> History:
        page = page or self.page
        if page in self.histories:
            return self.histories[page]
        preset = PAGES[page].preset
        draft = unedited(preset_token(preset), preset)._replace(id=f"{self.name}-{page}") if preset else Draft()
        return History((), State(draft, PAGES[page].view))

    @property
    def draft(self) -> Draft:
        return self.history().present.draft

    @property
    def view(self) -> View:
        return self.history().present.view

    @property
    def shown_units(self) -> str:
        return self.units or (units_of(of_token(self.draft.valid).document) if self.draft.valid else "us")

    @property
    def typed(self) -> Opened:
        return of_token(self.draft.typed, self.shown_units)

    @property
    def valid(self) -> Opened:
        return of_token(self.draft.valid, self.shown_units)

    @property
    def origin(self) -> Opened:
        return of_token(self.draft.origin, self.shown_units)

    @property
    def edited(self) -> bool:
        return self.draft.typed != self.draft.origin and self.typed.document != self.origin.document


def with_history(workspace: Workspace, history: History, gesture: str = "") -> Workspace:
    return replace(workspace, histories={**workspace.histories, workspace.page: history}, gesture=gesture)


def set_view(workspace: Workspace, **changes: Any) -> Workspace:
    """Change the view. That alone is nothing to undo."""
    history = workspace.history()
    present = history.present._replace(view=replace(history.present.view, **changes))
    return with_history(workspace, history._replace(present=present), workspace.gesture)


def push(workspace: Workspace, state: State, gesture: str = "") -> Workspace:
    """Make `state` the present, as one step to undo. All the steps of one `gesture` count as one."""
    if gesture and gesture == workspace.gesture:
        workspace = undo(workspace)
        workspace = with_history(workspace, workspace.history()._replace(undone=()))
    history = workspace.history()
    if state == history.present:
        return replace(workspace, gesture="")
    past = recent((*history.past, history.present), MOST_STEPS, MOST_CHARACTERS) or (history.present,)
    return with_history(workspace, History(past, state), gesture)


def recent(states: tuple[State, ...], most: int, characters: int) -> tuple[State, ...]:
    """The last of `states`, within a number and a size."""
    for count, state in enumerate(reversed(states)):
        characters -= len(state.draft.typed)
        if count == most or characters < 0:
            return states[len(states) - count :]
    return states


def undo(workspace: Workspace) -> Workspace:
    past, present, undone = workspace.history()
    return with_history(workspace, History(past[:-1], past[-1], (*undone, present))) if past else workspace


def redo(workspace: Workspace) -> Workspace:
    past, present, undone = workspace.history()
    return with_history(workspace, History((*past, present), undone[-1], undone[:-1])) if undone else workspace
