"""What each gesture on a picture does to its document. Nothing here imports Streamlit.

A thing on a picture is named by its path, such as `sections.2.on_ramp`. The functions change a document in place.
"""

__all__: list[str] = []
