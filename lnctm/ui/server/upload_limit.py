"""A limit on the bytes that one tab has uploaded and that the page has not taken yet.

Every file comes through Streamlit's uploader, which limits each file but not their total.
"""

import threading
import time
from collections.abc import Iterable
from dataclasses import dataclass

from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from lnctm import limits
from lnctm.ui.server import streamlit_internals

TOTAL_BYTES = limits.UNPACKED_BYTES + 1_000_000  # with room for the headers of the files
_ROUTE = "/_stcore/upload_file/"
_UNCLAIMED = 900.0  # seconds after which a file that no page has taken is discarded


@dataclass(eq=False)
class _Upload:
    session: str  # Streamlit's ids
    file: str
    began: float
    size: int = 0


_uploads: list[_Upload] = []
_lock = threading.Lock()


def discard(file_ids: Iterable[str]) -> None:
    """Stop counting files that the page has taken, and have Streamlit drop its copies."""
    wanted = set(file_ids)
    with _lock:
        gone = [upload for upload in _uploads if upload.file in wanted]
        _uploads[:] = [upload for upload in _uploads if upload.file not in wanted]
    for upload in gone:
        streamlit_internals.drop_uploaded_file(upload.session, upload.file)


class UploadLimit:
    """Middleware that counts the bytes of uploads as they arrive, so that overlapping ones cannot pass the total."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        session, _, file = scope.get("path", "").partition(_ROUTE)[2].partition("/")
        if not (file and scope.get("method") == "PUT"):
            await self._app(scope, receive, send)
            return
        own, stored = _Upload(session, file, time.monotonic()), False
        discard([upload.file for upload in list(_uploads) if own.began - upload.began > _UNCLAIMED])
        with _lock:
            _uploads.append(own)

        async def counting() -> Message:
            message = await receive()
            own.size += len(message.get("body", b""))
            if sum(upload.size for upload in list(_uploads) if upload.session == session) > TOTAL_BYTES:
                own.size = 0
                raise HTTPException(413, "Together these files are past the limit.", {"Connection": "close"})
            return message

        async def watching(message: Message) -> None:
            nonlocal stored
            stored = stored or 200 <= message.get("status", 0) < 300
            await send(message)

        try:
            await self._app(scope, counting, watching)
        finally:
            with _lock:
                _uploads[:] = [upload for upload in _uploads if stored or upload is not own]
