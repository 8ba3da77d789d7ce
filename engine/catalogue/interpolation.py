"""The one interpolator: any table, any number of keys, arrays in and out.

Keys are resolved in the descriptor's order, each among the rows that the earlier keys left, so
a grid may be ragged. A missing key gives a missing value, and so does a missing cell that has
any weight.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from prontuario.engine.catalogue.places import key_text
from prontuario.engine.catalogue.tables import Table
from prontuario.schemas.errors import ProntuarioError, RangeError, unknown_name
from prontuario.schemas.messages import Message, at, sentences, term
from prontuario.schemas.numbers import size_key
from prontuario.schemas.quantities import MISSING_OBJECTS
from prontuario.schemas.tables import Column
from prontuario.schemas.units import Values

Outside = Literal["refuse", "clamp", "extrapolate"]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_SNAP = 1e-9
"""A key this near a node, as a share of it, is on it: unit conversions leave such dust."""
_CLEAR = 1e-6
"""A key this far from every node is certainly not on one."""


@dataclass(frozen=True)
class Weights:
    """For each corner, the row of the table that each point uses and its weight."""

    table: Table
    corners: list[tuple[Indices, Values]]
    shape: tuple[int, ...]

    def numbers(self, field: str, instead: Mapping[int, float] | None = None) -> Values:
        """A field's values in the descriptor's unit; ``instead`` replaces the cells of rows."""
        cells = self.table.numbers(field)
        if instead:
            cells = cells.copy()
            cells[list(instead)] = list(instead.values())
        logarithmic = self.table.column(field).scale == "log"
        cells = np.log(cells) if logarithmic else cells
        total: Values = sum((cells[rows] * weight for rows, weight in self.corners), np.zeros(1))
        return (np.exp(total) if logarithmic else total).reshape(self.shape)

    def si(self, field: str) -> Values:
        return self.table.column(field).measure.to_si(self.numbers(field))

    def texts(self, field: str) -> NDArray[np.object_]:
        """A field's words; None where the cell is missing, or the cells used disagree."""
        cells = np.array(self.table.cells[field], dtype=object)
        words = cells[self.corners[0][0]]
        for rows, weight in self.corners:
            words[(cells[rows] != words) | np.isnan(weight)] = None
        return words.reshape(self.shape)

    def rows(self) -> list[int]:
        """The rows that any point uses."""
        if not self.shape:
            return list(self.used())
        used = np.zeros(len(self.table), dtype=bool)
        for rows, weight in self.corners:
            used[rows[np.abs(weight) > 0]] = True
        return [int(row) for row in np.flatnonzero(used)]

    def used(self, point: int = 0) -> dict[int, float]:
        """The weight of each row that one point uses."""
        weights: dict[int, float] = {}
        for rows, weight in self.corners:
            if weight[point] != 0 and not np.isnan(weight[point]):
                row = int(rows[point])
                weights[row] = weights.get(row, 0.0) + float(weight[point])
        return dict(sorted(weights.items()))


@dataclass(frozen=True)
class _Axis:
    """The nodes of one key under one choice of the earlier keys."""

    column: Column
    row: int
    """One of its rows, which tells the earlier keys."""
    labels: list[str]
    lows: Values
    highs: Values
    children: Indices
    """What each node leads to: an axis of the next key or, from the last key, a row."""


def interpolate(
    table: Table, keys: Mapping[str, ArrayLike], outside: Outside = "refuse"
) -> Weights:
    """Locate points in a table. ``keys`` holds, for every key, text or numbers in SI."""
    columns = table.descriptor.keys
    if not columns:
        raise ProntuarioError("lookup.no_key", id=table.id)
    if missing := [column for column in columns if column.name not in keys]:
        examples = " ".join(_example(table, column) for column in missing)
        names = ", ".join(column.name for column in missing)
        raise ProntuarioError("lookup.keys_needed", id=table.id, names=names, examples=examples)
    given = [np.asarray(keys[column.name]) for column in columns]
    if not any(key.ndim for key in given) and (cells := _plain_point(table, given)):
        return Weights(table, [(np.array([row]), np.array([share])) for row, share in cells], ())
    try:
        arrays = np.broadcast_arrays(*given)
    except ValueError:
        raise ProntuarioError("lookup.unequal_keys") from None
    shape, count = arrays[0].shape, arrays[0].size
    corners = [(np.zeros(count, dtype=np.intp), np.ones(count))]
    for column, axes, array in zip(columns, _levels(table), arrays, strict=True):
        key = array.ravel()
        key = key if column.type == "text" else column.measure.from_si(key.astype(float))
        corners = [
            corner
            for groups, weight in corners
            for corner in _descend(table, axes, groups, weight, key, outside, shape)
        ]
    return Weights(table, corners, shape)


