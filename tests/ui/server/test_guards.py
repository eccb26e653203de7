"""Who may connect. No request leaves this process."""

import pytest
from streamlit import config, net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins
from streamlit.web.server.starlette.starlette_websocket import is_host_allowed

from lnctm.ui.server.startup import keep_private


@pytest.fixture
def lookups(monkeypatch):
    asked = []
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lambda name=name: asked.append(name))
    yield asked
    config.set_option("server.allowedHosts", [])


@pytest.mark.parametrize("address", ["127.0.0.1", "localhost", "::1"])
def test_on_loopback_only_loopback_names_are_accepted(lookups, address):
    keep_private(address)
    assert all(map(is_host_allowed, ["localhost:8501", "127.0.0.1:8501", "[::1]:8501"]))
    assert not any(map(is_host_allowed, ["rebound.example:8501", "localhost.example"]))


def test_a_classroom_is_reached_by_any_name(lookups):
    keep_private("0.0.0.0")
    assert is_host_allowed("lectern.example:8501")


def test_a_hosts_own_list_is_left_alone(lookups):
    config.set_option("server.allowedHosts", ["course.example"])
    keep_private("127.0.0.1")
    assert is_host_allowed("course.example") and not is_host_allowed("localhost")


def test_a_page_from_elsewhere_is_refused_without_looking_up_our_address(lookups):
    assert not is_url_from_allowed_origins("https://elsewhere.example")
    assert lookups == ["get_internal_ip", "get_external_ip"]
    lookups.clear()
    keep_private("127.0.0.1")
    assert not is_url_from_allowed_origins("https://elsewhere.example")
    assert lookups == []
