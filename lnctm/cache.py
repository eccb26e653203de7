"""Caches that threads can share: one within a budget of memory, and two that last as long as an object does."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from functools import wraps
from typing import Any, Generic, NamedTuple, Self, TypeVar, overload
from weakref import WeakKeyDictionary

from lnctm import progress

T = TypeVar("T")
Owner = TypeVar("Owner")
_BYTES_A_CHARACTER = 20  # of a key that is a packed document, counting what is unpacked from it


class _Underway(NamedTuple):
    """A value that some thread is computing. The future gets that thread's error, or None."""

    ended: Future[Exception | None]
    listener: progress.Listener | None


class Cache(Generic[T]):
    """Keeps the most recently used values. They are shared among users, so nothing may change them."""

    def __init__(self, budget: int, size: Callable[[T], int]) -> None:
        self._budget, self._size, self._lock = budget, size, threading.Lock()
        self._values: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        self._underway: dict[Hashable, _Underway] = {}
        self._total = 0

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Return the value for `key`, computing it if need be.

        If another thread is computing it already, wait for that one's value or error. If that thread is stopped,
        because its user has moved on, one of those who wait takes over.
        """
        own = _Underway(Future(), progress.listener())
        while True:
            with self._lock:
                if key in self._values:
                    self._values.move_to_end(key)
                    return self._values[key][0]
                underway = self._underway.setdefault(key, own)
            if underway is own:
                return self._compute(key, compute)
            _wait_for(underway)

    def _compute(self, key: Hashable, compute: Callable[[], T]) -> T:
        failure = None
        try:
            value = compute()
            self._store(key, value)
            return value
        except Exception as error:
            failure = error
            raise
        finally:
            with self._lock:
                self._underway.pop(key).ended.set_result(failure)

    def _store(self, key: Hashable, value: T) -> None:
        size = self._size(value) + (_BYTES_A_CHARACTER * len(key) if isinstance(key, str) else 0)
        # So that one large value does not push out all the others, nor they it.
        size = min(size, self._budget // 3 + 1)
        with self._lock:
            self._values[key] = value, size
            self._total += size
            while len(self._values) > 1 and self._total > self._budget:
                self._total -= self._values.popitem(last=False)[1][1]


def _wait_for(underway: _Underway) -> None:
    """Wait for another thread, and report its progress as this one's."""
    other = underway.listener or progress.Listener()
    label = next((task.label for task in other.tasks), "Working")
    with progress.task(label, 1.0, waiting=True) as reached:
        while not wait([underway.ended], timeout=0.1).done:
            reached(other.share)
    if failure := underway.ended.result():
        raise failure


class cached_property(Generic[T]):
    """As in functools, but with no lock.

    In Python 3.11 all instances share one, so a job that paused inside such a property would hold up every other user.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...
    @overload
    def __get__(self, instance: object, owner: type) -> T: ...
    def __get__(self, instance: object, owner: type) -> Self | T:
        if instance is None:
            return self
        value: T = instance.__dict__.setdefault(self._compute.__name__, self._compute(instance))
        return value


def cached_while_alive(compute: Callable[[Owner], T]) -> Callable[[Owner], T]:
    """Keep a function's value for as long as its one argument exists. The value must not refer to that argument."""
    values: WeakKeyDictionary[Owner, T] = WeakKeyDictionary()

    @wraps(compute)
    def cached(owner: Owner) -> T:
        if owner not in values:
            values[owner] = compute(owner)
        return values[owner]

    return cached
