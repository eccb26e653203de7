"""A recording as a tidy table, and tables as CSV that a spreadsheet opens safely."""

import numpy as np
import pandas as pd

from lnctm.reading.values import clock
from lnctm.simulation.recording import Recording


def tidy_table(recording: Recording) -> pd.DataFrame:
    """One row for each output interval, class and cell. An origin is one cell with no length, density or speed."""
    layout = recording.layout
    frames, C, size = recording.record.vehicles.shape
    cells = np.arange(size)
    runs = list(layout.cells.values())
    owner = np.repeat(np.arange(len(runs)), [run.stop - run.start for run in runs])
    place = cells - np.array([run.start for run in runs])[owner]
    on_road = np.where(layout.length > 0, 1.0, np.nan)
    columns = {
        "time": np.arange(frames)[:, None, None],
        "seconds": recording.edges[:-1, None, None],
        "link": owner,
        "cell": place + 1,
        "position": (place + 0.5) * layout.length,
        "lanes": recording.lanes,
        "class": np.arange(C)[:, None],
        "vehicles": np.stack([recording.vehicles(cells, c) for c in range(C)], axis=1),
        "density": np.stack([recording.field("density", cells, c) for c in range(C)], axis=1) * on_road,
        "flow": np.stack([recording.field("flow", cells, c) for c in range(C)], axis=1),
        "speed": recording.field("speed", cells)[:, None] * on_road,
        "congested": recording.field("metastate", cells)[:, None].astype(int),
    }
    table = pd.DataFrame({name: np.broadcast_to(values, (frames, C, size)).ravel() for name, values in columns.items()})
    labels = {
        "time": list(map(clock, recording.edges[:-1])),
        "link": list(layout.cells),
        "class": layout.network.classes,
    }
    for name, texts in labels.items():
        table[name] = pd.Categorical(texts)[table[name].to_numpy()]
    return table


def to_csv(table: pd.DataFrame) -> bytes:
    """`table` as UTF-8, marked as such for Excel unless it is all ASCII. Text like a formula gets a leading quote."""
    safe = table.rename(columns=_inert)
    for name in safe.select_dtypes(exclude="number"):
        safe[name] = safe[name].map(_inert)
    text: str = safe.to_csv(index=False, float_format="%.10g", lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _inert(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
