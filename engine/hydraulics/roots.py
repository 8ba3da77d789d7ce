"""Solves for the flow where no formula gives it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from prontuario.schemas.units import Values


def solve_rising(
    function: Callable[[Values], Values], target: Values, low: Values, high: Values
) -> Values:
    """Where a rising function meets ``target``, between positive bounds, for all points at once.

    A target beyond the bounds gives the nearer bound. Logarithms make the laws nearly straight.
    """
    from scipy.optimize.elementwise import find_root

    least = function(low)
    least, target, low, high = np.broadcast_arrays(least, target, low, high)
    trial = low.copy()

    def excess(logarithm: Any, unsolved: Any) -> Any:
        """SciPy passes only the unsolved points, and ``function`` may hold arrays for all."""
        trial.flat[unsolved] = np.exp(logarithm)
        return np.log(function(trial) / target).flat[unsolved]

    places = np.arange(trial.size).reshape(trial.shape)
    with np.errstate(all="ignore"):
        found = np.exp(find_root(excess, (np.log(low), np.log(high)), args=(places,)).x)
        nearer = np.where(least < target, high, low) + 0 * least * target
    return np.where(np.isnan(found), nearer, found)
