"""The page on the fundamental diagram."""

__all__: list[str] = []
