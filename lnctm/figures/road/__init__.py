"""Heatmaps, maps, charts and tables of a simulated corridor or network."""

__all__: list[str] = []
