"""The user's work as plain, immutable values, and every change to it as a function. Nothing here imports Streamlit."""

__all__: list[str] = []
