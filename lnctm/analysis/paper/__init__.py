"""The paper's printed numbers and claims, set beside what the core computes."""

__all__: list[str] = []
