"""Editable tables over a document."""

__all__: list[str] = []
