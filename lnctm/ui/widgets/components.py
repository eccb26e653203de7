"""The browser's own parts: the modules in web/, how they are served, and how one is put on a page."""

import gzip
import hashlib
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from lnctm.ui.server.routes import PLAIN, as_json, routes

_WEB = Path(__file__).parents[1] / "web"
_FILES = {path.relative_to(_WEB).as_posix(): path for path in _WEB.rglob("*.js")}
_PLOTLY = Path(str(resources.files("plotly"))) / "package_data" / "plotly.min.js"
# In the address, so that browsers may keep the files for good and still see a new release.
_VERSION = hashlib.sha256(
    b"".join(_FILES[name].read_bytes() for name in sorted(_FILES)) + b"%d" % _PLOTLY.stat().st_size
)
_FOLDER = f"_lnctm/{_VERSION.hexdigest()[:12]}"
_LOADER = _FILES["loader.js"].read_text("utf-8").replace("FOLDER", _FOLDER)
STYLES = "".join(
    (resources.files("lnctm") / name).read_text("utf-8")
    for name in ("figures/figures.css", "ui/web/style.css", "ui/web/stage.css")
)


@cache
def _zipped(path: Path) -> bytes:
    return gzip.compress(path.read_bytes(), 6)


async def _serve(request: Request) -> Response:
    path = (_FILES | {_PLOTLY.name: _PLOTLY}).get(request.path_params["name"])
    headers = {"Cache-Control": "max-age=31536000, immutable"}
    if not path:
        return Response(status_code=404)
    # Streamlit would compress Plotly afresh for each browser. For this machine's own, it is not worth doing at all.
    far = request.url.hostname not in ("localhost", "127.0.0.1", "::1")
    if far and "gzip" in request.headers.get("accept-encoding", ""):
        headers |= {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
        return Response(await run_in_threadpool(_zipped, path), headers=headers, media_type="text/javascript")
    return Response(path.read_bytes(), 200, headers | PLAIN, "text/javascript")


ROUTES = routes("{version}/{name:path}", _serve)


def mount(part: str, key: str, data: dict[str, Any], speaks: bool = False) -> None:
    """Have the module `part` draw `data`. One that `speaks` can carry the browser's events: see events.py."""
    component = st.components.v2.component("lnctm", js=_LOADER, isolate_styles=False)
    listening: dict[str, Any] = {"on_events_change": lambda: None} if speaks else {}
    # Streamlit would write a mapping as JSON twice, and slowly. It sends bytes as they are.
    component(key=key, data=as_json({"part": part} | data), **listening)
