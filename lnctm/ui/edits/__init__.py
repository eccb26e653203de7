"""What the browser can ask for, and the change that each request makes to the workspace. No Streamlit."""

__all__: list[str] = []
