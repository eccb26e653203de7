"""The file format: documents are validated into node problems, corridors and networks."""

__all__: list[str] = []
