"""Round values on a logarithmic scale: its ends, its lines and its figures."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import pairwise

from prontuario.engine.catalogue.digits import significant

MAIN = (1, 2, 5)
WHOLE = tuple(range(1, 10))

_ENDS = (1, 1.5, 2, 3, 5)
_FIGURED = ((1, 1.5, 2, 3, 4, 5, 6, 8), (1, 2, 3, 5), MAIN)
_STEPS = {(1, 2): (0.05, 0.1, 0.2, 0.5), (2, 5): (0.1, 0.2, 0.25, 0.5), (5, 10): (0.2, 0.5)}
_CLOSEST_LINES = 0.95
"""Millimetres; closer lines run together on a photocopy."""
_DUST = 1 + 1e-9


def round_values(low: float, high: float, leading: Sequence[float]) -> list[float]:
    """The values from ``low`` to ``high`` that are one of ``leading`` times a power of ten.

    >>> round_values(0.3, 20, MAIN)
    [0.5, 1.0, 2.0, 5.0, 10.0, 20.0]
    """
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high * _DUST)) + 1)
    low, high = low / _DUST, high * _DUST
    values = (_round_value(figure, power) for power in powers for figure in leading)
    return [value for value in values if low <= value <= high]


@cache
def _round_value(figure: float, power: int) -> float:
    return significant(figure * 10.0**power, 4)


def round_range(low: float, high: float, leading: Sequence[float] = _ENDS) -> tuple[float, float]:
    """The nearest round values that take in both."""
    return round_values(low / 10, low, leading)[-1], round_values(high, high * 10, leading)[0]


def finest(decade: float) -> list[float]:
    """The leading figures of the finest ruling that suits a decade so many millimetres long."""
    leading: list[float] = []
    for (start, end), steps in _STEPS.items():
        fitting = (s for s in steps if decade * math.log10(end / (end - s)) >= _CLOSEST_LINES)
        step = next(fitting, 1)
        leading += [round(start + count * step, 2) for count in range(round((end - start) / step))]
    return leading


def figured(low: float, high: float, decade: float, room: Callable[[float], float]) -> list[float]:
    """The most values whose figures stay apart, each taking ``room(value)`` along the scale."""

    def apart(values: list[float]) -> bool:
        gaps = ((decade * math.log10(b / a), room(a) + room(b)) for a, b in pairwise(values))
        return all(gap >= needed / 2 for gap, needed in gaps)

    ruled = finest(decade)
    for leading in _FIGURED:
        values = round_values(low, high, [figure for figure in leading if figure in ruled])
        if apart(values):
            return values
    values = round_values(low, high, (1,))
    for value in round_values(low, high, MAIN[1:]):
        if apart(more := sorted([*values, value])):
            values = more
    return values