def _plain_point(table: Table, keys: list[NDArray[Any]]) -> list[tuple[int, float]] | None:
    """The rows and weights of a single point, without NumPy's cost for each call.

    It takes only keys that are on a node or well inside the table. For any other it gives None,
    and the general way decides.
    """
    cells = [(0, 1.0)]
    for axes, key in zip(_levels(table), keys, strict=True):
        found = [_plain_nodes(axes[group], key.item()) for group, _ in cells]
        if not all(found):
            return None
        cells = [
            (int(axes[group].children[node]), weight * share)
            for (group, weight), nodes in zip(cells, found, strict=True)
            for node, share in nodes
        ]
    return cells


def _plain_nodes(axis: _Axis, key: Any) -> list[tuple[int, float]]:
    column = axis.column
    if column.type == "text":
        return [(axis.labels.index(key), 1.0)] if key in axis.labels else []
    if type(key) not in (float, int):
        return []
    key = column.measure.from_si(key)
    node = bisect(axis.lows, key) - 1
    if node < 0:
        return []
    low, is_band = float(axis.lows[node]), column.lookup == "band"
    if key == low and not is_band:
        return [(node, 1.0)]
    if not is_band and (column.lookup != "linear" or column.breaks or node + 1 == len(axis.lows)):
        return []
    high = float(axis.highs[node] if is_band else axis.lows[node + 1])
    clear = _CLEAR * max(abs(key), abs(axis.lows[-1]))
    if not low + clear < key < high - clear:
        return []
    share = (key - low) / (high - low)
    return [(node, 1.0)] if is_band else [(node, 1 - share), (node + 1, share)]


def _descend(
    table: Table,
    axes: list[_Axis],
    groups: Indices,
    weight: Values,
    key: NDArray[Any],
    outside: Outside,
    shape: tuple[int, ...],
) -> list[tuple[Indices, Values]]:
    below, above = np.empty_like(groups), np.empty_like(groups)
    share, rejected = np.empty_like(weight), np.zeros(len(key), dtype=bool)
    for group in np.unique(groups) if len(axes) > 1 else (0,):
        axis, points = axes[group], (groups == group if len(axes) > 1 else slice(None))
        low, high, share[points], rejected[points] = _locator(axis)(axis, key[points], outside)
        below[points], above[points] = axis.children[low], axis.children[high]
    rejected &= ~np.isnan(weight)
    if rejected.any():
        raise RangeError(rejected.reshape(shape), lambda i: _reason(table, axes[groups[i]], key[i]))
    if np.array_equal(below, above):
        return [(below, weight * (1 + 0 * share))]
    return [(below, weight * (1 - share)), (above, weight * share)]


_Located = tuple[Indices, Indices, Values, Mask]
"""The nodes below and above, the upper one's share (NaN for a missing key), and the refused."""


def _locator(axis: _Axis) -> Callable[[_Axis, NDArray[Any], Outside], _Located]:
    if axis.column.type == "text":
        return _by_label
    if axis.column.lookup == "band":
        return _in_band
    steps = np.diff(axis.lows)
    even = axis.column.lookup == "linear" and len(steps) > 0 and (steps == steps[0]).all()
    return _on_even_grid if even and not axis.column.breaks else _between_nodes


