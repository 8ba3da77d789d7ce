"""Pairs up the inputs of a call, point by point: numbers, lists, arrays or pandas Series."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from prontuario.schemas.errors import ProntuarioError
from prontuario.schemas.messages import Message, term
from prontuario.schemas.units import Values

if TYPE_CHECKING:
    import pandas as pd

_BLOCK = 65_536
_BLOCKS_A_THREAD = 4
_KEPT_BYTES = 16 << 20


def common_shape(**arrays: Values) -> tuple[int, ...]:
    """The shape of the result. Each keyword is the plural by which an error calls its array."""
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        counts = [Message("input.count", count=a.size, things=term(k)) for k, a in arrays.items()]
        raise ProntuarioError("input.unequal_counts", counts=counts) from None


def shared_index(*given: object) -> pd.Index[Any] | None:
    """The index of the Series among the inputs. They are paired by position, so it must be one."""
    # Whoever holds a Series has imported pandas. Another thread may be halfway through that.
    series = getattr(sys.modules.get("pandas"), "Series", None)
    indexes = [each.index for each in given if isinstance(each, series)] if series else []
    if any(not index.equals(indexes[0]) for index in indexes[1:]):
        raise ProntuarioError("input.different_indexes")
    return indexes[0] if indexes else None


def in_blocks(compute: Callable[..., Values], *arrays: Values) -> Values:
    """``compute(*arrays)`` on flat blocks that fit the processor's cache, and on threads if many.

    NumPy is silent meanwhile about the NaN and infinities that missing points and zeros give.
    """
    shape = np.broadcast_shapes(*map(np.shape, arrays))
    flat = [np.broadcast_to(array, shape).reshape(-1) for array in arrays]
    result = np.empty(math.prod(shape))

    def fill(starts: range) -> None:
        with np.errstate(all="ignore"):
            for start in starts:
                block = slice(start, start + _BLOCK)
                result[block] = compute(*(array[block] for array in flat))

    if result.size >= _BLOCK:
        # Once it has freed an array this large, the C library keeps the memory of smaller ones,
        # and does not have the system wipe it again for each block.
        np.empty(_KEPT_BYTES, dtype=np.uint8)
    starts = range(0, result.size, _BLOCK)
    count = min(os.cpu_count() or 1, len(starts) // _BLOCKS_A_THREAD)
    if count < 2:
        fill(starts)
    else:
        from concurrent.futures import ThreadPoolExecutor

        share = math.ceil(len(starts) / count)
        with ThreadPoolExecutor(count) as pool:
            list(pool.map(fill, (starts[i : i + share] for i in range(0, len(starts), share))))
    return result.reshape(shape)
