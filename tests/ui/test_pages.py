"""The pages, run without a browser."""

import gc
import html
import re
import weakref
from functools import partial
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from streamlit.testing.v1 import AppTest

from lnctm import presets
from lnctm.analysis.paper.audit import EXAMPLES
from lnctm.figures.junction import handout, narration
from lnctm.figures.junction.drawing import junction_svg
from lnctm.figures.junction.explanation import latex, symbols_html
from lnctm.figures.junction.scene import scene_at
from lnctm.figures.junction.study import Study, study_of
from lnctm.importing.gmns import gmns_document
from lnctm.reading.share import pack
from lnctm.scenario.validate import validate
from lnctm.ui import site
from lnctm.ui.cache import Cache
from lnctm.ui.road import runs
from lnctm.ui.road.page import PRESETS
from lnctm.ui.server import SHELL
from tests.helpers import ROOT, corridor, network, preset
from tests.samples import GMNS
from tests.strategies import node_documents

JUNCTION_TABS = ["Step", "Inputs", "Try this", "Why", "What if", "Compare", "Checks", "Table"]
ROAD_TABS = [
    "This place",
    "Theory",
    "Totals",
    "Travel times and queues",
    "Animation",
    "Sweep",
    "Edit",
    "Import",
    "Measured speeds",
]


def opened(page, app=None, **query):
    app = app or AppTest.from_file(str(SHELL), default_timeout=120).run()
    app.switch_page(str(ROOT / "pages" / f"{page.replace('-', '_')}.py"))
    app.query_params = query
    app.run()
    assert not app.exception
    return app


def words(app):
    markup = " ".join(
        [*(element.proto.body for element in app.get("html")), *(element.value for element in app.markdown)]
    )
    return html.unescape(" ".join(re.sub(r"<style>.*?</style>|<[^>]+>", " ", markup, flags=re.DOTALL).split()))


def job_of(app, page):
    return app.session_state["works"][page]


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def test_page_addresses_stay_as_released():
    assert list(site.PAGES) == ["home", "diagram", *EXAMPLES, "junction", "corridor", "network", "check"]


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        ("home", "644.5"),
        ("diagram", "Capacity drop 18.2%"),
        ("merge", "Total flow 1000"),
        ("intersection", "Total flow 4039.3"),
        ("two-by-two", "Total flow 1600 1333.3 (−266.7)"),
        ("diverge", "Total flow 770"),
        ("intersection-relaxed", "Total flow 4124.9 4039.3"),
        ("hov-gate", "Share of HOV, 1 → 3 0.64"),
        ("corridor", "Delay (veh-h) 469"),
        ("network", "Diverting round an incident"),
        ("check", "Slips 18"),
    ],
)
def test_each_page_opens_on_a_result(page, expected):
    assert expected in words(opened(page))


@pytest.mark.parametrize("page", EXAMPLES)
def test_every_tab_of_every_example(page):
    app = opened(page)
    for tab in JUNCTION_TABS:
        assert not opened(page, app, tab=tab).error
    assert "Step k Line Values" in words(app)


def test_why_names_what_holds_each_flow():
    shown = words(opened("intersection-relaxed", tab="Why"))
    assert "1 → 6 Its demand" in shown
    assert "2 → 7 Supply : output 7 is full" in shown
    assert "2 → 5 FIFO : it waits behind the queue for 8" in shown
    assert "4 → 6 FIFO : it waits behind the queue for 7 (η = 0.5)" in shown


def test_the_diverge_shows_section_3_5_only_when_it_differs():
    app = opened("diverge", tab="Try this")
    assert "Section 3.5" not in words(opened("diverge"))
    press(app, "Break Lemma 3.2")
    assert "Section 3.4 Section 3.5" in words(opened("diverge", app, tab="Step"))
    assert "Flow 1 → 3 75 60 (−15)" in words(app)


def test_stepping_by_iteration_stops_at_each_decision():
    app, reached = opened("intersection", by="Iteration"), []
    for _ in range(4):
        press(app, "Next")
        reached.append(job_of(app, "intersection").view["step"])
    assert reached == ["6", "11", "16", "17"]


