"""Text for each place that it goes. Whatever a user wrote stays plain text in all of them."""

import html as _html
import re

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
    return re.sub(r"^(\d+)([.)])", r"\1\\\2", re.sub(r"([!#$&*+:<=>\[\\\]^_`{|}~]|^-)", r"\\\1", plain))


def plotted(text: object) -> str:
    """For Plotly, which reads some HTML tags, `$…$` and `%{…}`."""
    return _html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def file_name(title: str, suffix: str) -> str:
    return (re.sub(r"[\W_]+", "-", title.lower()).strip("-")[:80] or "lnctm") + f".{suffix}"
