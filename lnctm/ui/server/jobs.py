"""All that the server does for a user is a job: a run of the page, an answer by the shortcut, or a download.

Jobs take turns. Each listens to its own heavy work (see `progress`), to refuse what is past the limit, to let others go
first between slices, to show its progress, and to stop it once the user has moved on.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lnctm import limits, progress
from lnctm.errors import TooMuchWork
from lnctm.ui.server.scheduler import Turns
from lnctm.wording import duration

# Seconds by which each kind of job lets a click go first.
CLICK, DRAG, HEAVY = 0.0, 0.6, 0.8
_PATIENCE = 0.3  # seconds of its thread's own work, after which a job is a heavy one. A stall of the server is none
_SLICE = 0.02
_NEWS_EVERY = 0.25
_OVERRUN = 3  # times the limit, at which work that was underestimated is stopped
_LESS = "try a shorter run or a smaller case"
_COMPILING = "Compiling the simulator. This happens once, and the junction pages work meanwhile."

# Compiled work leaves the interpreter free, so it has a queue, and a core, of its own.
_interpreter, _engine = Turns(), Turns()
# The server clears these as it starts, and sets each when that is done.
loaded, engine_ready = threading.Event(), threading.Event()
loaded.set()
engine_ready.set()

Tell = Callable[[float, str], object]  # the share that is done, and of what


class Abandoned(BaseException):
    """Its user has moved on. Like Streamlit's own way to stop a script, it passes every `except Exception`."""


def too_long(what: str, seconds: float, field: str = "", advice: str = _LESS) -> TooMuchWork | None:
    if seconds <= limits.WORK_SECONDS:
        return None
    cause = f"{what} would take about {duration(seconds)}, and the app’s limit is {duration(limits.WORK_SECONDS)}"
    return TooMuchWork(field, f"{cause}; {advice}")


class Job(progress.Listener):
    """`tell` is told the progress of long work, and may raise to stop it."""

    shared = True

    def __init__(self, deference: float, tell: Tell) -> None:
        super().__init__()
        self.tell, self.quiet, self._began = tell, False, time.thread_time()
        self._turns, self._ticket = _interpreter, _interpreter.take(deference)
        self._since, self._spent, self._told = time.monotonic(), 0.0, 0.0  # this turn's start, and the earlier turns

    def admit(self, task: progress.Task) -> None:
        if refusal := too_long(task.label.lower(), task.seconds):
            raise refusal
        if task.compiled and not engine_ready.is_set():
            self.end_turn()
            while not engine_ready.wait(_NEWS_EVERY):
                self._say(0.0, _COMPILING)
            self._ticket, self._since = self._turns.take(), time.monotonic()

    def pause(self) -> None:
        now = time.monotonic()
        if (spent := self._spent + now - self._since) < _PATIENCE or time.thread_time() - self._began < _PATIENCE:
            return
        turns = _engine if self.tasks and self.tasks[-1].compiled else _interpreter
        if now - self._since < _SLICE and turns is self._turns:
            return
        if spent > _OVERRUN * limits.WORK_SECONDS and not self.quiet:
            raise TooMuchWork("", f"this was stopped after {duration(spent)}; {_LESS}")
        if now - self._told >= _NEWS_EVERY:
            self._say(self.share, self._words(now))
        self.end_turn()
        self._turns, self._ticket = _interpreter, _interpreter.take(HEAVY)
        if turns is _engine:  # it has let those who wait go first, since it may be on their core
            self.end_turn()
            self._turns, self._ticket = _engine, _engine.take()
        self._since, self._spent = time.monotonic(), spent

    def _words(self, now: float) -> str:
        if not self.tasks:
            return "Working…"
        share, taken = self.share, now - self.tasks[0].began
        left = f" about {duration(taken * (1 - share) / share)} left" if taken > 3 and 0.02 < share < 0.9 else ""
        return f"{self.tasks[0].label}…{left}"

    def _say(self, share: float, words: str) -> None:
        if not self.quiet:
            self._told = time.monotonic()
            self.tell(share, words)

    def end_turn(self) -> None:
        self._turns.give_back(self._ticket)


@contextmanager
def job(deference: float = CLICK, tell: Tell = lambda share, words: None) -> Iterator[Job]:
    """Wait for a turn, unless this thread has a job already."""
    if isinstance(current := progress.listener(), Job):
        yield current
        return
    new = Job(deference, tell)
    try:
        with progress.heard_by(new):
            yield new
    finally:
        new.end_turn()


@contextmanager
def to_the_end() -> Iterator[None]:
    """Work that must not be lost, such as an edit. It lets others go first, but is never stopped."""
    with job() as current:
        was, current.quiet = current.quiet, True
        try:
            yield
        finally:
            current.quiet = was


def unless(gone: Callable[[], bool]) -> Tell:
    """For a job with no page to show its progress on."""

    def tell(share: float, words: str) -> None:
        if gone():
            raise Abandoned

    return tell
