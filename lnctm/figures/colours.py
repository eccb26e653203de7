"""Colours that colour-blind readers can tell apart, on light and dark backgrounds (Okabe and Ito's, and Tol's)."""

BLUE, ORANGE, GREEN, PINK = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
SKY, RED, OLIVE, PURPLE = "#56B4E9", "#D55E00", "#999933", "#AA4499"
GREY = "#858B94"
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED, OLIVE, PURPLE)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


def of_input(i: int) -> str:
    """Return the colour of a junction's input `i`, counted from 0."""
    return SERIES[i % len(SERIES)]


def of_output(j: int) -> str:
    """Return the colour of a junction's output `j`, counted from 0."""
    return SERIES[(j + 4) % len(SERIES)]


def ink_on(colour: str) -> str:
    """Return black or white, whichever is more legible on a background of `colour`."""
    return "#fff" if colour in (BLUE, PURPLE) else "#000"
