"""Node models, one algorithm a file, and the tools that explain and check their results."""

__all__: list[str] = []
