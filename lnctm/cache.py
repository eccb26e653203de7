"""A cache for all users that stays within a budget of memory."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Cache(Generic[T]):
    """The most recently used values. They are shared among users, so nothing may change them."""

    def __init__(self, budget: int, size: Callable[[T], int]) -> None:
        self._budget, self._size, self._lock = budget, size, threading.Lock()
        self._kept: OrderedDict[str, tuple[T, int]] = OrderedDict()
        self._total = 0

    def get(self, key: str, make: Callable[[], T]) -> T:
        """The value for `key`, made now unless it is at hand. Others do not wait while it is made."""
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return self._kept[key][0]
        value = make()
        # A key is a packed document, which is kept too. One large value must not push out all the others, nor they it.
        size = min(self._size(value) + 20 * len(key), self._budget // 3 + 1)
        with self._lock:
            self._total += size - self._kept.pop(key, (value, 0))[1]
            self._kept[key] = value, size
            while len(self._kept) > 1 and self._total > self._budget:
                self._total -= self._kept.popitem(last=False)[1][1]
        return value
