"""Escaping for HTML, Markdown and Plotly, so that whatever a user wrote stays plain text."""

import html as _html
import re

_JOINER = "\u2060"


def escape(text: object) -> str:
    """Escape text for HTML and SVG. The result is also safe to pass through Markdown."""
    return re.sub(r"[^\w ,.\-\u00a0-\U0010ffff]|_", lambda found: f"&#{ord(found[0])};", str(text))


def markdown(text: object) -> str:
    """Escape text for Markdown, which includes the labels of Streamlit's widgets.

    An invisible word joiner stops bare addresses from becoming links, and `:name:` from becoming an emoji.
    """
    plain = re.sub(
        r"(:(?=[^\s\d])|@|www(?=\.)|<(?=[-=])|-(?=[->])|>(?==))",
        rf"\1{_JOINER}",
        " ".join(str(text).split()),
        flags=re.I,
    )
    return re.sub(r"^(\d+)([.)])", r"\1\\\2", re.sub(r"([!#$&*+:<=>\[\\\]^_`{|}~]|^-)", r"\\\1", plain))


def plotted(text: object) -> str:
    """Escape text for Plotly, which would interpret some HTML tags, `$…$` and `%{…}`."""
    return _html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def shortened(text: str, length: int) -> str:
    """Cut `text` to at most `length` characters, ending with an ellipsis if it was cut."""
    return text if len(text) <= length else f"{text[: length - 1]}…"


def file_name(title: str, suffix: str) -> str:
    """Make a safe file name from a title."""
    return (re.sub(r"[\W_]+", "-", title.lower()).strip("-")[:80] or "lnctm") + f".{suffix}"
