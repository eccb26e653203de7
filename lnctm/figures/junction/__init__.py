"""The drawing and tables of a junction, and an explanation of each step of its algorithm."""

__all__: list[str] = []
