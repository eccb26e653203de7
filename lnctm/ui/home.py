"""The home page: what this is, one picture, and the pages in teaching order."""

import streamlit as st

from lnctm import presets
from lnctm.figures.junction.drawing import junction_svg
from lnctm.figures.junction.scene import scene_at
from lnctm.figures.junction.sheet import caption, on_a_sheet
from lnctm.reading.share import pack
from lnctm.ui import show, site
from lnctm.ui.components import mount
from lnctm.ui.junction.studies import study_of
from lnctm.ui.messages import messages
from lnctm.ui.state.pages import PAGES
from lnctm.ui.toolbar import toolbar


def home_page() -> None:
    toolbar()
    with messages():
        words, picture = st.columns([1.1, 1], gap="large")
    with words:
        show.heading("Who gets through a junction, and why?")
        show.markup(
            '<p class="lead">When more traffic arrives than the roads ahead can take, something decides who waits. The'
            " <b>Link-Node Cell Transmission Model</b> is one exact answer. Step through its worked examples, change"
            " any number, and then watch the same rules make queues on a freeway.</p>"
        )
        with st.container(gap="xxsmall", key="contents"):
            for number, (key, page) in enumerate(((key, page) for key, page in PAGES.items() if page.blurb), 1):
                st.page_link(site.page(key), label=f"**{number}\\. {page.title}.** {page.blurb}")
    with picture:
        study = study_of(pack(presets.document("intersection")), "fifo")
        scene = scene_at(study, 0)
        markup, file = junction_svg(scene, study.inputs, study.outputs), on_a_sheet(study, scene, caption(study, 0)).svg
        mount("drawing", "drawing", {"markup": markup, "file": file, "name": "intersection."})
        show.note("Each ribbon is as wide as its flow. The hatched traffic is held back, since output 7 is full.")
    show.note(
        "The model is from “A new model for multi-commodity macroscopic modeling of complex traffic networks” by"
        " Matthew Wright, Gabriel Gomes, Roberto Horowitz and Alex A. Kurzhanskiy. Section and equation numbers are"
        " theirs."
    )
