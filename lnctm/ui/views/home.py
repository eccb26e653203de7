"""The home page: what this is, traffic that moves, a junction to drag, and the pages in teaching order."""

from functools import cache
from typing import Any, cast

import streamlit as st

from lnctm.analysis.sample import sample_run
from lnctm.figures.chart import portable
from lnctm.figures.junction.scene import scene_at
from lnctm.figures.junction.standalone import caption
from lnctm.figures.road.film import film
from lnctm.figures.road.plan import corridor_plan
from lnctm.figures.road.viewing import LabelledRun
from lnctm.scenario.corridor import Corridor
from lnctm.ui.edits.apply import TOY
from lnctm.ui.server.session import session
from lnctm.ui.state.documents import preset_token
from lnctm.ui.state.pages import PAGES
from lnctm.ui.views.junction.picture import picture
from lnctm.ui.views.junction.studies import study_of
from lnctm.ui.widgets import navigation, show
from lnctm.ui.widgets.components import mount
from lnctm.ui.widgets.messages import messages
from lnctm.ui.widgets.stage import stage


def home_page() -> None:
    with messages():
        show.heading("Who gets through a junction, and why?")
    mount("banner", "banner", _traffic())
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
        stage("junction", _toy)
    show.note(
        "The model is from “A new model for multi-commodity macroscopic modeling of complex traffic networks” by"
        " Matthew Wright, Gabriel Gomes, Roberto Horowitz and Alex A. Kurzhanskiy. Section and equation numbers are"
        " theirs."
    )


@cache
def _traffic() -> dict[str, Any]:
    shown = LabelledRun("", sample_run())
    road = cast(Corridor, shown.result.scenario)
    drawn: dict[str, Any] = corridor_plan(road, shown.network) | {"unit": "mi"}
    return {"plan": drawn, "film": portable(film(shown, drawn["pixels"])), "title": road.title, "name": "lnctm-road."}


def _toy(dragging: bool) -> dict[str, Any]:
    """The junction here is for play, and no part of the user's work."""
    original = study_of(preset_token(TOY), TOY)
    study = study_of(session().extras.get("toy", preset_token(TOY)), TOY)
    words = caption(study, 0)
    return picture(study, scene_at(study, 0), original.node, words) | {"caption": f"Drag a handle. {words}"}