def _by_label(axis: _Axis, key: NDArray[Any], outside: Outside) -> _Located:
    missing = np.zeros(len(key), dtype=bool)
    if key.dtype.kind != "U":
        missing[:] = [not isinstance(each, str) and str(each) in MISSING_OBJECTS for each in key]
    labels, inverse = np.unique(key.astype(str), return_inverse=True)
    nodes = np.array([_node(axis, label) for label in labels], dtype=np.intp)[inverse]
    return nodes, nodes, np.where(missing, np.nan, 0.0), (nodes < 0) & ~missing


def _node(axis: _Axis, given: str) -> int:
    """The node so labelled, else the only one so spelled or printed in any language, else -1."""
    if given in axis.labels:
        return axis.labels.index(given)
    nodes = [
        node
        for node, label in enumerate(axis.labels)
        if size_key(given) in map(size_key, (label, *axis.column.labels.get(label, {}).values()))
    ]
    return nodes[0] if len(nodes) == 1 else -1


def _in_band(axis: _Axis, key: Values, outside: Outside) -> _Located:
    column, last = axis.column, len(axis.lows) - 1
    key = _snapped(_snapped(key, axis.lows), axis.highs)
    side: Literal["left", "right"] = "right" if column.closed == "lower" else "left"
    band = np.searchsorted(axis.highs, key, side)
    beyond, band = band > last, np.minimum(band, last)
    short = key <= axis.lows[band] if column.closed == "upper" else key < axis.lows[band]
    in_gap = short & (band > 0)
    rejected = in_gap & (column.gaps == "refuse")
    if outside == "refuse":
        rejected |= (beyond | (short & (band == 0))) & ~np.isnan(key)
    band -= in_gap & (column.gaps == "lower")
    return band, band, key * 0, rejected


