"""What the pages that step through an algorithm share."""

__all__: list[str] = []
