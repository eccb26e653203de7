"""Who may connect: the host names that the server answers to, and the web pages that may call it."""

import ipaddress
from contextlib import suppress
from fnmatch import fnmatchcase
from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

LOOPBACK_NAMES = ("localhost", "*.localhost", "127.0.0.1", "::1")
_GUARDED = ("/_lnctm/", "/_stcore/stream", "/_stcore/upload_file/")


def is_loopback(address: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(address).is_loopback
    return address == "localhost"


def allowed_hosts() -> list[str]:
    """Return the patterns of the host names that are answered, which always include this machine's own.

    On loopback any other name is refused unless it was asked for, since a web page can point its own name at 127.0.0.1.
    """
    asked, address = st.get_option("server.allowedHosts"), st.get_option("server.address") or ""
    if is_loopback(address):
        return list(dict.fromkeys([*asked, *LOOPBACK_NAMES, address]))
    return list(dict.fromkeys([*asked, *LOOPBACK_NAMES])) if asked else ["*"]


def _name_in(url: str) -> str:
    with suppress(ValueError):
        return (urlsplit(url if "//" in url else f"//{url}").hostname or "").rstrip(".")
    return ""


def is_allowed(host: str, origin: str | None) -> bool:
    """Say whether to answer a request with these headers. Other sites' pages need Streamlit's CORS options."""
    if not any(fnmatchcase(_name_in(host), pattern.strip().lower().rstrip(".")) for pattern in allowed_hosts()):
        return False
    if origin is None or origin.partition("://")[2] == host or not st.get_option("server.enableCORS"):
        return True
    trusted = ["localhost", "127.0.0.1", st.get_option("browser.serverAddress")]
    return _name_in(origin) in {*map(_name_in, [*trusted, *st.get_option("server.corsAllowedOrigins")])} - {""}


class AccessCheck:
    """Middleware that applies `is_allowed` to our routes, and to Streamlit's WebSocket and uploads."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if any(part in scope.get("path", "") for part in _GUARDED):
            headers = Headers(scope=scope)
            if not is_allowed(headers.get("host", ""), headers.get("origin")):
                refusal = PlainTextResponse("This host name or origin is not allowed.", 403)
                answer = refusal if scope["type"] == "http" else WebSocketClose(1008)
        await answer(scope, receive, send)
