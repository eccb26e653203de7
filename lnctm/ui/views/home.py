"""The home page: what this is, traffic that moves, a junction to drag, and the pages in teaching order."""

from functools import cache
from typing import cast

import streamlit as st

from lnctm.analysis.sample import sample_run
from lnctm.figures.chart import portable
from lnctm.figures.junction.scene import Scene, scene_at
from lnctm.figures.junction.standalone import caption, standalone_drawing
from lnctm.figures.junction.study import Study
from lnctm.figures.road.film import film
from lnctm.figures.road.plan import corridor_plan
from lnctm.figures.road.viewing import LabelledRun
from lnctm.scenario.corridor import Corridor
from lnctm.ui.edits.apply import TOY
from lnctm.ui.state.documents import preset_token
from lnctm.ui.state.pages import PAGES
from lnctm.ui.state.results import solved_junction
from lnctm.ui.state.workspace import Workspace
from lnctm.ui.views.junction.picture import picture
from lnctm.ui.widgets import navigation, show
from lnctm.ui.widgets.components import Data, mount_plain
from lnctm.ui.widgets.messages import messages
from lnctm.ui.widgets.stage import offer_picture, stage


def home_page() -> None:
    with messages():
        show.heading("Who gets through a junction, and why?")
    mount_plain("home/banner", "banner", _traffic())
    words, junction = st.columns([1.15, 1], gap="large")
    with words:
        show.markup(
            '<p class="lead">When more traffic arrives than the roads ahead can take, something decides who waits. The'
            " <b>Link-Node Cell Transmission Model</b> is one exact answer. Take it in this order:</p>"
        )
        with st.container(gap=None, key="contents"):
            for number, key in enumerate((key for key, page in PAGES.items() if page.blurb), 1):
                st.page_link(navigation.page(key), label=f"{number}\\. **{PAGES[key].title}** {PAGES[key].blurb}")
    with junction, st.container(key="toy"):
        stage("junction/junction", _toy_stage)
        offer_picture(_toy_file)
    show.note(
        "The model is from “A new model for multi-commodity macroscopic modeling of complex traffic networks” by"
        " Matthew Wright, Gabriel Gomes, Roberto Horowitz and Alex A. Kurzhanskiy. Section and equation numbers are"
        " theirs."
    )


@cache
def _traffic() -> Data:
    shown = LabelledRun("", sample_run())
    road = cast(Corridor, shown.result.scenario)
    drawn: Data = corridor_plan(road, shown.network) | {"unit": "mi"}
    return {"plan": drawn, "film": portable(film(shown, drawn["pixels"])), "title": road.title, "name": "lnctm-road."}


def _toy(workspace: Workspace) -> tuple[Study, Scene]:
    """Return the junction that is here to play with. It is no part of the user's work."""
    original, study = (solved_junction(token, TOY) for token in (preset_token(TOY), workspace.toy or preset_token(TOY)))
    return study, scene_at(study, 0)._replace(reference=original.node)


def _toy_stage(workspace: Workspace) -> Data:
    study, scene = _toy(workspace)
    return picture(workspace, study, scene) | {"caption": f"Drag a handle. {caption(study, 0)}"}


def _toy_file(workspace: Workspace) -> str:
    study, scene = _toy(workspace)
    return standalone_drawing(study, scene, caption(study, 0)).svg
