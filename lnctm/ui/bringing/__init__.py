"""Bringing in other people's files."""

__all__: list[str] = []
