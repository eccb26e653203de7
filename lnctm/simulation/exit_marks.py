"""Drivers who choose a lane must know by then whether they will exit. This marks them, inside the compiled loop.

A mark sorts the vehicles of a class into two hidden classes. It acts once on each, as it comes into a cell, so none
changes its mind while it waits there. `exits.py` says which cells mark, and gives the hidden classes their splits.
"""

from typing import NamedTuple

import numpy as np

from lnctm.arrays import Floats, Ints, jitable

YES, NO, UNMARKED = range(3)


class ExitMarks(NamedTuple):
    cell: Ints  # [mark]
    classes: Ints  # [mark, YES or NO or UNMARKED]
    kinds: Ints  # [mark]: how many of those it sorts; 2 leaves the unmarked alone


@jitable
def mark_arrivals(marks: ExitMarks, shares: Floats, vehicles: Floats, stayed: Floats) -> None:
    """Mark `shares[mark]` of each cell's newcomers YES and the others NO. With NaN, take their marks off."""
    for m in range(len(marks.cell)):
        cell, new = marks.cell[m], 0.0
        for kind in range(marks.kinds[m]):
            new += vehicles[marks.classes[m, kind], cell] - stayed[m, kind]
        new = max(0.0, new)
        if np.isnan(shares[m]):
            stayed[m, UNMARKED] += new
        else:
            stayed[m, YES] += shares[m] * new
            stayed[m, NO] += (1 - shares[m]) * new
        for kind in range(marks.kinds[m]):
            vehicles[marks.classes[m, kind], cell] = stayed[m, kind]


@jitable
def note_departures(marks: ExitMarks, outflow: Floats, stayed: Floats) -> None:
    for m in range(len(marks.cell)):
        for kind in range(marks.kinds[m]):
            stayed[m, kind] = max(0.0, stayed[m, kind] - outflow[marks.classes[m, kind], marks.cell[m]])
