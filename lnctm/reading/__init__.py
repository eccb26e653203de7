"""Parsers for everything that users give: text encodings, numbers, times, TOML files, tables, zips and links."""

__all__: list[str] = []
