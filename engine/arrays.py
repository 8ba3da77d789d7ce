"""Pairs up the inputs of a call, point by point: numbers, lists, arrays or pandas Series."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from prontuario.schemas.errors import ProntuarioError
from prontuario.schemas.messages import Message, term
from prontuario.schemas.units import Values

if TYPE_CHECKING:
    import pandas as pd

_BLOCK = 32_768
_BLOCKS_A_THREAD = 8
_KEPT_BYTES = 16 << 20


def common_shape(**arrays: Values) -> tuple[int, ...]:
    """The shape of the result. Each keyword is the plural by which an error calls its array."""
    try:
        return np.broadcast(*arrays.values()).shape
    except ValueError:
        counts = [Message("input.count", count=a.size, things=term(k)) for k, a in arrays.items()]
        raise ProntuarioError("input.unequal_counts", counts=counts) from None


def spread_to(array: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    """As `np.broadcast_to`, which is slow for the usual case: an array that has the shape."""
    return array if array.shape == shape else np.broadcast_to(array, shape)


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
    shape = np.broadcast(*arrays).shape
    flat = [spread_to(each, shape).reshape(-1) for each in map(np.asarray, arrays)]
    result = np.empty(math.prod(shape))

    if 0 < result.size <= _BLOCK:
        with np.errstate(all="ignore"):
            return compute(*flat).reshape(shape)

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
    count = min(cores(), len(starts) // _BLOCKS_A_THREAD)
    if count < 2:
        fill(starts)
    else:
        from concurrent.futures import ThreadPoolExecutor

        share = math.ceil(len(starts) / count)
        with ThreadPoolExecutor(count) as pool:
            list(pool.map(fill, (starts[i : i + share] for i in range(0, len(starts), share))))
    return result.reshape(shape)


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
