"""The server's own chores: the greeting, the browser tab, privacy, readying the simulator, and freeing memory."""

import ctypes
import gc
import importlib
import ipaddress
import os
import sys
import threading
import time
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import cache
from pathlib import Path

import streamlit as st
from anyio.to_thread import current_default_thread_limiter
from streamlit import config, net_util

from lnctm.cli.serve import local_addresses
from lnctm.ui.server import jobs

SHELL = Path(__file__).parents[1] / "views" / "entry.py"
_COLLECT_EVERY = 45.0  # seconds
_M_ARENA_MAX = -8  # as in glibc's malloc.h
_THREADS = 1000  # for our routes. With the usual 40, a class's steps would wait behind its downloads


def _warm_up() -> None:
    """The model loads here, while the browser is still loading Streamlit."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(usual / 10)  # or each of the browser's many requests waits for the imports, again and again
    gc.disable()
    try:
        from lnctm.simulation import engine
        from lnctm.simulation.simulate import warm_up

        if not engine.is_compiled():
            jobs.engine_ready.clear()
        importlib.import_module("lnctm.ui.views.frame")
    finally:
        jobs.loaded.set()
        gc.freeze()
        gc.set_threshold(20_000)
        gc.enable()
    try:
        if jobs.engine_ready.is_set():
            warm_up()
        else:
            engine.compile_apart(warm_up)
    finally:
        jobs.engine_ready.set()
    importlib.import_module("lnctm.ui.views.road.page")
    sys.setswitchinterval(usual)
    _collect_garbage()


def _collect_garbage() -> None:
    """Closed tabs leave cycles that can hold large files. Python's collector counts objects, so it is slow to act.

    Streamlit's own remedy is a full collection after every click, which stalls all users. With all that was loaded at
    the start set aside, one now and then is brief.
    """
    gc.freeze()
    while True:
        time.sleep(_COLLECT_EVERY)
        gc.collect()


def _share_freed_memory() -> None:
    """On Linux, what a thread frees is kept for that thread alone. A class's threads would each hoard a share."""
    if sys.platform == "linux":
        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _is_loopback(address: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(address).is_loopback
    return address == "localhost"


def keep_private(address: str) -> None:
    """On loopback, refuse other host names: a web page can point its own name at this machine.

    When a page from elsewhere connects, Streamlit would also ask a public service for this machine's address, to see
    whether the page is its own. Ours always connect under the name that they were loaded from.
    """
    if _is_loopback(address) and not st.get_option("server.allowedHosts"):
        config.set_option("server.allowedHosts", ["localhost", "*.localhost", "127.0.0.1", "::1", address])
    for lookup in ("get_external_ip", "get_internal_ip"):
        setattr(net_util, lookup, lambda: None)


def _remember_the_theme() -> None:
    """Streamlit searches all its options for each part of the theme on every click, which costs a twentieth of one."""
    look_up = config.get_options_for_section
    once = cache(look_up)
    config.get_options_for_section = lambda section: (once if section.startswith("theme") else look_up)(section)


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    _share_freed_memory()
    jobs.loaded.clear()
    threading.Thread(target=_warm_up, daemon=True).start()
    address = st.get_option("server.address") or "0.0.0.0"
    keep_private(address)
    current_default_thread_limiter().total_tokens = _THREADS
    _remember_the_theme()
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
