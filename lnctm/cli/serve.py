"""`lnctm` with no command: start the app's server."""

import runpy
import sys

from lnctm.presets import ROOT


def serve(options: list[str], classroom: bool = False) -> int:
    """Run Streamlit on the app with `options`: on loopback, or for a `classroom` on every interface."""
    address = ["--server.address=0.0.0.0"] if classroom else []
    sys.argv = ["lnctm", "run", str(ROOT / "app.py"), *address, *options]
    runpy.run_module("streamlit", run_name="__main__")  # as `python -m streamlit` does
    return 0
