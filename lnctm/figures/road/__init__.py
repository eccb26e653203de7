"""A run as heatmaps, maps, charts and tables."""

__all__: list[str] = []
