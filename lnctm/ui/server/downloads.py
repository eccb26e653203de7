"""Downloads. A page only offers its files, and each is made when the browser asks for it."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from functools import partial

from pydantic import BaseModel
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from lnctm.errors import InputError
from lnctm.ui.server import jobs
from lnctm.ui.server.session import find_session

_GONE = "The page has changed meanwhile. Try again."
_background = asyncio.Semaphore(4)
_Made = tuple[dict[str, str], bytes]  # the file's name, or else an error; and its content


class _Request(BaseModel, strict=True, extra="forbid"):
    session: str
    download: str
    background: bool = False  # nobody waits for it


def answer(body: bytes) -> AsyncIterator[bytes]:
    """Return the stream that answers a request. Raises ValidationError for a malformed body."""
    request = _Request.model_validate_json(body)
    lines = stream(partial(_make, request))
    return _a_few_at_a_time(lines) if request.background else lines


async def _a_few_at_a_time(lines: AsyncIterator[bytes]) -> AsyncIterator[bytes]:
    """On a busy server, background requests come faster than they are served. They wait here, and take no thread."""
    async with _background:
        async for line in lines:
            yield line


def _make(request: _Request, report: jobs.Report) -> _Made:
    session = find_session(request.session)
    if session and (download := session.downloads.get(request.download)):
        try:
            with suppress(jobs.Abandoned), jobs.job(jobs.BACKGROUND if request.background else jobs.CLICK, report):
                name, content = download(session.workspace)
                return {"name": name}, content.encode() if isinstance(content, str) else content
        except InputError as error:
            return {"error": f"The file was not made: {error}."}, b""
    return {"error": _GONE}, b""


async def stream(make: Callable[[jobs.Report], _Made]) -> AsyncIterator[bytes]:
    """Yield lines of JSON with the progress, one that names the file, and then the file. Stop if the browser leaves."""
    latest: dict[str, float | str] = {}
    left = threading.Event()

    def report(share: float, label: str) -> None:
        if left.is_set():
            raise jobs.Abandoned
        latest.update(share=share, label=label)

    making = asyncio.ensure_future(run_in_threadpool(make, report))
    try:
        while not (await asyncio.wait([making], timeout=0.25))[0]:
            yield to_json(dict(latest)) + b"\n"
        heading, content = making.result()
        yield to_json(heading) + b"\n"
        yield content
    finally:
        left.set()
