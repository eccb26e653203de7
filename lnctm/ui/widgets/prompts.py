"""Try this: a lesson's variants, each a click away."""

from contextlib import suppress

import streamlit as st

from lnctm.errors import InputError
from lnctm.figures import text
from lnctm.scenario.lessons import same_road, varied
from lnctm.ui.server.session import session
from lnctm.ui.state import changes
from lnctm.ui.widgets import show


def prompts_tab(hiding: bool) -> None:
    """What a prompt says tells its result, so that is left out while Predict is `hiding` things."""
    tab = session()
    if not (base := changes.lesson_with(tab.workspace, "prompts")):
        show.note("There is nothing prepared to try here. Make your own changes on the picture, or under Inputs.")
        return
    document, prompts = tab.workspace.typed.document, base.model.lesson.prompts
    versions = [base.document]
    for prompt in prompts:
        with suppress(InputError):
            versions.append(varied(base.document, prompt))
    familiar = any(same_road(document, version) for version in versions)
    if not familiar:
        show.note("These start from the original, not from your version. Undo brings yours back.")
    for k, prompt in enumerate(prompts):
        with st.container(border=True, gap="xsmall"):
            trying = {"on_click": tab.do, "args": (changes.try_prompt, prompt)}
            st.button(text.markdown(prompt.label), key=f"{tab.page}-prompt-{k}", icon=":material/science:", **trying)  # type: ignore[arg-type]
            if familiar and not hiding:
                show.markup(f'<p class="lesson">{text.escape(prompt.text)}</p>')
