"""The file format: documents are validated into node problems, rows of cells, corridors and networks."""

__all__: list[str] = []
