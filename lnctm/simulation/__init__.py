"""Running a network: it is laid out as arrays, stepped by the compiled loop, and read back as a result."""

__all__: list[str] = []
