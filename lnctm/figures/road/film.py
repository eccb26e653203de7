"""A run as the browser plays it: how many vehicles have passed points along each link, and the colour of each piece.

The n-th vehicle of a link is wherever that count is n. So drawn vehicles have the run's own flows and speeds.
"""

import math
from itertools import pairwise

import numpy as np

from lnctm import progress
from lnctm.arrays import Floats, Ints, ratio, summed_by
from lnctm.figures.chart import Spec
from lnctm.figures.road.viewing import LabelledRun
from lnctm.scenario.network import Link
from lnctm.simulation.recording import Quantity, Recording

_MOST_FRAMES, _ROUGH_FRAMES, _FEWEST_FRAMES = 160, 32, 12
_PIECES = 130  # that a small network's roads are cut into
_VALUES = 200_000  # points × frames
_MOST_SYMBOLS = 8000  # in the whole run
_PIXELS_A_SYMBOL = 7  # in a standing queue


def film(
    shown: LabelledRun, pixels: float, quantity: Quantity | None = None, group: str = "", rough: bool = False
) -> Spec:
    """`pixels` is about how long a unit of length is drawn. With a `quantity`, each piece gets its value too.

    A `rough` film has fewer frames, to be quick enough for a drag.
    """
    recording, layout = shown.recording, shown.recording.layout
    links = list(layout.links.values())
    stride = max(1, round(len(layout.length) / _PIECES))
    cuts = [np.array([*range(run.start, run.stop, stride), run.stop]) for run in layout.cells.values()]
    count = int(np.clip(_VALUES // sum(map(len, cuts)), _FEWEST_FRAMES, _ROUGH_FRAMES if rough else _MOST_FRAMES))
    frames = np.unique(
        [*range(0, len(recording.edges), math.ceil((len(recording.edges) - 1) / count)), len(recording.edges) - 1]
    )
    left, entered = _counts(recording, frames)
    passed, behind = left.sum(axis=1), np.concatenate([recording.initial.sum(axis=0)[::-1].cumsum()[::-1], [0.0]])

    columns, entries = [], []
    turning: list[Floats] = []
    place, first = {link.id: k for k, link in enumerate(links)}, 0
    for link, cut in zip(links, cuts, strict=True):
        progress.pause()
        # Those that start the run on a link come first in its count.
        start = behind[cut] - behind[cut[-1]]
        head = (
            recording.arrived(link.id)[frames] - start[0] if link.begin is None else entered[:, :, cut[0]].sum(axis=1)
        )
        columns.append(np.column_stack([head, passed[:, cut[1:] - 1]]) + start)
        onward = layout.nodes[link.to].outputs if link.to else []
        entry = {"first": first, "at": ((cut - cut[0]) / (cut[-1] - cut[0])).round(4).tolist(), "turning": -1}
        entry |= {"next": [[place[name] for name in ways] for ways in _ways(shown, link)] if onward else []}
        entry |= {"origin": link.begin is None, "mix": _mix(recording, link)}
        if link.begin is not None and len(layout.nodes[link.begin].outputs) > 1:
            entry["turning"] = len(turning)
            turning.append(entered[:, :, cut[0]].T)
        entries.append(entry)
        first += len(cut)
    found = {
        "times": recording.edges[frames].tolist(),
        "counts": np.hstack(columns).astype(np.float32).T.ravel(),
        "turning": np.array(turning, np.float32).ravel(),
        "links": entries,
        "unit": _symbol(recording, pixels),
        "classes": list(shown.network.classes),
    }
    return found | ({"values": _values(shown, quantity, group, frames, cuts)} if quantity else {})


def _counts(recording: Recording, frames: Ints) -> tuple[Floats, Floats]:
    """The vehicles that have left and entered each cell by each of `frames`: `[frame, class, cell]`."""
    record, edges = recording.record, recording.edges
    left = summed_by(record.outflow, int(frames[1])).cumsum(axis=0)
    left = np.concatenate([np.zeros_like(left[:1]), left])
    # Only means over the intervals are recorded, so what a cell holds between two is taken as their mean.
    steps = (np.diff(edges) / recording.layout.step)[:, None, None]
    inner = frames[1:-1]
    between = (record.vehicles[inner - 1] / steps[inner - 1] + record.vehicles[inner] / steps[inner]) / 2
    held = np.concatenate([recording.initial[None], between, recording.final[None]])
    return left, np.maximum.accumulate(left + held - recording.initial, axis=0)


def _ways(shown: LabelledRun, link: Link) -> list[list[str]]:
    """For each class, the links that it may go on to."""
    meeting = shown.recording.layout.nodes[link.to or ""]
    rows = (zip(meeting.outputs, meeting.any_split(link, group), strict=True) for group in shown.network.classes)
    return [[output.id for output, split in row if any(value != 0 for value in split.values)] for row in rows]


def _mix(recording: Recording, link: Link) -> list[float]:
    """The classes' shares of the vehicles that begin on `link`."""
    layout = recording.layout
    if link.begin is None:
        return list(recording.shares[layout.origins[link.id]].tolist())
    there = recording.initial[:, layout.cells[link.id]].sum(axis=1) if link.initial else np.zeros(0)
    return list(ratio(there, there.sum()).tolist())


def _symbol(recording: Recording, pixels: float) -> int:
    """The round number of vehicles that one symbol stands for, so that the symbols of a standing queue just touch."""
    layout = recording.layout
    jam = recording.diagram(next(name for name in layout.links if name not in layout.origins)).jam_density
    everyone = recording.record.arrivals.sum() + recording.initial.sum()
    least = max(1.0, 0.7 * _PIXELS_A_SYMBOL * jam / pixels, everyone / _MOST_SYMBOLS)
    size = 10 ** math.floor(math.log10(least))
    return int(next(n * size for n in (1, 2, 5, 10) if n * size >= least))


def _values(shown: LabelledRun, quantity: Quantity, group: str, frames: Ints, cuts: list[Ints]) -> Floats:
    """`[point, frame]`: the quantity on the piece that begins at each point. Speed is a percentage of free speed."""
    recording = shown.recording
    cells = np.array([(a + b) // 2 for cut in cuts for a, b in pairwise([*cut, cut[-1] - 1])]).clip(
        0, len(recording.lanes) - 1
    )
    values = recording.per_lane(quantity, cells, shown.class_index(group))
    values = 100 * ratio(values, recording.free_speed(cells)) if quantity == "speed" else values
    middles = np.minimum((frames + np.append(frames[1:], frames[-1])) // 2, len(values) - 1)
    return np.asarray(values[middles].T, np.float32).ravel()  # type: ignore[return-value]