def _between_nodes(axis: _Axis, key: Values, outside: Outside) -> _Located:
    nodes, policy = axis.lows, axis.column.lookup
    key = _snapped(key, nodes)
    if axis.column.open_end == "lower":
        key = np.maximum(key, nodes[0])
    if axis.column.open_end == "upper":
        key = np.minimum(key, nodes[-1])
    beyond = (key < nodes[0]) | (key > nodes[-1])
    rejected = beyond & (outside == "refuse" or policy == "exact")
    if policy == "log":
        rejected |= (key <= 0) & (outside == "extrapolate")
    if outside != "extrapolate" or policy not in ("linear", "log") or len(nodes) == 1:
        key = np.clip(key, nodes[0], nodes[-1])
    low = np.clip(np.searchsorted(nodes, key, "right") - 1, 0, max(len(nodes) - 2, 0))
    high = np.minimum(low + 1, len(nodes) - 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        at, places = (np.log(key), np.log(nodes)) if policy == "log" else (key, nodes)
        share = np.where(high > low, (at - places[low]) / (places[high] - places[low]), key * 0)
    between = (key != nodes[low]) & (key != nodes[high]) & ~np.isnan(key)
    if policy == "exact":
        rejected |= between
    for edge in axis.column.breaks:
        rejected |= between & (nodes[low] < edge) & (edge < nodes[high])
    if policy == "nearest":
        share = np.floor(share + 0.5 + _SNAP)
    # On a node its neighbour has no say, even if that is missing or has a shorter range.
    return np.where(share == 1, high, low), np.where(share == 0, low, high), share, rejected


def _on_even_grid(axis: _Axis, key: Values, outside: Outside) -> _Located:
    """As `_between_nodes`, by arithmetic, which is much quicker than a search for many keys."""
    first, last = axis.lows[0], axis.lows[-1]
    if np.any((key < first) | (key > last)):
        return _between_nodes(axis, key, outside)
    per_step = (len(axis.lows) - 1) / (last - first)
    place, dust = (key - first) * per_step, _SNAP * per_step * max(abs(first), abs(last))
    low = np.fmax(place + dust, 0).astype(np.intp)
    share = place - low
    between = share > dust
    return low, low + between, share * between, np.zeros(len(key), dtype=bool)


def _snapped(key: Values, nodes: Values) -> Values:
    finite = nodes[np.isfinite(nodes)]
    if not finite.size:
        return key
    nearest = finite[np.searchsorted((finite[1:] + finite[:-1]) / 2, key)]
    reach = _SNAP * np.where(nearest == 0, _SNAP**0.5 * np.abs(finite).max(), np.abs(nearest))
    return np.where(np.abs(key - nearest) <= reach, nearest, key)


def _example(table: Table, column: Column) -> str:
    ends = [text for field in column.fields if (text := table.texts(field)[0])] or ["1"]
    return f"{column.name}={ends[0 if column.closed == 'lower' else -1]}{column.measure}"


def _reason(table: Table, axis: _Axis, key: Any) -> str:
    column, earlier = axis.column, _earlier_keys(table, axis)
    subject = Message("lookup.under", id=table.id, keys=earlier) if earlier else table.id
    if column.type == "text":
        error = unknown_name("names.label", str(key), axis.labels, key=term(column.name))
        return at(subject, error.message)
    if column.lookup == "exact":
        covered = Message(
            "lookup.nodes", nodes=[Message("general.number", value=x) for x in axis.lows]
        )
    else:
        covered = Message("lookup.spans", spans=[_span(column, *each) for each in _spans(axis)])
    measure = {code: f" {text}".rstrip() for code, text in column.measure.symbol.items()}
    code = "lookup.outside_under" if earlier else "lookup.outside"
    return Message(
        code, subject=subject, key=term(column.name), covered=covered, unit=measure, value=key
    )


def _earlier_keys(table: Table, axis: _Axis) -> list[str]:
    """The keys before an axis, if its range hangs on them."""
    keys = table.descriptor.keys
    level = keys.index(axis.column)
    if all(other.labels == axis.labels for other in _levels(table)[level]):
        return []
    return [
        f"{key.name} {key_text(table, key, axis.row)} {key.measure}".strip() for key in keys[:level]
    ]


def _spans(axis: _Axis) -> list[tuple[float, float]]:
    """The stretches that an axis covers without a hole."""
    spans = [(axis.lows[0], axis.highs[0])]
    for low, high in zip(axis.lows[1:], axis.highs[1:], strict=True):
        start, end = spans[-1]
        gap = axis.column.lookup == "band" and axis.column.gaps == "refuse" and low > end
        if gap or any(end < edge < low for edge in axis.column.breaks):
            spans.append((low, high))
        else:
            spans[-1] = (start, high)
    if axis.column.open_end == "lower":
        spans[0] = (-np.inf, spans[0][1])
    if axis.column.open_end == "upper":
        spans[-1] = (spans[-1][0], np.inf)
    return spans


def _span(column: Column, low: float, high: float) -> str:
    if low == high:
        return Message("general.number", value=low)
    closed = column.closed if column.lookup == "band" else "both"
    start = Message("input.above" if closed == "upper" else "input.from", bound=low)
    end = Message("input.to_below" if closed == "lower" else "input.to", bound=high)
    if np.isinf(low):
        return Message("input.below" if closed == "lower" else "input.up_to", bound=high)
    return start if np.isinf(high) else sentences(start, end)


@lru_cache(maxsize=256)
def _levels(table: Table) -> list[list[_Axis]]:
    """For each key, its axes: one for every combination of the earlier keys."""
    levels: list[list[_Axis]] = []
    groups = [list(range(len(table)))]
    for column in table.descriptor.keys:
        labels = ["..".join(ends) for ends in zip(*map(table.texts, column.fields), strict=True)]
        lows = highs = np.zeros(len(table))
        if column.type != "text":
            lows = np.nan_to_num(table.numbers(column.fields[0]), nan=-np.inf)
            highs = np.nan_to_num(table.numbers(column.fields[-1]), nan=np.inf)
        axes, subgroups = [], list[list[int]]()
        for rows in groups:
            nodes: dict[str, list[int]] = {}
            for row in sorted(rows, key=lambda row: (lows[row], highs[row])):
                nodes.setdefault(labels[row], []).append(row)
            first = np.array([members[0] for members in nodes.values()], dtype=np.intp)
            last_key = column is table.descriptor.keys[-1]
            children = first if last_key else len(subgroups) + np.arange(len(nodes))
            axes.append(_Axis(column, rows[0], list(nodes), lows[first], highs[first], children))
            subgroups += nodes.values()
        levels.append(axes)
        groups = subgroups
    return levels
