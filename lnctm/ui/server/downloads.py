"""Routes for files: those that the user opens under File, and those that are made only when they are asked for."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response, StreamingResponse

from lnctm import limits
from lnctm.errors import InputError
from lnctm.ui.server import jobs
from lnctm.ui.server.routes import PLAIN, as_json, read_json, routes, session_named

if TYPE_CHECKING:
    from lnctm.ui.server.session import Session

_GONE = "The page has changed meanwhile. Try again."


async def _take(request: Request) -> Response:
    """Only keep the file. An event then has the page open it, where the progress of that can show."""
    tab, size = session_named(request.headers.get("lnctm-session")), request.headers.get("content-length", "")
    if not (tab and size.isdecimal()):
        return Response(status_code=409)
    if "lnctm-first" in request.headers:
        tab.uploaded = {}
    if int(size) > min(limits.FILE_BYTES, limits.UNPACKED_BYTES - sum(map(len, tab.uploaded.values()))):
        return Response(status_code=413)
    tab.uploaded[unquote(request.headers.get("lnctm-name", ""))] = await request.body()
    return Response()


def _make(tab: "Session", sent: dict[str, Any], tell: jobs.Tell) -> tuple[dict[str, str], bytes]:
    """The file's name and content, or else a complaint."""
    from lnctm.ui.edits import apply
    from lnctm.ui.server.session import acting_for

    with suppress(jobs.Abandoned), acting_for(tab), jobs.job(tell=tell):
        apply.receive(sent)  # such as a name that was typed just now
        try:
            if offer := tab.offers.get(sent["offer"]):
                name, content = offer()
                return {"name": name}, content.encode() if isinstance(content, str) else content
        except InputError as error:
            return {"error": f"The file was not made: {error}."}, b""
    return {"error": _GONE}, b""


async def made(work: Callable[[jobs.Tell], tuple[dict[str, str], bytes]]) -> AsyncIterator[bytes]:
    """Lines of JSON that tell the progress, one that names the file, and then the file. It stops if nobody listens."""
    latest, gone = dict[str, Any](), threading.Event()

    def tell(share: float, words: str) -> None:
        if gone.is_set():
            raise jobs.Abandoned
        latest.update(share=share, words=words)

    making = asyncio.ensure_future(run_in_threadpool(work, tell))
    try:
        while not (await asyncio.wait([making], timeout=0.25))[0]:
            yield as_json(dict(latest)) + b"\n"
        last, content = making.result()
        yield as_json(last) + b"\n"
        yield content
    finally:
        gone.set()


async def _give(request: Request) -> Response:
    sent = await read_json(request)
    if not (tab := session_named(sent.get("session"))):
        return Response(as_json({"error": _GONE}) + b"\n")
    # The second header asks a proxy not to hold the progress back.
    return StreamingResponse(made(lambda tell: _make(tab, sent, tell)), headers=PLAIN | {"X-Accel-Buffering": "no"})


ROUTES = [*routes("open", _take, "POST"), *routes("save", _give, "POST")]
