"""A route that answers the browser's events with the new data of the page's live parts: see live.py.

A run of the page costs the server several times as much, and makes the browser render the whole app three times.
"""

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from lnctm.errors import InputError
from lnctm.ui.server import jobs
from lnctm.ui.server.routes import PLAIN, as_json, read_json, routes, session_named

if TYPE_CHECKING:
    from lnctm.ui.server.session import Session


def answer(tab: "Session", sent: dict[str, Any]) -> bytes | None:
    """None if the page must run instead, which is also where long work can show its progress.

    The browser has one move of a drag in flight at a time, so under load its moves thin out while this waits its turn.
    """
    from lnctm.ui.edits import apply
    from lnctm.ui.server.session import acting_for
    from lnctm.ui.widgets import live  # the server starts sooner without these

    run, dragging = sent["run"], bool(sent.get("dragging"))
    last = max((event["number"] for event in sent["list"]), default=0)

    def overtaken() -> bool:
        return bool(tab.runs != run or (tab.heard[0] == sent["load"] and tab.heard[1] > last))

    give_up_if_long = jobs.unless(lambda: not dragging or overtaken())
    with (
        suppress(jobs.Abandoned, InputError),
        acting_for(tab),
        jobs.job(jobs.DRAG if dragging else jobs.CLICK, give_up_if_long),
    ):
        apply.receive(sent)
        if not overtaken() and (parts := live.moved() if dragging else live.settled()):
            return as_json(parts)
    return None


async def _hear(request: Request) -> Response:
    sent = await read_json(request)
    tab = session_named(sent.get("session"))
    parts = await run_in_threadpool(answer, tab, sent) if tab else None
    return Response(parts, 200 if parts else 204, PLAIN, "application/json")


ROUTES = routes("events", _hear, "POST")
