"""Each printed number of the paper's examples beside the computed one."""

import re
import tomllib
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple, cast

import numpy as np

from lnctm import presets
from lnctm.nodes.lanes import eta_from_lanes
from lnctm.nodes.trace import Step
from lnctm.scenario.node import NodeProblem, input_names, output_names, solve
from lnctm.scenario.validate import validate

# The preset of each example, with its section and the algorithm that the section teaches.
EXAMPLES = {
    "merge": ("3.1", "merge"),
    "intersection": ("3.3", "fifo"),
    "two-by-two": ("3.3", "fifo"),
    "diverge": ("3.4", "diverge"),
    "intersection-relaxed": ("3.5", "relaxed"),
    "hov-gate": ("4", "relaxed"),
}
Verdict = Literal["agrees", "rounding", "slip"]
CARRIED_ROUNDING = 0.002  # the paper works on with rounded values, which moves later ones by up to this share


def method_of(page: str) -> str:
    """The node algorithm that a page teaches."""
    return EXAMPLES[page][1] if page in EXAMPLES else "relaxed"


# The two-lane roads of Section 3.5, as [lane, output]: each turn has one lane, and the through movement both.
TWO_LANES = {1: np.array([[0, 0, 1, 1], [1, 0, 0, 1]], bool), 3: np.array([[1, 1, 0, 0], [0, 1, 1, 0]], bool)}


class Entry(NamedTuple):
    """One printed value of the paper, with the computed one and a verdict."""

    example: str
    step: Step
    position: int | None  # of the step on the example's page, counted from 1; None for Bliemer's
    symbol: str
    links: tuple[str, ...]
    printed: str
    computed: float | str
    verdict: Verdict
    note: str


class _Symbol(NamedTuple):
    """A symbol of the paper, and how to read its value from a step of a trace."""

    shown: str
    axes: str  # what its indices run over: i for inputs, j for outputs, c for classes
    value: Callable[[Step, NodeProblem], Any]
    members: str = ""  # for a set, what its members are


def _array(name: str) -> Callable[[Step, NodeProblem], Any]:
    return lambda step, _: step[name]


def _chosen(name: str, index: int) -> Callable[[Step, NodeProblem], Any]:
    return lambda step, _: np.arange(16) == step[name][index]


_SYMBOLS: dict[tuple[str, int], _Symbol] = {
    (key, len(symbol.axes)): symbol
    for key, symbol in [
        ("S", _Symbol("S", "ij", _array("oriented"))),
        ("S~", _Symbol("S̃", "ij", _array("wanted"))),
        ("S~", _Symbol("S̃", "ijc", _array("wanted_by_class"))),
        ("ΣS~", _Symbol("ΣS̃", "i", _array("still_wanted"))),
        ("S-", _Symbol("S̄", "ic", _array("unassigned_demand"))),
        ("R~", _Symbol("R̃", "j", _array("supply_left"))),
        ("p~", _Symbol("p̃", "i", _array("priority"))),
        ("p~", _Symbol("p̃", "ij", _array("oriented_priority"))),
        ("Σp~", _Symbol("Σp̃", "j", _array("claims"))),
        ("a", _Symbol("a", "j", _array("factor"))),
        ("pa", _Symbol("a*·p̃", "i", lambda step, _: step["priority"] * step["factor"][step["tightest"][0]])),
        ("f", _Symbol("f", "ij", lambda step, _: step["flow"].sum(axis=2))),
        ("total", _Symbol("Σf", "", lambda step, _: step["flow"].sum())),
        ("α", _Symbol("α", "j", _array("reduction"))),
        ("bound", _Symbol("bound", "jj", _array("bound"))),
        ("F", _Symbol("F", "i", lambda _, problem: np.array([link.capacity for link in problem.inputs]))),
        ("η", _Symbol("η", "ijj", lambda *_: np.array([eta_from_lanes(TWO_LANES[i | 1]) for i in range(4)]))),
        ("β~", _Symbol("β̃", "ijc", _array("split"))),
        ("β-", _Symbol("β̄", "ic", _array("unassigned"))),
        ("γ", _Symbol("γ", "ijc", _array("expected_split"))),
        ("μ", _Symbol("μ", "ij", _array("ratio"))),
        ("μ-", _Symbol("μ⁻", "", lambda step, _: step["extremes"][0])),
        ("μ+", _Symbol("μ⁺", "", lambda step, _: step["extremes"][1])),
        ("room", _Symbol("second term of (4.9)", "", lambda step, _: step["room"][0])),
        ("Δβ", _Symbol("Δβ̃", "j", _array("increment"))),
        ("weight", _Symbol("weight in (4.7)", "j", lambda step, _: step["increment"] / step["increment"].sum())),
        ("U", _Symbol("U", "j", lambda step, _: step["pending"].T, "i")),
        ("U~", _Symbol("Ũ", "", _array("fits"), "i")),
        ("U~", _Symbol("Ũ", "j", lambda step, _: step["choosing"].T, "i")),
        ("V", _Symbol("V", "", _array("open"), "j")),
        ("V~", _Symbol("Ṽ", "", _array("open"), "j")),
        ("Y", _Symbol("Y", "", _array("emptiest_outputs"), "j")),
        ("W", _Symbol("W", "", _array("emptiest_inputs"), "i")),
        ("j*", _Symbol("j*", "", _chosen("tightest", 0), "j")),
        ("i-", _Symbol("i⁻", "", _chosen("chosen", 0), "i")),
        ("j-", _Symbol("j⁻", "", _chosen("chosen", 1), "j")),
        ("c-", _Symbol("c⁻", "", _chosen("chosen", 2), "c")),
    ]
}


