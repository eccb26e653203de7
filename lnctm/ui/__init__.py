"""The Streamlit app: all that its pages share. It computes nothing about traffic itself."""

__all__: list[str] = []
