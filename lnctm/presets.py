"""The examples and scenarios that ship with the app."""

from functools import cache
from pathlib import Path

from lnctm.errors import InputError, suggestion
from lnctm.reading import edits
from lnctm.reading.toml import Document, read_toml

# A wheel carries app.py, pages and presets inside the package; a checkout has them beside it.
_INSTALLED = Path(__file__).parent / "_app"
ROOT = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parents[1]


def names() -> list[str]:
    """The presets' names, in alphabetical order."""
    return sorted(path.stem for path in (ROOT / "presets").glob("*.toml"))


def document(name: str) -> Document:
    """A copy of the preset's document."""
    return edits.copied(_read(name))


def title(name: str) -> str:
    return str(_read(name)["title"])


@cache
def _read(name: str) -> Document:
    if name not in names():
        raise InputError("", f"is neither a file nor a preset; {suggestion(name, names())}")
    return read_toml((ROOT / "presets" / f"{name}.toml").read_bytes())
