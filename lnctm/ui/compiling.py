"""Readying the simulator while the server already answers."""

import threading

import streamlit as st

from lnctm.simulation import engine
from lnctm.simulation.simulate import warm_up

_ready = threading.Event()
_ready.set()


def expect_engine() -> None:
    """Call this before any page can run, and then `ready_engine` in a thread."""
    if not engine.is_compiled():
        _ready.clear()


def ready_engine() -> None:
    try:
        if not _ready.is_set():
            engine.compile_apart()
    finally:
        _ready.set()
    warm_up()


def wait_for_engine() -> None:
    """If the simulator is still being compiled, say so and wait."""
    if not _ready.is_set():
        words = "Compiling the simulator. This happens once, and the junction pages work meanwhile."
        with st.spinner(words, show_time=True):
            _ready.wait()
