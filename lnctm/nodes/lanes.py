"""η from a lane layout, by the rule of thumb of Section 3.5."""

import numpy as np

from lnctm.arrays import Flags, Floats, ratio


def eta_from_lanes(serves: Flags) -> Floats:
    """η[j, j'] of one input: the share of the lanes serving j' that also serve j. `serves` is `[lane, j]`.

    A movement that no lane serves keeps the default, 1.
    """
    lanes = serves.astype(float)
    used = lanes.sum(axis=0) > 0
    return np.where(used[:, None], ratio(lanes.T @ lanes, lanes.sum(axis=0), 1.0), 1.0)


def lane_count(eta: Floats) -> int:
    """The lanes that an input's η suggests, up to 6: the smallest η that is not 0 is one lane's share of the road."""
    least = float(eta[eta > 0].min(initial=1.0))
    if least < 0.7:
        return round(1 / max(least, 1 / 6))
    return 2 if (eta < 1).any() else 1


def usual_lanes(shares: Floats, count: int) -> Flags:
    """A layout `[lane, j]` to start from, for movements in order from left to right with these shares of the traffic.

    The through movement has every lane, and the turns on each side of it have the outer lane on that side. It is the
    middle one of three movements, and otherwise the largest.
    """
    used = np.flatnonzero(shares > 0)
    through = used[1] if len(used) == 3 else int(shares.argmax())
    serves = np.zeros((count, len(shares)), bool)
    serves[:, through] = True
    serves[0, used[used < through]] = True
    serves[-1, used[used > through]] = True
    return serves
