"""A recording as tidy tables."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from lnctm.arrays import ratio
from lnctm.reading.spreadsheet import encoded, inert
from lnctm.reading.units import LENGTH_UNIT
from lnctm.reading.values import clock
from lnctm.simulation.journeys import travel_times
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
    for name in ("density", "flow"):
        columns[f"{name}_per_lane"] = ratio(columns[name], recording.lanes)
    table = pd.DataFrame({name: np.broadcast_to(values, (frames, C, size)).ravel() for name, values in columns.items()})
    labels = {
        "time": list(map(clock, recording.edges[:-1])),
        "link": list(layout.cells),
        "class": layout.network.classes,
    }
    for name, texts in labels.items():
        table[name] = pd.Categorical(texts)[table[name].to_numpy()]
    table["length_unit"] = pd.Categorical.from_codes(np.zeros(len(table), np.int8), [LENGTH_UNIT[layout.network.units]])
    return table


def travel_table(recording: Recording, routes: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """One row for each route and departure."""
    journeys = ((name, *travel_times(recording, links)) for name, links in routes.items())
    rows = [(name, clock(t), t, m) for name, times, minutes in journeys for t, m in zip(times, minutes, strict=True)]
    return pd.DataFrame(rows, columns=["route", "time", "seconds", "minutes"])


def to_csv(table: pd.DataFrame) -> bytes:
    """`table` as CSV that a spreadsheet opens safely."""
    safe = table.rename(columns=inert)
    for name in safe.select_dtypes(exclude="number"):
        safe[name] = safe[name].map(inert)
    return encoded(safe.to_csv(index=False, float_format="%.10g", lineterminator="\n"))
