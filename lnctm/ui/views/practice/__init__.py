"""Answering a lesson's questions, and writing a lesson."""

__all__: list[str] = []
