"""The shortcut may only ever give what a run of the page would."""

import json
import math
import random
import re

import pytest

from lnctm.analysis.paper.audit import EXAMPLES
from lnctm.reading.share import pack
from lnctm.ui.server import jobs, previews
from lnctm.ui.state.pages import LESSONS
from tests.helpers import preset
from tests.ui.views.test_pages import opened, parts, tell


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """So that a slow machine does not make a step long work."""
    monkeypatch.setattr(jobs, "_PATIENCE", math.inf)


def by_shortcut(app, kind, **content):
    tab = app.session_state["lnctm"]
    event = {"type": kind, "page": tab.page, "number": tab.heard[1] + 1} | content
    answer = previews.answer(tab, {"session": tab.workspace.name, "run": tab.runs, "load": "test", "list": [event]})
    return answer and {part["key"]: part for part in json.loads(answer)}


def live(found):
    return {part["key"]: part | {"run": 0, "framed": bool(part.get("framed"))} for part in found}


def frame(app):
    """All of Streamlit's own elements, but for the keys of its widgets."""
    elements = (node for node in app.main if node.type != "bidi_component" and node.proto is not None)
    return [re.sub(r'\bid: ".*"', "", str(node.proto)) for node in elements if "<style>" not in str(node.proto)]


def any_event(app, dice):
    (stage,) = parts(app, "road") or parts(app, "junction")
    events = [("look", {"view": {"selected": dice.choice(stage.get("side", stage)["things"])[0]}})]
    for slider in stage.get("side", stage)["sliders"]:
        value = dice.choice([slider["min"], slider["max"], slider["value"]])
        events += [("act", {"target": slider["target"], "value": value})] * 2
    for grip in stage.get("grips", [])[:3]:
        events += [("act", {"target": ["amount", grip["thing"]], "value": dice.choice([0, 30, 900, "none"])})]
    for steps in parts(app, "steps"):
        events += [("press", {"direction": 1})] * 4 + [("look", {"view": {"step": dice.randint(0, steps["last"])}})]
        events += [("look", {"view": {"predict": dice.random() < 0.3}})]
    if "plan" in stage:
        events += [("act", {"target": ["add", "Incident"]}), ("look", {"view": {"show": "Speed"}})]
    return dice.choice(events)


@pytest.mark.parametrize(
    ("page", "query"),
    [
        *((page, {}) for page in [*EXAMPLES, "cells"]),
        ("cells", {"preset": "alinea", "time": "27000", "at": "11.3"}),
        *((page, {"preset": name, "part": "Totals"}) for page, names in LESSONS.items() for name in names[:3]),
    ],
)
def test_it_answers_only_what_a_run_would_show(page, query):
    app, dice, answered = opened(page, **query), random.Random(page + str(query)), 0
    for _ in range(14):
        before, (kind, content) = frame(app), any_event(app, dice)
        answer = by_shortcut(app, kind, **content)
        assert not app.run().exception
        if answer:
            answered += 1
            assert frame(app) == before, content
            assert live(answer.values()) == live(json.loads(e.proto.bytes) for e in app.get("bidi_component"))
    assert answered


def test_a_step_needs_no_run_and_is_kept():
    answer = by_shortcut(opened("merge"), "press", direction=1)
    assert 'data-step="1"' in answer["explanation"]["markup"]
    assert answer["keeper"]["link"].endswith("?preset=merge&step=1")


def test_events_that_arrive_together_act_in_their_order():
    app = opened("intersection")
    tab = app.session_state["lnctm"]
    batch = [{"type": "press", "direction": 1}] * 3 + [{"type": "look", "view": {"step": 0}}]
    batch = [event | {"page": tab.page, "number": k} for k, event in enumerate([*batch, batch[0]], 1)]
    previews.answer(tab, {"session": tab.workspace.name, "run": tab.runs, "load": "test", "list": batch})
    assert tab.workspace.view.step == 1


def test_the_first_edit_runs_the_page_for_its_heading_and_the_next_does_not():
    app = opened("merge")
    assert not by_shortcut(app, "act", target=["amount", "outputs.1"], value=700)
    app.run()
    answer = by_shortcut(app, "act", target=["amount", "outputs.1"], value=600)
    assert "600 of 600" in re.sub("<[^>]+>", "", answer["stage"]["markup"])


def test_long_work_is_left_to_a_run_which_can_show_its_progress(monkeypatch):
    app = opened("corridor", preset="lane-drop")
    tell(app, "act", target=["slider", 0], value=5100)
    monkeypatch.setattr(jobs, "_PATIENCE", 0)
    assert not by_shortcut(app, "act", target=["slider", 0], value=5137)
    assert parts(app.run(), "road")[0]["side"]["sliders"][0]["value"] == 5137


def test_a_message_is_taken_away_by_a_run():
    app = opened("merge", s="damaged")
    assert app.error
    assert not by_shortcut(app, "press", direction=1)
    tell(app, "hello")
    assert not app.error
    assert parts(app, "steps")[0]["position"] == 1


@pytest.mark.parametrize("page", EXAMPLES)
def test_names_stay_text_at_every_step(page):
    document = preset(page)
    for k, link in enumerate([*document["inputs"], *document["outputs"]]):
        link["name"] = f"<x{k}>"
    document = json.loads(re.sub('"(LOV|HOV)"', r'"<x\1>"', json.dumps(document | {"lesson": {}})))
    app = opened(page, s=pack(document))
    assert not app.error
    for _ in range(parts(app, "steps")[0]["last"]):
        assert "<x" not in by_shortcut(app, "press", direction=1)["explanation"]["markup"]
