"""The lines of a fundamental diagram: its two branches, and the send and receive functions."""

from typing import NamedTuple

import numpy as np

from lnctm import link
from lnctm.arrays import Floats


class Curves(NamedTuple):
    density: Floats
    send: Floats
    receive_free: Floats  # NaN where θ cannot be 0
    receive_congested: Floats  # NaN where θ cannot be 1


def outline(diagram: link.Diagram) -> tuple[list[float | None], list[float | None]]:
    """The densities and flows of the diagram's two branches, with a gap between them."""
    F, v, w, jam = diagram
    low, high = link.critical_densities(*diagram)
    high = min(high, jam)
    return [0, high, max(low, high), None, low, max(low, jam - F / w), jam], [
        0,
        v * high,
        v * high,
        None,
        *[diagram.discharge] * 2,
        0,
    ]


def curves(diagram: link.Diagram) -> Curves:
    """The send and receive functions over all densities, sampled at their corners."""
    F, v, w, jam = diagram
    low, high = link.critical_densities(*diagram)
    density = np.unique(np.clip([0, low, high, jam - F / w, jam], 0, jam))
    # Across a cell that traffic crosses in one step, θ = 0 accepts up to v·(nJ − n) an hour.
    free = np.array([link.receive(n, False, F / v, w / v, jam) * v for n in density])
    queued = np.array([link.receive(n, True, F, w, jam) for n in density])
    send = np.array([link.send(n, F, v) for n in density])
    return Curves(
        density, send, np.where(density <= max(low, high), free, np.nan), np.where(density >= low, queued, np.nan)
    )
