"""Other people's tables turned into documents: sections, demand, measured speeds and flows, and GMNS networks."""

__all__: list[str] = []
