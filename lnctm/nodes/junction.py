"""The numbers that every node algorithm starts from."""

from typing import NamedTuple

import numpy as np

from lnctm.arrays import Floats

TIE = 1e-12  # values this close, relatively, are equal but for rounding
RULES = ("paper", "literal", "level")  # for unknown splits
PAPER, LITERAL, LEVEL = range(3)  # their indices, which is how arrays and profiles hold them


class Junction(NamedTuple):
    """M inputs i, N outputs j and C classes c."""

    demand: Floats  # S[i, c]
    supply: Floats  # R[j]
    priority: Floats  # p[i]
    split: Floats  # β[i, j, c], NaN where unknown
    eta: Floats  # η[i, j, j']: how much a blocked j restricts j'

    @property
    def oriented(self) -> Floats:
        """S[i, j, c] by (3.18)."""
        return self.split * self.demand[:, None, :]

    @property
    def strict(self) -> bool:
        """Whether FIFO is in full force."""
        return bool((self.eta == 1).all())

    def with_eta(self, value: float) -> "Junction":
        """The same junction with every η between two different outputs set to `value`."""
        return self._replace(eta=np.maximum(np.full_like(self.eta, value), np.eye(len(self.supply))))


def blank_junction(M: int, N: int, C: int) -> Junction:
    """A junction of zeros, to be filled with any of up to this size."""
    return Junction(np.zeros((M, C)), np.zeros(N), np.zeros(M), np.zeros((M, N, C)), np.ones((M, N, N)))
