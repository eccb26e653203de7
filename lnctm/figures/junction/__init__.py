"""A junction drawn, and each step of its trace explained."""

__all__: list[str] = []
