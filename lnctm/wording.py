"""Formatting of numbers and lists, shared by every page and message."""

import math
from collections.abc import Iterable
from typing import SupportsFloat


def figure(value: SupportsFloat) -> str:
    """Format a number to about four significant digits, without trailing zeros: 0.6489, 68.48, 1095.7, 44,040."""
    number = float(value)
    size = abs(number)
    if not math.isfinite(number):
        return "∞" if number > 0 else "–"
    if size < 1e-10:
        return "0"
    if size < 1e-4 or size >= 1e12:
        text = f"{number:.3g}"
    elif size >= 1e4:
        text = f"{number:,.0f}"
    else:
        text = f"{number:.{max(1, 3 - math.floor(math.log10(size)))}f}".rstrip("0").rstrip(".")
    return text.replace("-", "−", 1) if number < 0 else text


def amount(value: float) -> str:
    """Format a total: as a whole number from 100 up, and with at most one decimal below that."""
    value = round(value, 3)  # or a simulated 1312.5 and theory's 1312.5004 would round apart
    text = f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:.1f}".removesuffix(".0")
    return "0" if text == "-0" else text.replace("-", "−")


def signed(text: str) -> str:
    """Put a plus sign before a formatted number if it is positive."""
    return text if text.startswith("−") or text == "0" else f"+{text}"


def listed(words: Iterable[str]) -> str:
    """Join words as `a`, `a and b` or `a, b and c`. An empty list gives `none`."""
    *most, last = list(words) or ["none"]
    return f"{', '.join(most)} and {last}" if most else last


def capital(words: str) -> str:
    """Make the first letter a capital, and leave the rest unchanged."""
    return words[:1].upper() + words[1:]


def duration(seconds: float) -> str:
    """Format a length of time roughly: 45 s, 12 min, 3.3 h."""
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{amount(seconds / 3600)} h"


def counted(number: float, noun: str) -> str:
    """Write a number with its noun in the singular or plural: `1 lane`, `2 lanes`."""
    text = figure(number)
    return f"1 {noun}" if text == "1" else f"{text} {noun}s"


def money(value: float) -> str:
    """A price, to the cent. Files name no currency, so the sign is only for display."""
    return f"${value:,.2f}"
