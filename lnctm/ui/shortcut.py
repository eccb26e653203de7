"""A route that answers each move of a drag with the stage's new data.

Through Streamlit, even as a fragment, a move makes the browser render the whole app three times, which takes longer
than the simulation. So only the release goes that way.
"""

from contextlib import suppress
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from lnctm.errors import InputError
from lnctm.ui import jobs
from lnctm.ui.components import PLAIN, as_json, read_json, routes


def _answer(sent: dict[str, Any]) -> bytes | None:
    """The browser has one move in flight at a time, so under load its moves thin out while this waits its turn."""
    from lnctm.ui import events  # the server starts sooner without these
    from lnctm.ui.session import acting_for, find_session

    if not (tab := find_session(sent["session"])):
        return None
    runs = tab.runs
    with suppress(jobs.Abandoned), acting_for(tab), jobs.job(jobs.DRAG, jobs.unless(lambda: tab.runs != runs)):
        events.receive(sent)
        if tab.stage and tab.workspace.page == tab.page and tab.runs == runs:
            return as_json(tab.stage(True))
    return None


async def _follow(request: Request) -> Response:
    """The session's name is a secret that only its own tab knows. On any refusal, that falls back on its usual line."""
    sent = await read_json(request)
    try:
        answer = await run_in_threadpool(_answer, sent) if jobs.loaded.is_set() else None
    except (InputError, ValueError, KeyError, TypeError):
        return Response(status_code=400)
    return Response(answer, 200 if answer else 409, PLAIN, "application/json")


ROUTES = routes("drag", _follow, "POST")
