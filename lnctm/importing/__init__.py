"""Import of tables from other sources: corridor sections, demand, detector readings, and GMNS networks."""

__all__: list[str] = []
