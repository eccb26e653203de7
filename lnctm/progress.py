"""Heavy work says what it will cost, and then pauses now and then to say how far it has got.

In a script nobody listens. The command line listens to draw a progress bar. The app listens to refuse, interleave or
stop the work: see ui/jobs.py. Costs are estimates, in seconds of the machine in docs/benchmarks.md.
"""

import sys
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")


@dataclass(eq=False)
class Task:
    label: str
    seconds: float
    compiled: bool = False  # it leaves Python's interpreter free between pauses
    share: float | None = None  # that is done, if it has said
    began: float = field(default_factory=time.monotonic)


class Listener:
    """`tasks` are those under way, each a part of the one before."""

    shared = False  # others use this machine too, so the app's limits hold

    def __init__(self) -> None:
        self.tasks: list[Task] = []

    def admit(self, task: Task) -> None:
        """Raise to refuse it."""

    def pause(self) -> None:
        """Wait, or raise to stop the work."""

    @property
    def share(self) -> float:
        """How much of the outermost task is done."""
        done = sum(task.share * task.seconds for task in self.tasks if task.share)
        if self.tasks and (last := self.tasks[-1]).share is None:  # then its estimate is all there is to go by
            done += min(0.95 * last.seconds, time.monotonic() - last.began)
        return min(1.0, done / self.tasks[0].seconds) if done else 0.0


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def is_shared() -> bool:
    return bool((who := _listener.get()) and who.shared)


def listener() -> Listener | None:
    return _listener.get()


@contextmanager
def heard_by(who: Listener) -> Iterator[None]:
    token = _listener.set(who)
    try:
        yield
    finally:
        _listener.reset(token)


def pause() -> None:
    if who := _listener.get():
        who.pause()


@contextmanager
def task(label: str, seconds: float, compiled: bool = False) -> Iterator[Callable[[float], None]]:
    """Announce some work. Gives the function to pause with, which takes the share that is done."""
    who, own = _listener.get() or Listener(), Task(label, max(seconds, 1e-9), compiled)

    def reached(share: float) -> None:
        own.share = share
        who.pause()

    who.admit(own)
    who.tasks.append(own)
    try:
        yield reached
    finally:
        who.tasks.remove(own)
    who.pause()


def each(label: str, items: Collection[T], seconds_each: float) -> Iterator[T]:
    """`items`, as a task that pauses before each."""
    with task(label, len(items) * seconds_each) as reached:
        for k, item in enumerate(items):
            reached(k / len(items))
            yield item


@contextmanager
def library_task(label: str, seconds: float) -> Iterator[None]:
    """A task for a library that has no pauses of its own, and leaves nothing behind if it is stopped at any call.

    Watching its calls slows it, so that is done only if it is long and others may be waiting.
    """
    calls = 0

    def count(*_: object) -> None:
        nonlocal calls
        calls += 1
        if calls % 5000 == 0:
            pause()

    with task(label, seconds):
        watch = seconds > 0.2 and is_shared() and not sys.gettrace()
        if watch:
            sys.settrace(count)
        try:
            yield
        finally:
            if watch:
                sys.settrace(None)
