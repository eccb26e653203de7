"""Simulations for all users: kept within a memory budget, and with long ones taking turns."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from lnctm.scenario.corridor import Corridor
from lnctm.scenario.network import Network
from lnctm.simulation.result import Result, recording_of
from lnctm.simulation.simulate import simulate
from lnctm.ui.server import wait_for_engine

BUDGET = 300_000_000  # bytes
_PATIENCE = 0.5  # seconds before a run counts as long


class ResultCache:
    """The most recently used results, by their documents' tokens. Results are immutable, so users can share them."""

    def __init__(self, budget: int) -> None:
        self._budget, self._lock = budget, threading.Lock()
        self._kept: OrderedDict[str, tuple[Result, int]] = OrderedDict()

    def get(self, token: str) -> Result | None:
        with self._lock:
            if token not in self._kept:
                return None
            self._kept.move_to_end(token)
            return self._kept[token][0]

    def put(self, token: str, result: Result) -> None:
        with self._lock:
            self._kept[token] = result, recording_of(result).size + 20 * len(token)
            while len(self._kept) > 1 and sum(size for _, size in self._kept.values()) > self._budget:
                self._kept.popitem(last=False)


_results = ResultCache(BUDGET)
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
    if (result := _results.get(token)) is None:
        wait_for_engine()
        with progress_bar("Simulating…") as report:
            result = simulate(scenario(), progress=report)
        _results.put(token, result)
    return result
