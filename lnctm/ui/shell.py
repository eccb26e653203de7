"""The script that runs on every click: the frame round each page."""

from pathlib import Path

import streamlit as st

from lnctm.ui import browser, site

# An emoji or a Material icon here would be fetched from the internet.
st.set_page_config(page_icon=Path(__file__).with_name("icon.svg"), layout="wide")
st.html(Path(__file__).with_name("style.css"))
current = site.navigation()
keeper = st.container(key="keeper")
current.run()
with keeper:
    browser.keep_work()
