"""What a user has open on each page. It lives here, not in widgets, which forget on a page switch."""

from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from lnctm import presets
from lnctm.errors import InputError
from lnctm.reading import edits
from lnctm.reading.share import pack, unpack
from lnctm.reading.toml import Document
from lnctm.scenario.network import Network
from lnctm.scenario.node import NodeProblem
from lnctm.scenario.validate import network_document, validate
from lnctm.ui import site
from lnctm.ui.options import KEYS, Options


class Work(Options):
    """A document as it is being edited, with the last version of it that was valid."""

    def __init__(self, page: str, document: Document, preset: str = "") -> None:
        super().__init__(page)
        self.preset = preset
        self._accept(document)
        self.original, self.original_token = document, self.token
        self.extras: dict[str, Any] = {}  # what lasts only as long as the connection
        self.displaced: Work | None = None  # edited work that a link, a lesson, a file or Reset took the place of
        self.refresh()

    def _accept(self, document: Document) -> None:
        model, self.token = validate(document), pack(document)
        self.model: Any = model
        self.document = self.valid = document
        self.draft_token = ""
        self.error: InputError | None = None

    @property
    def edited(self) -> bool:
        return self.error is not None or self.token != self.original_token

    def edit(self, document: Document) -> None:
        """Take `document` as the user's text, valid or not."""
        try:
            self._accept(document)
        except InputError as error:
            self.document, self.error = document, error
            with suppress(InputError):
                self.draft_token = pack(document)

    def replace(self, document: Document) -> None:
        """As `edit`, for a change that did not come from the tables, which must then be drawn anew."""
        self.edit(document)
        self.refresh()

    def change(self, values: dict[edits.Path, Any]) -> None:
        self.replace(edits.changed(self.document, values))

    def refresh(self) -> None:
        """Give the editors new keys, or their old edits would be laid over the new document."""
        name = f"{self.page} revision"
        self.revision = st.session_state[name] = (st.session_state.get(name, 0) + 1) % KEYS

    def key(self, name: str) -> str:
        """A widget key that lasts until the next `refresh`."""
        return f"{self.page}-{name}-{self.revision}"

    def query(self) -> str:
        """The query string of a link to this work."""
        source = {"preset": self.preset} if self.preset and not self.edited else {"s": self.token}
        return urlencode(source | self.view)


def _all() -> dict[str, Work]:
    works: dict[str, Work] = st.session_state.setdefault("works", {})
    return works


def _new_link() -> dict[str, str]:
    """The query in the address, the first time that it is seen. It would go stale with the first edit.

    browser.js takes it out of the address bar. Clearing it here before that would add an entry to the browser's
    history, which Back could then never get past.
    """
    link, seen = st.query_params.to_dict(), st.session_state.get("link")
    if link and link == seen:
        st.query_params.clear()
        link = {}
    st.session_state["link"] = link
    return dict(link)


def _plain() -> dict[str, Options]:
    """The options of the pages that have no document."""
    found: dict[str, Options] = st.session_state.setdefault("options", {})
    return found


def options(page: str) -> Options:
    """The options of a page that has no document, after following the link in the address."""
    if page not in _plain():
        _plain()[page] = Options(page)
        _plain()[page].touched = False
    if link := _new_link():
        _plain()[page] = Options(page)
        _plain()[page].view.update(link)
    return _plain()[page]


def start(page: str, document: Document, preset: str = "") -> Work:
    """Open `document` on `page`, or on the page for its kind if `page` cannot hold it. Raises InputError."""
    work = Work(page, document, preset)
    if site.PAGES[page].kind == "network" and not isinstance(work.model, Network | NodeProblem):
        work = Work(page, network_document(work.model))
    elif work.model.kind != site.PAGES[page].kind:
        work.page = st.session_state["go to"] = site.HOME_OF_KIND[work.model.kind]
    if old := _all().get(work.page):
        own = old.edited or not (old.preset or "from" in old.view or old.token == work.token)
        work.displaced, old.displaced = old if own else old.displaced, None
    work.refresh()
    _all()[work.page] = work
    return work


def undo(work: Work) -> None:
    """Bring back the edited work that `work` took the place of."""
    if old := work.displaced:
        old.displaced, work.displaced = work if work.edited else None, None
        old.refresh()
        _all()[work.page] = old


def start_preset(page: str, name: str) -> Work:
    return start(page, presets.document(name), name)


def send(page: str, document: Document, **view: str) -> None:
    """Open `document` on another page, and go there."""
    start(page, document).view.update(view)
    st.session_state["go to"] = page


def notify(error: InputError) -> None:
    """Keep a message for the top of the page, about input that was not taken."""
    st.session_state["notice"] = error


def current(page: str) -> Work:
    """The work on `page`, after following the link in the address, if there is one."""
    if page not in _all():
        start_preset(page, site.PAGES[page].preset).touched = False
    if link := _new_link():
        try:
            token, name = link.pop("s", None), link.pop("preset", None)
            if token is not None or name is not None:
                (start_preset(page, name or "") if token is None else start(page, unpack(token))).view.update(link)
            else:
                _all()[page].view.update(link)
                _all()[page].touched = True
        except InputError as error:
            notify(error.within("This link was not opened"))
    if (target := st.session_state.pop("go to", page)) != page:
        st.switch_page(site.page(target))
    return _all()[page]


def snapshot() -> dict[str, dict[str, Any]]:
    """Every page's work as plain data, for the browser to keep."""
    return {page: {"view": plain.view} for page, plain in _plain().items()} | {
        page: {
            "preset": work.preset,
            "original": "" if work.preset else work.original_token,
            "valid": work.token if work.edited else "",
            "draft": work.draft_token,
            "view": work.view,
        }
        for page, work in _all().items()
    }


def restore(kept: Any) -> None:
    """Take back a `snapshot`. On a page that a link has just filled, earlier edits can be brought back."""
    for page, saved in kept.items() if isinstance(kept, dict) else ():
        held = _all().get(page) or _plain().get(page)
        if held and held.touched and not (isinstance(held, Work) and isinstance(saved, dict) and saved.get("valid")):
            continue
        with suppress(InputError, KeyError, TypeError, AttributeError):
            view = {str(name): str(value) for name, value in saved["view"].items()}
            if not site.PAGES[page].kind:
                _plain().setdefault(page, Options(page)).view = view
                continue
            original = presets.document(saved["preset"]) if saved["preset"] else unpack(saved["original"])
            work = Work(page, original, saved["preset"])
            for token in filter(None, (saved["valid"], saved["draft"])):
                work.edit(unpack(token))
            work.view = view
            if isinstance(held, Work) and held.touched:
                held.displaced = work
            elif work.model.kind == site.PAGES[page].kind:
                _all()[page] = work
