"""Computes the points that can be computed, where a refusal would otherwise stop them all."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from prontuario.schemas.errors import RangeError
from prontuario.schemas.units import Values

T = TypeVar("T")


def where_possible(compute: Callable[..., T], *columns: Values) -> tuple[T, dict[int, str]]:
    """``compute(*columns)`` with refused points made NaN, and the reason for each by flat index."""
    arrays: list[NDArray[np.float64]] = list(np.broadcast_arrays(*columns))
    reasons: dict[int, str] = {}
    while True:
        try:
            return compute(*arrays), reasons
        except RangeError as error:
            fresh = [i for i in np.flatnonzero(error.rejected).tolist() if i not in reasons]
            if error.rejected.shape != arrays[0].shape or not fresh:
                raise
            reasons |= {index: error.reason(index) for index in fresh}
            arrays = [np.where(error.rejected, np.nan, array) for array in arrays]