def test_predict_hides_the_decision_until_it_is_guessed():
    app = opened("intersection", predict="1")
    assert "4039" not in words(app)
    press(app, "Last")
    assert "Which output is the tightest" in words(app)
    assert "Supply left 1000 2000 1000 2000 Priority aimed at it 342.6 1166.2 1541.2 2950" in words(app)
    assert "tightest" not in app.markdown[0].value
    assert next(button for button in app.button if button.label == "Next").disabled
    next(group for group in app.get("button_group") if group.label == "Your answer").set_value("Output 8").run()
    press(app, "Reveal")
    assert "Not quite. You said: output 8. Output 7 is the tightest" in words(app)


def test_an_edited_example_moves_on_to_the_algorithm_that_covers_it():
    assert "Section 3.2, since these inputs go beyond 3.1" in words(opened("merge", s=pack(preset("two-by-two"))))


def test_edits_that_a_link_a_lesson_or_reset_displaced_can_be_brought_back():
    app = opened("merge", tab="Try this")
    press(app, "Cut the supply to 600")
    assert "Total flow 1000" in words(opened("merge", app, preset="merge"))
    press(app, "Bring back my edits")
    press(app, "Reset")
    press(app, "Bring back my edits")
    assert "600 of 600" in words(app)


def test_on_a_road_without_junctions_the_chosen_cell_opens_in_the_stepper():
    app = opened("corridor", preset="incident", time=str(7.4 * 3600), at="8.45")
    press(app, "Open the cell boundary at 8.5 mi")
    assert "The cell boundary at 8.5 mi, 07:24" in words(app)
    assert "Of a demand of 6000, 2000 gets through" in words(app)


def test_a_bad_link_leaves_the_work_alone():
    app = opened("merge", s=pack(preset("merge", outputs__1__supply=600)))
    for token, cause in ((pack(preset("merge"))[:-8], "damaged"), (pack(preset("merge", format=2)), "newer")):
        opened("merge", app, s=token)
        assert cause in app.error[0].value
        assert "Total flow 600" in words(app)


@pytest.mark.parametrize("page", ["hov-gate", "corridor", "network", "diagram", "check"])
@pytest.mark.parametrize("value", ["", "nan", "-1e99", "<b>"])
def test_nonsense_in_a_link_is_ignored(page, value):
    names = "step by tab time at show route lane node units class first last pinned capacity example sheet vary from"
    assert "<b>" not in words(opened(page, **dict.fromkeys(names.split(), value)))


@pytest.mark.parametrize(("page", "name"), [(page, name) for page, names in PRESETS.items() for name in names])
def test_every_preset_shows_its_lesson(page, name):
    assert presets.document(name)["lesson"]["text"] in words(opened(page, preset=name, paths="1", picture="Heatmap"))


AWKWARD = {
    "HOV with a baseline": ("corridor", preset("hov-or-general")),
    "no demand": ("corridor", corridor(0, lesson={"theory": True})),
    "a standstill": ("corridor", corridor(incidents=[{"at": 0, "length": 3, "lanes_closed": 2}])),
    "one cell, one step": ("corridor", corridor(sections=[{"length": 0.1, "lanes": 0}], end="00:00:06")),
    "GMNS": ("network", gmns_document(GMNS, 500)),
    "no coordinates": (
        "network",
        preset("ring", lesson=None, routes=None, **{f"nodes__{k}__{axis}": None for k in "1234" for axis in "xy"}),
    ),
    "no origin": (
        "network",
        network([{"id": "loop", "from": "a", "to": "a", "length": 1, "initial": {"density": 50}}]),
    ),
}


