"""The home page: what this is, one picture, and the pages in teaching order."""

import streamlit as st

from lnctm import presets
from lnctm.figures import text
from lnctm.figures.junction.drawing import junction_svg
from lnctm.figures.junction.scene import scene_at
from lnctm.figures.junction.study import study_of
from lnctm.reading.share import pack
from lnctm.ui import site


def home_page() -> None:
    words, picture = st.columns([1.1, 1], gap="large")
    with words:
        text.heading("Who gets through a junction, and why?")
        text.show(
            '<p class="lead">When more traffic arrives than the roads ahead can take, something decides who waits. The'
            " <b>Link-Node Cell Transmission Model</b> is one exact answer. Step through its worked examples, change"
            " any number, and then watch the same rules make queues on a freeway.</p>"
        )
        with st.container(gap="xxsmall", key="contents"):
            for number, (key, page) in enumerate(((key, page) for key, page in site.PAGES.items() if page.blurb), 1):
                st.page_link(site.page(key), label=f"**{number}\\. {page.title}.** {page.blurb}")
    with picture:
        study = study_of(pack(presets.document("intersection")), "fifo")
        text.show(junction_svg(scene_at(study, 0), study.inputs, study.outputs))
        text.note("Each ribbon is as wide as its flow. The hatched traffic is held back, since output 7 is full.")
    text.note(
        "The model is from “A new model for multi-commodity macroscopic modeling of complex traffic networks” by"
        " Matthew Wright, Gabriel Gomes, Roberto Horowitz and Alex A. Kurzhanskiy. Section and equation numbers are"
        " theirs."
    )
