"""The server's own chores: the greeting, the browser tab, readying the simulator, and freeing memory."""

import gc
import importlib
import os
import sys
import threading
import time
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st

from lnctm.serve import local_addresses
from lnctm.ui import compiling

SHELL = Path(__file__).with_name("shell.py")
_COLLECT_EVERY = 3.0  # seconds


def _warm_up() -> None:
    compiling.ready_engine()
    importlib.import_module("lnctm.ui.road.page")
    _collect_garbage()


def _collect_garbage() -> None:
    """Each run leaves cycles that hold large arrays, and Python's collector, which counts objects, is slow to notice.

    Streamlit's own remedy is a full collection after every click, which stalls all users. With all that was loaded at
    the start set aside, one every few seconds is brief.
    """
    gc.freeze()
    while True:
        time.sleep(_COLLECT_EVERY)
        gc.collect()


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    compiling.expect_engine()
    threading.Thread(target=_warm_up, daemon=True).start()
    address = st.get_option("server.address") or "0.0.0.0"
    shared = address in ("0.0.0.0", "::")
    here = _url("localhost" if shared or address == "127.0.0.1" else address)
    print(f"\n  lnctm is at {here}")
    for other in local_addresses() if shared else ():
        print(f"  Others on this network can open {_url(other)}")
    print("  Press Ctrl+C to stop.\n", flush=True)
    has_screen = sys.platform != "linux" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if has_screen and not st.get_option("server.headless"):
        threading.Timer(0.3, webbrowser.open, [here]).start()
    yield


def _url(host: str) -> str:
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    base = st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{f'[{host}]' if ':' in host else host}:{st.get_option('server.port')}/{base}"
