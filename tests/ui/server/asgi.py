"""Calling an ASGI app in this process, with no socket."""

import asyncio
from dataclasses import dataclass


@dataclass
class Answer:
    status: int = 0
    body: bytes = b""
    read: int = 0  # bytes of the request


async def request(app, path, chunks=(), method="POST", host="localhost:8501", **headers):
    """The body comes in `chunks`, with no Content-Length, and other requests run between them."""
    answer, rest = Answer(), iter(chunks)
    given = [(name.encode(), value.encode()) for name, value in (headers | {"host": host}).items()]
    scope = {"type": "http", "method": method, "path": path, "headers": given, "query_string": b""}

    async def receive():
        await asyncio.sleep(0)
        chunk = next(rest, None)
        answer.read += len(chunk or b"")
        return {"type": "http.request", "body": chunk or b"", "more_body": chunk is not None}

    async def send(message):
        answer.status = message.get("status", answer.status)
        answer.body += message.get("body", b"")

    await app(scope | {"asgi": {"spec_version": "2.4"}}, receive, send)
    return answer


def call(*arguments, **options):
    return asyncio.run(request(*arguments, **options))
