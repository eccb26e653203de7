"""Numbers and lists as every page and message writes them."""

import math
from collections.abc import Iterable
from typing import SupportsFloat


def figure(value: SupportsFloat) -> str:
    """A number to about four significant digits, with no idle zeros: 0.6489, 68.48, 205.5, 1095.7, 44,040."""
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
    """A total: whole from 100 up, and with one decimal below that."""
    value = round(value, 3)  # or a simulated 1312.5 and theory's 1312.5004 would round apart
    text = f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:.1f}".removesuffix(".0")
    return "0" if text == "-0" else text.replace("-", "−")


def signed(text: str) -> str:
    """A formatted change, with its sign."""
    return text if text.startswith("−") or text == "0" else f"+{text}"


def listed(words: Iterable[str]) -> str:
    """`a`, `a and b`, or `a, b and c`."""
    *most, last = list(words) or ["none"]
    return f"{', '.join(most)} and {last}" if most else last


def capital(words: str) -> str:
    """`words` with a capital first letter, and the rest as it is."""
    return words[:1].upper() + words[1:]


def duration(seconds: float) -> str:
    """A rough span of time: 45 s, 12 min, 3.3 h."""
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{amount(seconds / 3600)} h"


def counted(number: float, noun: str) -> str:
    """`1 lane` or `2 lanes`."""
    return f"{figure(number)} {noun}{'s' * (figure(number) != '1')}"