def verdict(printed: str, computed: float) -> Verdict:
    """Whether a printed number is the computed one, a rounding of it, or neither."""
    error = abs(float(Fraction(printed)) - computed)
    if error <= 1e-9 * max(1.0, abs(computed)):
        return "agrees"
    last_digit = 0.0 if "/" in printed or printed == "0" else 0.5 * 10.0 ** -len(printed.partition(".")[2])
    return "rounding" if error <= max(last_digit, CARRIED_ROUNDING * abs(computed)) else "slip"


@cache
def audit() -> tuple[Entry, ...]:
    """Every printed value, in the paper's order."""
    entries = []
    for example, places in tomllib.loads(Path(__file__).with_name("printed.toml").read_text("utf-8")).items():
        problem = cast(NodeProblem, validate(presets.document(example)))
        trace = solve(problem, method=EXAMPLES[example][1], trace=True).trace
        steps = {
            f"{s.algorithm} {s.iteration} {s.line}": s
            for s in (*solve(problem, method="bliemer", trace=True).trace, *trace)
        }
        for place, lines in places.items():
            step = steps[place]
            position = trace.index(step) + 1 if step in trace else None
            entries += [_entry(example, problem, step, position, text) for line in lines for text in line.split("; ")]
    return tuple(entries)


def _entry(example: str, problem: NodeProblem, step: Step, position: int | None, text: str) -> Entry:
    """Check one item of printed.toml, which has the form `symbol[links]=value!note`."""
    key, inside, printed, note = cast(re.Match[str], re.fullmatch(r"(.+?)(?:\[(.+?)\])?=([^!]+)!?(.*)", text)).groups(
        ""
    )
    links = tuple(inside.split(",")) if inside else ()
    symbol = _SYMBOLS[key, len(links)]
    names = {"i": input_names(problem), "j": output_names(problem), "c": list(problem.classes)}
    index = tuple(names[axis].index(name) for axis, name in zip(symbol.axes, links, strict=True))
    value = np.asarray(symbol.value(step, problem))[index]
    if not symbol.members:
        return Entry(example, step, position, symbol.shown, links, printed, float(value), verdict(printed, value), note)
    members = "{" + ",".join(names[symbol.members][k] for k in np.flatnonzero(value)) + "}"
    return Entry(
        example, step, position, symbol.shown, links, printed, members, "agrees" if members == printed else "slip", note
    )
