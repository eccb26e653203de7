"""Random junctions and corridors, rich in zeros, ties, and very small and very large values."""

import numpy as np
from hypothesis import strategies as st

from lnctm.nodes.junction import RULES
from lnctm.scenario.node import junction_of
from lnctm.scenario.validate import validate
from tests.helpers import corridor

ordinary = st.sampled_from([0, 0, 1, 100, 100, 300, 500, 1000]) | st.integers(1, 3000)
extreme = ordinary | st.sampled_from([1e-300, 1e-25, 1e-12, 1e-6, 1e9, 1e15]) | st.floats(0, 1e6)
etas = st.sampled_from([0, 0.25, 0.5, 1, 1])


@st.composite
def split_rows(draw, N, unknowns):
    weights = draw(st.lists(st.integers(0, 4), min_size=N, max_size=N).filter(any))
    return ["?" if unknowns and draw(st.booleans()) else f"{weight}/{sum(weights)}" for weight in weights]


@st.composite
def node_documents(draw, inputs=4, outputs=4, strict=False, unknowns=False, amounts=extreme):
    M, N = draw(st.integers(1, inputs)), draw(st.integers(1, outputs))
    classes = list("ABC"[: draw(st.integers(1, 3))])
    return {
        "format": 1,
        "kind": "node",
        "classes": classes,
        "assignment": draw(st.sampled_from(RULES)),
        "inputs": [
            {
                "demand": {name: draw(amounts) for name in classes},
                "priority": draw(amounts),
                "split": {name: draw(split_rows(N, unknowns)) for name in classes},
                "eta": [[1 if strict or j == k else draw(etas) for k in range(N)] for j in range(N)],
            }
            for _ in range(M)
        ],
        "outputs": [{"supply": draw(amounts)} for _ in range(N)],
    }


def junctions(**options):
    return node_documents(**options).map(lambda document: junction_of(validate(document)))


@st.composite
def corridors(draw):
    """Ten minutes on a short road with any mix of ramps, an HOV lane, a meter, an incident and a speed limit."""
    flows = st.sampled_from([0, 1e-9, 600, 2000, 4000, 9000, 1e7])
    count = draw(st.integers(1, 3))
    sections = []
    for k in range(count):
        section = {"length": draw(st.sampled_from([0.2, 0.35, 0.5])), "lanes": draw(st.integers(1, 3))}
        section["capacity"] = {
            "every": 4,
            "values": draw(st.lists(st.sampled_from([0, 900, 2000, 2300]), min_size=1, max_size=2)),
        }
        section["initial"] = {"density": draw(st.sampled_from([0, 30, 200]))}
        if draw(st.booleans()):
            meter = draw(st.sampled_from([{}, {"meter": {"rate": 500}}, {"meter": {"target": 25, "max_queue": 20}}]))
            section["on_ramp"] = {"demand": draw(flows), "priority": draw(st.sampled_from([0, 2000]))} | meter
        if k < count - 1 and draw(st.booleans()):
            section["off_ramp"] = {
                "split": draw(etas),
                "eta": draw(etas),
                "capacity": draw(st.sampled_from([0, 300, 2000])),
            }
        sections.append(section)
    document = corridor(sections=sections, end="00:10", classes=["LOV", "HOV"], step=draw(st.sampled_from([5, 6])))
    document["entry"] = {
        "demand": {"every": 5, "values": [draw(flows), draw(flows)]},
        "shares": {"LOV": "rest", "HOV": draw(etas)},
    }
    document["assignment"] = draw(st.sampled_from(RULES))
    if draw(st.booleans()):
        first, last = sorted(draw(st.integers(1, count)) for _ in range(2))
        access = draw(st.sampled_from(["gates", "continuous"]))
        document["hov_lanes"] = [
            {"first": first, "last": last, "classes": ["HOV"], "access": access, "hours": [["00:03", "00:08"]]}
        ]
    if draw(st.booleans()):
        document["incidents"] = [{"at": 0.15, "start": "00:02", "end": "00:06", "capacity_left": draw(etas)}]
        document["speed_limits"] = [{"start": "00:04", "speed": draw(st.sampled_from([10, 40, 90]))}]
    return document


def close(a, b, scale):
    return np.allclose(a, b, rtol=1e-9, atol=1e-9 * scale)
