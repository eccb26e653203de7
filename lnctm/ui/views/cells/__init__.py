"""The page of a row of cells."""

__all__: list[str] = []
