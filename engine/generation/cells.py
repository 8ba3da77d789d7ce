"""Computes the cells of a recipe of any kind: one rule, at every combination of the axes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from prontuario.engine.catalogue.index import Catalogue
from prontuario.engine.catalogue.interpolation import Mask
from prontuario.engine.partial_failure import where_possible
from prontuario.engine.pipes.series import Series
from prontuario.engine.rules.evaluation import evaluate
from prontuario.engine.rules.inputs import Array
from prontuario.engine.rules.trace import Calculation

Axes = Sequence[Mapping[str, Array]]
"""The values of each axis in SI, by the rule's name for them. Those of one advance together."""


class Cells(NamedTuple):
    """Arrays with a dimension for each axis."""

    calculation: Calculation
    filled: Mask
    refusal: str | None
    """The rule's reason for the first cell that it does not cover."""


def spread(values: Array, axis: int, shape: tuple[int, ...]) -> Array:
    """The values of one axis, at every cell."""
    return np.broadcast_to(values.reshape(-1, *[1] * (len(shape) - axis - 1)), shape)


def compute_cells(
    rule: str,
    axes: Axes,
    shape: tuple[int, ...],
    inputs: Mapping[str, Any],
    catalogue: Catalogue,
    *,
    conventions: Mapping[str, float] = {},
    series: Series | None = None,
    blank_refused: bool = False,
    blank_above: Mapping[str, float] = {},
) -> Cells:
    """``blank_above`` gives, in SI, the value of some results above which a cell stays blank."""
    varied = {
        k: spread(v, place, shape) for place, axis in enumerate(axes) for k, v in axis.items()
    }

    def compute(*values: Array) -> Calculation:
        given = {**inputs, **dict(zip(varied, values, strict=True))}
        return evaluate(rule, given, catalogue, conventions, series)

    reasons: dict[int, str] = {}
    if blank_refused:
        calculation, reasons = where_possible(compute, *varied.values())
    else:
        calculation = compute(*varied.values())
    filled = np.ones(shape, dtype=bool)
    for name, most in blank_above.items():
        filled &= calculation[name] <= most
    return Cells(calculation, filled, next(iter(reasons.values()), None))
