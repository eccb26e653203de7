"""The least that a Streamlit app can do on a click: the baseline for the times in the browser."""

import streamlit as st

st.session_state["clicks"] = st.session_state.get("clicks", 0) + st.button("Next", shortcut="Right")
st.html(f'<p class="why" data-step="{st.session_state["clicks"]}">A step</p>')
