"""The pages, each in a file or a folder."""

__all__: list[str] = []
