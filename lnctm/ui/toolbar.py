"""Reset, Share and File, the same on every page, and the place where messages about input appear."""

import re
from collections.abc import Callable, Iterable

import streamlit as st

from lnctm.errors import InputError
from lnctm.figures import text
from lnctm.importing.gmns import gmns_document
from lnctm.importing.gmns_files import table_name
from lnctm.reading.toml import read_toml, write_toml
from lnctm.ui import work
from lnctm.ui.work import Work

TRIAL_DEMAND = 600  # veh/h at each origin of a GMNS network, until the user says otherwise
LONGEST_LINK = 32_000  # characters; servers and mail programs refuse or cut longer ones


def actions(job: Work) -> None:
    if job.displaced:
        about = "Your earlier work on this page was replaced. This restores it."
        st.button("Bring back my edits", icon=":material/undo:", on_click=work.undo, args=(job,), help=about)
    st.button(
        "Reset", icon=":material/restart_alt:", on_click=_reset, args=(job,), help="Undo every edit on this page."
    )
    share_menu(job.query())
    with st.popover("File", icon=":material/folder_open:", key=job.key("file")):
        download("Save the inputs", lambda: write_toml(job.document), file_name(job, "toml"))
        key = job.key("upload")
        st.file_uploader("Open a file (.toml, or a GMNS .zip)", key=key, on_change=_open, args=(job, key))


def share_menu(query: str) -> None:
    with st.popover("Share", icon=":material/link:"):
        link = f"{st.context.url or ''}?{query}"
        if len(link) > LONGEST_LINK:
            st.write("This is too large for a link. Save it under **File** and send that.")
        else:
            st.code(link, language=None, width=420)
            st.caption(
                "The link itself holds the inputs and the view. It opens on any lnctm at this address.", width=420
            )


def download(label: str, content: Callable[[], str | bytes], name: str, about: str | None = None) -> None:
    """A button for a file that is made only when it is asked for."""
    kind = {"csv": "text/csv", "md": "text/markdown", "toml": "application/toml"}[name.rpartition(".")[2]]
    st.download_button(label, content, name, kind, help=about, on_click="ignore", icon=":material/download:")


def file_name(job: Work, suffix: str) -> str:
    return f"{re.sub(r'[^a-z0-9]+', '-', job.model.title.lower()).strip('-')[:60] or job.page}.{suffix}"


def _reset(job: Work) -> None:
    kept: dict[str, str] = {name: job.view[name] for name in ("tab", "sheet", "from") if name in job.view}
    work.start(job.page, job.original, job.preset).view.update(kept)


def _open(job: Work, key: str) -> None:
    if upload := st.session_state[key]:
        data = upload.getvalue()
        gmns = upload.name.lower().endswith(".zip") or table_name(upload.name)
        try:
            opened = work.start(job.page, gmns_document({upload.name: data}, TRIAL_DEMAND) if gmns else read_toml(data))
        except InputError as error:
            work.notify(error.within(upload.name))
        else:
            opened.view.update({"tab": "Edit", "sheet": "Assumed"} if gmns else {})
        job.refresh()


def messages(job: Work, warnings: Iterable[str] = ()) -> None:
    """The containers are there whatever they hold, so that the widgets after them keep their place and their focus."""
    with st.container(key="messages"):
        if notice := st.session_state.pop("notice", None):
            text.error(notice, "Your work is as it was.")
        if job.error:
            text.error(job.error, "Your edits are kept. The last valid result is shown until this is mended.")
    with st.container(key="warnings"):
        for warning in warnings:
            st.warning(text.markdown(warning), icon=":material/warning:")
