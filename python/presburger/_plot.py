"""Draws the solutions of a formula in one or two integers."""

import math
from collections.abc import Mapping
from itertools import product
from typing import Any

from ._errors import InputError
from ._native import Formula, Int, Term, bounds, eliminate_quantifiers
from ._optional import require

# The width of the window along a variable that is unbounded.
OPEN_WIDTH = 20
MOST_POINTS = 1_000_000


def plot(formula: Formula, window: Mapping[Any, tuple[int, int]] | None, ax: Any, **style: Any) -> Any:
    ranges = {str(var.name if isinstance(var, Term) else var): ends for var, ends in (window or {}).items()}
    free = formula.free_vars()
    names = [*ranges, *(str(var.name) for var in free if var.name not in ranges)]
    if not 1 <= len(names) <= 2 or not all(isinstance(var, Term) for var in free):
        raise InputError(f"a plot needs one or two integer variables, and this has {free}; substitute for the others")
    formula = eliminate_quantifiers(formula, effort="fast")
    axes = [ranges.get(name) or _window(Int(name), formula) for name in names]
    if math.prod(high - low + 1 for low, high in axes) > MOST_POINTS:
        raise InputError(f"the window {dict(zip(names, axes))} has more than {MOST_POINTS} points; give a smaller one")
    grid = product(*(range(low, high + 1) for low, high in axes))
    points = [point for point in grid if formula.evaluate(dict(zip(names, point)))]

    ax = ax or require("matplotlib.pyplot", "plot").subplots()[1]
    ax.scatter([point[0] for point in points], [point[1] if len(names) == 2 else 0 for point in points], **style)
    for name, (low, high), axis, limit in zip(names, axes, (ax.xaxis, ax.yaxis), (ax.set_xlim, ax.set_ylim)):
        limit(low - 0.5, high + 0.5)
        axis.set_label_text(name)
        axis.set_major_locator(require("matplotlib.ticker", "plot").MaxNLocator(integer=True))
    if len(names) == 1:
        ax.set_yticks([])
    ax.set_axisbelow(True)
    ax.grid(True, alpha=0.3)
    return ax


def _window(var: Term, formula: Formula) -> tuple[int, int]:
    """The bounds of the solutions, with one more value on each side to show that they end."""
    low, high = bounds(var, formula) or (None, None)
    if low is None:
        low = -OPEN_WIDTH // 2 if high is None else high - OPEN_WIDTH
    return low - 1, (low + OPEN_WIDTH if high is None else high) + 1
