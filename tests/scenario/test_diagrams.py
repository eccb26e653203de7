"""A road's discharge, and edits that keep its diagram a triangle."""

import pytest

from lnctm import InputError, presets
from lnctm.analysis.sweep import axis_at, run_all
from lnctm.reading import edits
from lnctm.scenario.diagrams import diagram_at, is_diagram_value, is_triangle, set_keeping_triangle
from lnctm.scenario.lessons import parameters
from lnctm.scenario.validate import validate
from tests.helpers import TRIANGLE, corridor, network, with_values

PLAIN = {"length": 3, "lanes": 3}
ROAD = corridor(
    sections=[
        PLAIN | {"off_ramp": {"split": 0.1, "free_speed": 30, "wave_speed": 15}},
        PLAIN | {"capacity": 1500, "on_ramp": {"demand": 100}},
        PLAIN | {"name": "Bridge", "free_speed": "40", "jam_density": "650/3"},
    ],
    hov_lanes=[{"classes": ["all"], "first": "Bridge"}],
)
RAMP, NARROW, BRIDGE, HOV = ("sections", 0, "off_ramp"), ("sections", 1), ("sections", 2), ("hov_lanes", 0)


def test_a_higher_capacity_alone_leaves_the_discharge_as_it_was():
    document = with_values(ROAD, {"road.capacity": 3000})
    diagram = diagram_at(document, ("sections", 0, "capacity"))
    assert (diagram.capacity, diagram.discharge) == pytest.approx((3000, 2000))
    assert not is_triangle(document, ("sections", 0))


def test_triangles_are_found_through_inherited_values():
    assert [is_triangle(ROAD, path) for path in (("road",), RAMP, NARROW, BRIDGE, HOV)] == [
        True,
        True,
        False,
        True,
        True,
    ]
    assert diagram_at(ROAD, HOV).free_speed == 40


@pytest.mark.parametrize("value", [None, "fast", 0, [60], {"every": 5, "values": [60, 30]}])
def test_a_road_with_no_single_diagram_is_no_triangle_and_takes_a_value_as_it_is(value):
    document = with_values(corridor(), {"road.free_speed": value})
    assert diagram_at(document, ("sections", 0)) is None
    assert set_keeping_triangle(document, ("road", "capacity"), 3000) == with_values(document, {"road.capacity": 3000})


@pytest.mark.parametrize(
    ("key", "value", "other"),
    [
        ("capacity", 3000, {"jam_density": 300}),
        ("free_speed", 40, {"jam_density": 216.67}),
        ("wave_speed", 20, {"jam_density": 133.34}),
        ("jam_density", 150, {"wave_speed": 17.143}),
    ],
)
def test_one_other_value_gives_way(key, value, other):
    assert set_keeping_triangle(ROAD, ("road", key), value)["road"] == TRIANGLE | {key: value} | other
    own = set_keeping_triangle(corridor(), ("sections", 0, key), value)
    assert (own["road"], own["sections"]) == (TRIANGLE, [{"length": 3, "lanes": 2, key: value} | other])


@pytest.mark.parametrize("capacity", [1200, 3000])
def test_a_new_default_keeps_every_triangle_and_spares_a_road_with_its_own_value(capacity):
    document = set_keeping_triangle(ROAD, ("road", "capacity"), capacity)
    for path in (("sections", 0), RAMP, BRIDGE, HOV):
        assert diagram_at(document, path).discharge == pytest.approx(capacity)
        assert is_triangle(document, path)
    assert diagram_at(document, NARROW) == diagram_at(ROAD, NARROW)
    assert (document["hov_lanes"], "jam_density" in document["sections"][0]) == (ROAD["hov_lanes"], False)


def test_removing_a_roads_own_value_leaves_a_triangle():
    raised = set_keeping_triangle(corridor(), ("sections", 0, "capacity"), 3000)
    assert (
        diagram_at(set_keeping_triangle(raised, ("sections", 0, "capacity"), None), ("sections", 0))._asdict()
        == TRIANGLE
    )


def test_origins_and_other_values_are_simply_set():
    links = [{"id": "in", "to": "a", "demand": 0}, {"id": "on", "from": "a", "length": 1}]
    cases = [(ROAD, ("sections", 1, "on_ramp", "capacity")), (ROAD, ("sections", 0, "lanes"))]
    for document, path in [*cases, (network(links), ("links", 0, "capacity"))]:
        assert set_keeping_triangle(document, path, 2) == edits.changed(document, {path: 2})
    assert set_keeping_triangle(network(links), ("links", 1, "capacity"), 1000)["links"][1]["jam_density"] == 100


def test_an_on_ramp_with_a_length_is_a_road_like_any_other():
    path = ("sections", 1, "on_ramp")
    document = corridor(sections=[PLAIN, PLAIN | {"on_ramp": {"demand": 900, "length": 0.3}}])
    wider = set_keeping_triangle(document, (*path, "capacity"), 2400)
    assert edits.get(wider, (*path, "jam_density")) == 240  # F / v + F / w
    lowered = set_keeping_triangle(
        with_values(document, {"sections.2.on_ramp.capacity": 2000}), ("road", "capacity"), 1200
    )
    assert (lowered["road"]["jam_density"], edits.get(lowered, (*path, "jam_density"))) == (120, 200)


def test_a_jam_density_that_allows_no_triangle_is_refused():
    with pytest.raises(InputError, match=r"road.jam_density: must be above 33.33"):
        set_keeping_triangle(ROAD, ("road", "jam_density"), 30)


def test_a_sweep_that_keeps_the_triangle_raises_the_discharge_with_the_capacity():
    closure = {"at": 8, "start": "00:20", "end": "00:30", "lanes_closed": 2}
    document = corridor(3000, [{"length": 10, "lanes": 2}], incidents=[closure], end="02:00", step=3, cell_length=0.06)
    (kept,), (free,) = (run_all(document, [axis_at(("road", "capacity"), [3000], keep)]) for keep in (True, False))
    assert kept["delay"] == pytest.approx((1 / 6) ** 2 * 3000 * 6000 / (2 * 3000), rel=0.03)
    assert free["delay"] > 1.8 * kept["delay"]


@pytest.mark.parametrize("name", sorted(set(presets.names()) - {"capacity-drop"}))
def test_no_lessons_slider_makes_a_capacity_drop_that_its_text_is_silent_on(name):
    document = presets.document(name)
    for slider in parameters(document, validate(document).lesson):
        for path in (path for path in slider.paths if is_diagram_value(document, path)):
            ends = (edits.changed(document, {path: value}) for value in (slider.low, slider.high))
            assert max(diagram_at(end, path).drop for end in ends) < 1e-9
