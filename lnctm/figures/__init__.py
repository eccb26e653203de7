"""A trace or a result as SVG, Plotly figures, tables, sentences and reports. Nothing here imports Streamlit."""

__all__: list[str] = []
