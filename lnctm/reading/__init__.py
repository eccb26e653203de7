"""The one way in for users' input: bytes to text, text to values, and files, tables and links to documents."""

__all__: list[str] = []
