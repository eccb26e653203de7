"""Putting text, tables and figures on a page, each with its way out of the app."""

import base64
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st

from lnctm.errors import InputError, TooMuchWork
from lnctm.figures import text
from lnctm.figures.chart import Chart
from lnctm.figures.tables import Table
from lnctm.ui.server.session import Offer, session
from lnctm.ui.widgets.components import mount
from lnctm.wording import capital


def markup(html: str) -> None:
    """Draw HTML that is already escaped."""
    st.html(html)


def heading(title: str, subtitle: str = "") -> None:
    markup(f'<div class="heading"><h1>{text.escape(title)}</h1><span>{text.escape(subtitle)}</span></div>')


def note_html(words: str) -> str:
    return f'<p class="note">{text.escape(words)}</p>'


def note(words: str) -> None:
    markup(note_html(words))


def error(problem: InputError, comfort: str = "") -> None:
    """A complaint about a file or a link, which names fields as that does."""
    lines = [f"**{text.markdown(field)}**: " * bool(field) + text.markdown(cause) for field, cause in problem.problems]
    st.error("  \n".join([*lines, comfort]).strip(), icon=":material/error:")


@contextmanager
def refusal() -> Iterator[None]:
    """If what is drawn within is too much work, say so in its place."""
    try:
        yield
    except TooMuchWork as problem:
        st.warning(text.markdown(f"{capital(problem.problems[0][1])}."), icon=":material/hourglass_disabled:")


def title() -> str:
    """Of the work on this page."""
    workspace = session().workspace
    return workspace.valid.model.title if workspace.draft.valid else ""


def file_name(suffix: str, what: str = "") -> str:
    return text.file_name(f"{title() or session().page} {what}", suffix)


def table_html(found: Table) -> str:
    """A table with its button, which shell.js listens to."""
    data, name = base64.b64encode(found.csv()).decode(), text.escape(file_name("csv", found.title))
    label = f'aria-label="Download {text.escape(found.title)} as CSV"'
    button = f'<button type="button" {label} data-name="{name}" data-csv="{data}">CSV</button>'
    return f'<div class="saveable {found.style}">{found.html()}<div class="save">{button}</div></div>'


def table(found: Table) -> None:
    markup(table_html(found))


def chart_data(found: Chart) -> dict[str, Any]:
    return found.spec(title()) | {"name": file_name("", found.title)}


def chart(found: Chart, key: str) -> None:
    mount("chart", key, chart_data(found))


def offer(key: str, make: Offer) -> None:
    """A file that is made only when the browser asks for it. `make` must not call Streamlit."""
    session().offers[key] = make
    session().offered.add(key)


def download_html(label: str, content: Callable[[], str | bytes], name: str, about: str = "") -> str:
    """A button for such a file, which shell.js listens to."""
    offer(label, lambda: (name, content()))
    label = text.escape(label)
    return f'<button type="button" class="download" data-offer="{label}" title="{text.escape(about)}">{label}</button>'


def download(label: str, content: Callable[[], str | bytes], name: str) -> None:
    st.html(download_html(label, content, name), width="content")