@pytest.mark.parametrize(("page", "document"), AWKWARD.values(), ids=AWKWARD)
def test_every_tab_and_picture_of_an_awkward_road(page, document):
    app = opened(page, s=pack(document), units="metric", difference="1", paths="1")
    for tab, show in zip(ROAD_TABS, ["Density", "Speed", "Flow", "Metastate"] * 3, strict=False):
        opened(page, app, tab=tab, show=show, picture="Map" if len(tab) % 2 else "Heatmap")
        assert not app.error
        assert not re.search(r"\bnan\b", words(app), re.IGNORECASE)


def test_a_pinned_baseline_shows_the_change_and_travels_in_the_link():
    app = opened("corridor")
    press(app, "Pin as baseline")
    app.select_slider[0].set_value(4000).run()
    assert "Delay (veh-h) 0 (−469)" in words(app)
    query = dict(part.split("=") for part in job_of(app, "corridor").query().split("&"))
    assert "Delay (veh-h) 0 (−469)" in words(opened("corridor", **query))


def test_a_session_keeps_no_old_results_alive(monkeypatch):
    monkeypatch.setattr(runs, "_results", Cache(0, lambda _: 1))
    app, seen = opened("corridor"), []
    for demand in range(4100, 4900, 100):
        seen.append(weakref.ref(runs._results.get(job_of(app, "corridor").token, list)))
        app.select_slider[0].set_value(demand).run()
    gc.collect()
    assert [result() for result in seen[:-2]] == [None] * 6


def test_metric_display_converts_distances_but_not_hours():
    assert "Vehicle-hours 1,678 Vehicle-distance (veh-km) 116,748" in words(opened("corridor", units="metric"))


def test_a_corridor_opens_as_its_network_with_the_same_totals():
    app = opened("corridor", preset="hov-gated", tab="Edit")
    totals = re.search(r"Delay \(veh-h\).*?Waiting at the end \d+", words(app))[0]
    press(app, "Open as a network")
    assert job_of(app, "network").model.kind == "network"
    assert totals in words(opened("network", app))


@settings(max_examples=60)
@given(node_documents(unknowns=True))
def test_any_junction_is_drawn_and_explained_at_every_step(document):
    for method in ("merge", "diverge", "relaxed"):
        study = Study(validate(document), method)
        for position in {*range(1, min(40, study.last)), study.last}:
            picture = junction_svg(scene_at(study, position), study.inputs, study.outputs)
            explanation = narration.explain(study, position, study.names)
            formula = latex(explanation, "")
            assert ElementTree.fromstring(picture).tag == "svg"
            assert not re.search(
                r"\b(nan|inf)\b", picture + explanation.sentence + formula + symbols_html(explanation.symbols)
            )
            assert formula.count("{") == formula.count("}")


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("merge", "merge"),
        ("intersection", "crossing"),
        ("diverge", "exit"),
        ("hov-gate", "gate"),
        ("two-by-two", "general"),
    ],
)
def test_each_example_is_drawn_as_what_it_is(name, shape):
    study = study_of(pack(preset(name)), "relaxed")
    assert f'data-shape="{shape}"' in junction_svg(scene_at(study, 0), study.inputs, study.outputs)


def test_the_table_and_the_handout_hold_the_trace():
    study = study_of(pack(preset("intersection")), "fifo")
    assert "4,3.2,0,tightest,a,,7,,0.6488549618" in handout.trace_csv(study).decode("utf-8-sig")
    assert (
        "Output 7 is the tightest. Its rate grants input 1 up to 648.9 in all (it wants 500), so all of that goes."
        in handout.handout(study)
    )


def test_exports_keep_names_as_text():
    study = study_of(
        pack(preset("merge", inputs__1__name="=1+1", inputs__2__name="![x](y)", inputs__3__name="<b>|")), "merge"
    )
    assert ",'=1+1," in handout.trace_csv(study).decode("utf-8-sig")
    assert not re.search(r"!\[x\]|<b>|[^\\ \n]\|", handout.handout(study))


def test_the_cache_drops_the_least_recently_used_to_stay_within_its_budget():
    cache, made = Cache(2500, lambda _: 1000), []
    for key in "abacab":
        cache.get(key, partial(made.append, key))
    assert made == ["a", "b", "c", "b"]
