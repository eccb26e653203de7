"""The corridor and network pages."""

__all__: list[str] = []
