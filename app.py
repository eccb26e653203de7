"""The app's entry point: `streamlit run app.py`. The pages and their navigation are in lnctm/ui/shell.py."""

import streamlit as st

from lnctm.ui.server import downloads, previews
from lnctm.ui.server.startup import SHELL, lifespan
from lnctm.ui.widgets import components

# With the navigation in this file, a deep link to a cold server would bypass it and run the bare page.
app = st.App(SHELL, lifespan=lifespan, routes=[*components.ROUTES, *previews.ROUTES, *downloads.ROUTES])
