"""The drawing, tables and explanations for stepping a row of cells through the loop of Section 2."""

__all__: list[str] = []
