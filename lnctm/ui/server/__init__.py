"""The web server: its start, its guards, our routes, and how users share it."""

__all__: list[str] = []
