"""What a page has to say about its input. A fault in a table that is on screen is shown at its cell, and not here."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from lnctm.figures import text
from lnctm.ui.edits.tables import catalogue
from lnctm.ui.server.session import session
from lnctm.ui.state import problems
from lnctm.ui.state.workspace import set_view
from lnctm.ui.widgets import show


def meanwhile() -> str:
    """What a page does about a fault in its document."""
    nothing = session().workspace.valid.refusal
    return "Nothing is run until that is changed." if nothing else "Meanwhile the last valid result is shown."


@contextmanager
def messages(view_of: Callable[[str], dict[str, Any]] = lambda sheet: {}) -> Iterator[None]:
    """Keep a place, to be filled once the page is drawn. `view_of` gives the view in which a sheet is on screen."""
    tab, place = session(), st.container(key="messages")
    tab.extras |= {"sheets": set(), "fault shown": False}
    yield
    with place:
        if notice := tab.notice:
            tab.notice = tab.frame_stands = None  # the next click must run the page, to take it away
            show.error(notice, "Your work is as it was.")
        if remark := tab.workspace.remark:
            tab.workspace, tab.frame_stands = replace(tab.workspace, remark=""), None
            st.info(text.markdown(remark), icon=":material/info:")
        if tab.workspace.draft.typed and (typed := tab.workspace.typed).error:
            problem = problems.problems(typed.document, typed.error)[0]
            sheets = catalogue.sheets_with(typed.document, problem)
            unseen = tab.extras["sheets"].isdisjoint(sheets)
            if (unseen and not tab.extras["fault shown"]) or tab.workspace.valid.refusal:
                with st.container(horizontal=True, vertical_alignment="center"):
                    words = f"{text.markdown(problem.words)} {meanwhile()}"
                    st.error(words, icon=":material/error:")
                    if sheets and unseen:
                        st.button("Show me", on_click=tab.do, args=(set_view,), kwargs=view_of(sheets[0]))
