"""Text for each place that it goes. Whatever a user wrote stays plain text in all of them."""

import html as _html
import re
from collections.abc import Iterable, Sequence

import streamlit as st

from lnctm.errors import InputError

_JOINER = "\u2060"


def escape(text: object) -> str:
    """For HTML and SVG, also where they pass through Markdown on their way."""
    return re.sub(r"[^\w ,.\-\u00a0-\U0010ffff]|_", lambda found: f"&#{ord(found[0])};", str(text))


def markdown(text: object) -> str:
    """For Markdown, and so for widgets' labels. An invisible joiner stops bare addresses and :emoji: from forming."""
    plain = re.sub(
        r"(:(?=[^\s\d])|@|www(?=\.)|<(?=[-=])|-(?=[->])|>(?==))",
        rf"\1{_JOINER}",
        " ".join(str(text).split()),
        flags=re.I,
    )
    return re.sub(r"([!#$&*+:<=>\[\\\]^_`{|}~]|^-|(?<=^\d)[.)])", r"\\\1", plain)


def plotted(text: object) -> str:
    """For Plotly, which reads some HTML tags, `$…$` and `%{…}`."""
    return _html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def show(markup: str) -> None:
    """Draw markup that is already escaped. `st.html` would strip SVG, so that goes through Markdown."""
    if "<svg" in markup:
        st.markdown(f"<div>{markup}</div>", unsafe_allow_html=True, width="stretch")
    else:
        st.html(markup)


def heading(title: str, subtitle: str = "") -> None:
    show(f'<div class="heading"><h1>{escape(title)}</h1><span>{escape(subtitle)}</span></div>')


def note(words: str) -> None:
    show(f'<p class="note">{escape(words)}</p>')


def error(problem: InputError, comfort: str = "") -> None:
    lines = [
        f"**{markdown(field)}**: {markdown(cause)}" if field else markdown(cause) for field, cause in problem.problems
    ]
    st.error("  \n".join([*lines, comfort]).strip(), icon=":material/error:")


def table(columns: Sequence[str], rows: Iterable[Sequence[str]], words: int = 1, style: str = "") -> str:
    """An HTML table of escaped cells. The first `words` columns are set left, and the rest right, as numbers."""

    def line(cells: Sequence[str], tag: str) -> str:
        return "".join(f"<{tag}{'' if k < words else ' class=number'}>{cell}</{tag}>" for k, cell in enumerate(cells))

    body = "".join(f"<tr>{line(row, 'td')}</tr>" for row in rows)
    return (
        f'<div class="table {style}"'
        f' tabindex="0"><table><thead><tr>{line(columns, "th")}</tr></thead><tbody>{body}</tbody></table></div>'
    )


def metrics(entries: Iterable[tuple[str, str]]) -> None:
    """A row of large figures, each under its label. Both are HTML."""
    figures = "".join(f"<div><small>{label}</small><b>{value}</b></div>" for label, value in entries)
    show(f'<div class="metrics">{figures}</div>')
