"""Warnings that a run's totals may mislead. `collect` has the two functions to call."""

__all__: list[str] = []
