"""What our own routes share."""

from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Any

from pydantic_core import to_json
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from lnctm.ui.server import jobs

if TYPE_CHECKING:
    from lnctm.ui.server.session import Session

PLAIN = {"Content-Encoding": "identity"}  # or Streamlit compresses the answer, which takes longer than sending it
_LARGEST = 100_000  # bytes of a request's JSON


def routes(path: str, answer: Callable[[Request], Awaitable[Response]], method: str = "GET") -> list[Route]:
    """With and without the server's base path."""
    return [Route(f"{base}/_lnctm/{path}", answer, methods=[method]) for base in ("", "/{base:path}")]


def session_named(name: object) -> "Session | None":
    """Its name is a secret that only its own tab knows."""
    if not jobs.loaded.is_set():
        return None
    from lnctm.ui.server.session import find_session  # the server starts sooner without it

    return find_session(str(name))


async def read_json(request: Request) -> dict[str, Any]:
    try:
        if int(request.headers["content-length"]) > _LARGEST:
            raise HTTPException(413)
        return dict(await request.json())
    except (ValueError, KeyError, TypeError):
        raise HTTPException(400) from None


def as_json(data: object) -> bytes:
    return to_json(data, inf_nan_mode="null")
