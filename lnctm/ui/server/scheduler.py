"""Turns at something that one thread should use at a time, such as Python's interpreter."""

import heapq
import itertools
import threading
import time
from dataclasses import dataclass, field

LEASE = 0.3  # seconds after which a turn that has not been given back no longer holds up the others


@dataclass(order=True)
class _Ticket:
    due: float
    number: int
    deference: float = field(compare=False)
    called: threading.Event = field(compare=False, default_factory=threading.Event)


class Turns:
    """Threads that all run at once only slow each other. Here they go in the order in which they are due.

    One that defers is due that much later, and as much again for each of its like that already waits. So however many
    there are, they take a bounded share, and none waits for ever.
    """

    def __init__(self) -> None:
        self._lock, self._numbers = threading.Lock(), itertools.count()
        self._waiting: list[_Ticket] = []
        self._holder: _Ticket | None = None
        self._since = 0.0

    def take(self, deference: float = 0.0) -> object:
        """Wait for a turn. Gives the ticket to give back."""
        with self._lock:
            ahead = sum(other.deference == deference for other in self._waiting) if deference else 0
            ticket = _Ticket(time.monotonic() + deference * (1 + ahead), next(self._numbers), deference)
            heapq.heappush(self._waiting, ticket)
            self._call_if_free()
        while not ticket.called.wait(LEASE):
            with self._lock:
                self._call_if_free()
        return ticket

    def give_back(self, ticket: object) -> None:
        with self._lock:
            if self._holder is ticket:
                self._holder = None
                self._call_if_free()

    def _call_if_free(self) -> None:
        if self._waiting and (self._holder is None or time.monotonic() - self._since >= LEASE):
            self._holder, self._since = heapq.heappop(self._waiting), time.monotonic()
            self._holder.called.set()
