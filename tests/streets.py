"""Networks with trips and phases that the tests share."""

from itertools import product

from lnctm.reading.toml import read_toml
from tests.helpers import ROOT, network

FEATURES = ROOT / "tests" / "features"
STREET = {"capacity": 1800, "free_speed": 30, "wave_speed": 10, "jam_density": 240}


def feature(name):
    return read_toml((FEATURES / f"{name}.toml").read_bytes())


def burst(rate, begin="00:00", end="00:10"):
    return (
        {"at": ["00:00", begin, end], "values": [0, rate, 0]}
        if begin != "00:00"
        else {"at": [begin, end], "values": [rate, 0]}
    )


def blocks(columns=3, rows=3, **keys):
    """A grid of two-way streets, a quarter of a mile and 30 s each. Node "21" is in column 2 and row 1, from 0."""
    points = list(product(range(columns), range(rows)))
    links = [
        {"id": f"{a}{b}-{c}{d}", "from": f"{a}{b}", "to": f"{c}{d}", "length": 0.25}
        for (a, b), (c, d) in product(points, points)
        if abs(a - c) + abs(b - d) == 1
    ]
    nodes = [{"id": f"{x}{y}", "x": x / 4, "y": y / 4} for x, y in points]
    return network(links, nodes=nodes, road=dict(STREET)) | keys


def trip(begin, to, demand):
    return {"from": begin, "to": to, "demand": demand}


def with_node(document, name, **keys):
    return document | {"nodes": [node | keys if node["id"] == name else node for node in document["nodes"]]}


def two_phases(first=30, second=22, clear=4):
    """A signal for the centre of `blocks`: east and west, and then north and south."""
    roads = (["01-11", "21-11"], first), (["10-11", "12-11"], second)
    return {"phases": [{"inputs": inputs, "green": green, "clear": clear} for inputs, green in roads]}
