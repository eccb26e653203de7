"""SVG drawings, Plotly figures, tables, sentences and reports of a trace or a result. None of it imports Streamlit."""

__all__: list[str] = []
