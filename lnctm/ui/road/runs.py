"""Simulations for all users: kept within a memory budget, and with long ones taking turns."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from lnctm.scenario.corridor import Corridor
from lnctm.scenario.network import Network
from lnctm.simulation.result import Result, recording_of, warnings_of
from lnctm.simulation.simulate import simulate
from lnctm.ui.cache import Cache
from lnctm.ui.server import wait_for_engine

BUDGET = 200_000_000  # bytes
_PATIENCE = 0.5  # seconds before a run counts as long


_results: Cache[Result] = Cache(BUDGET, lambda result: recording_of(result).size)
_long_run = threading.Lock()


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A progress callback that stays silent for short work. Long work shows a bar, and yields to other long work."""
    slot, began = st.empty(), time.thread_time()
    holding = False

    def report(share: float) -> None:
        nonlocal holding
        if time.thread_time() - began < _PATIENCE:
            return
        # Each call to Streamlit is also the moment at which a newer click can cancel this run.
        while not holding:
            if not (holding := _long_run.acquire(timeout=0.5)):
                slot.progress(share, "Waiting for another user’s long run to finish…")
        slot.progress(share, label)

    try:
        yield report
    finally:
        if holding:
            _long_run.release()
    slot.empty()


def result_of(token: str, scenario: Callable[[], Corridor | Network]) -> Result:
    """The result for the document with this `token`, simulated now unless it is at hand."""

    def run() -> Result:
        wait_for_engine()
        with progress_bar("Simulating…") as report:
            result = simulate(scenario(), progress=report)
            warnings_of(result, report)
            return result

    return _results.get(token, run)
