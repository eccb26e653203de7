"""The workspace holds documents as tokens, which are small and cannot change. This opens them, once for all users."""

from functools import cache
from typing import NamedTuple

from lnctm import presets
from lnctm.errors import InputError
from lnctm.reading.share import pack, unpack
from lnctm.reading.toml import Document
from lnctm.scenario.units import converted, units_of
from lnctm.scenario.validate import Scenario, validate
from lnctm.ui.state.cache import Cache


class Opened(NamedTuple):
    """It is shared among users, so nothing may change its document."""

    token: str
    document: Document
    outcome: Scenario | InputError

    @property
    def error(self) -> InputError | None:
        return self.outcome if isinstance(self.outcome, InputError) else None

    @property
    def model(self) -> Scenario:
        """Raises InputError if the document is not valid."""
        if isinstance(self.outcome, InputError):
            raise InputError(*self.outcome.problems[0], *self.outcome.problems[1:])
        return self.outcome


_opened: Cache[Opened] = Cache(60_000_000, lambda found: 20_000 + 150 * len(found.token))


def _checked(token: str, document: Document) -> Opened:
    try:
        return Opened(token, document, validate(document))
    except InputError as error:
        return Opened(token, document, error.with_traceback(None))


def of_document(document: Document) -> Opened:
    """Raises InputError only if `document` is too large to keep."""
    token = pack(document)
    return _opened.get(token, lambda: _checked(token, document))


def of_token(token: str, units: str = "") -> Opened:
    """The document in `token`, in `units` if it has any and they are given. Raises InputError if it is damaged."""
    own = _opened.get(token, lambda: _checked(token, unpack(token)))
    if not units or "units" not in own.document or units_of(own.document) == units:
        return own
    return _opened.get(f"{units} {token}", lambda: of_document(converted(own.document, units)))


@cache
def preset_token(name: str) -> str:
    return pack(presets.document(name))
