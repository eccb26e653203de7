"""Starting the app's server."""

import ipaddress
import socket
from contextlib import suppress

import psutil

from lnctm.presets import ROOT


def serve(options: list[str], classroom: bool = False) -> int:
    """Run Streamlit on the app with `options`: on loopback, or for a `classroom` on every interface."""
    from streamlit.web import cli  # only here, so that the core loads without it

    address = ["--server.address=0.0.0.0"] if classroom else []
    cli.main(["run", str(ROOT / "app.py"), *address, *options], prog_name="lnctm")
    return 0


def local_addresses() -> list[str]:
    """This machine's IPv4 addresses on its networks, read from its interfaces without sending anything."""
    with suppress(OSError):
        found = (
            entry for entries in psutil.net_if_addrs().values() for entry in entries if entry.family == socket.AF_INET
        )
        addresses = (ipaddress.ip_address(entry.address) for entry in found)
        return [str(address) for address in addresses if not (address.is_loopback or address.is_link_local)]
    return []
