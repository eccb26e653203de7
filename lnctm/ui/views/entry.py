"""The script that Streamlit runs on every click."""

import importlib

from lnctm.ui.server import jobs

jobs.loaded.wait()  # two threads that import Numba at once can each get half of it
importlib.import_module("lnctm.ui.views.frame").run()
