"""η from a lane layout, by the rule of thumb of Section 3.5."""

import numpy as np

from lnctm.arrays import Flags, Floats, ratio


def eta_from_lanes(serves: Flags) -> Floats:
    """η[j, j'] of one input: the share of the lanes serving j' that also serve j. `serves` is `[lane, j]`.

    A movement that no lane serves keeps the default, 1.
    """
    lanes = serves.astype(float)
    used = serves.any(axis=0)
    return np.where(used[:, None], ratio(lanes.T @ lanes, lanes.sum(axis=0), 1.0), 1.0)
