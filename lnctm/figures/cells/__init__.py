"""A row of cells, step by step through the loop of Section 2."""

__all__: list[str] = []
