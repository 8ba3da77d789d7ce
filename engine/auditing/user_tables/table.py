"""A user's table as numbers, each with its place and its printed precision."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from prontuario.engine.auditing.user_tables.blocks import MARKS
from prontuario.engine.auditing.user_tables.bores import BoreSources, Size, find_sizes
from prontuario.engine.auditing.user_tables.points import Arrangement, Point, find_points
from prontuario.engine.auditing.user_tables.precision import figure_counts, last_figures, true_steps
from prontuario.engine.auditing.user_tables.scatter import FINEST
from prontuario.engine.auditing.user_tables.sizes import Printed, SizeCells
from prontuario.engine.auditing.user_tables.terms import (
    DIMENSIONS,
    FLOW,
    GRADIENT,
    INNER,
    Lexicon,
    Term,
)
from prontuario.engine.catalogue.interpolation import Mask
from prontuario.engine.reading.grid import Grid, column_letters
from prontuario.schemas import messages
from prontuario.schemas.errors import FileError
from prontuario.schemas.layouts import Layout
from prontuario.schemas.limits import Limit
from prontuario.schemas.messages import Message
from prontuario.schemas.numbers import DecimalMark, Number, parse_number, split_number
from prontuario.schemas.units import Unit, Values, dimensions, find_unit, unit

AUDITED_CELLS = Limit(300_000, "limits.audited_cells")

_FOOTNOTE = re.compile(rf"[{MARKS}#°¹²³)\s]*|\(\W+\)")
_US_FLOWS = ("gpm", "cfs", "lb_h")
_LARGEST = 1e15
_MOST_CHOSEN_FIGURES = 2.75
_ROUNDER = 0.7
"""A gradient with this many figures fewer than its flow was chosen, and not computed."""


@dataclass(frozen=True, eq=False)
class Field:
    """One quantity in one unit, at each point of a part. Blank or unreadable, a value is NaN."""

    quantity: str
    unit: Unit
    cells: Sequence[Printed]
    values: Values
    steps: Values

    @cached_property
    def filled(self) -> Mask:
        return np.array([bool(cell.text) for cell in self.cells])

    @cached_property
    def centre(self) -> Values:
        """The middle of the logarithms of all that rounds to each value."""
        return np.asarray(self._bounds.mean(axis=0))

    @cached_property
    def width(self) -> Values:
        """Half the span of those logarithms."""
        return np.asarray(np.fmax((self._bounds[1] - self._bounds[0]) / 2, FINEST))

    @cached_property
    def figures(self) -> float:
        """How many the values have on average, without their closing zeros."""
        values = self.values[self.values > 0]
        return float(figure_counts(values, last_figures(values)).mean()) if len(values) else 0.0

    def number(self, index: int) -> Number | None:
        value = float(self.values[index])
        return None if math.isnan(value) else Number(value, float(self.steps[index]))

    @cached_property
    def _bounds(self) -> Values:
        values, half = np.where(self.values < 0, np.nan, self.values), self.steps / 2
        with np.errstate(divide="ignore"):
            return np.log([np.maximum(values - half, half * 1e-6), values + half])


@dataclass(frozen=True, eq=False)
class Part:
    """Points under one set of conditions. Most tables have one part; cold and hot make two."""

    name: str
    temperature: float | None
    """What its headings or titles state."""
    sizes: Sequence[Size]
    size_index: NDArray[np.intp]
    axis: Field
    """The flow or the gradient that was chosen."""
    result: Field | None
    """The other of the two, which a law of friction gave."""
    others: Sequence[Field]
    """Velocities, and the same quantities in other units."""

    @cached_property
    def bores(self) -> Values:
        return np.array([size.bore for size in self.sizes])[self.size_index]

    @cached_property
    def inputs(self) -> Values:
        """The axis, with NaN for what no law can take."""
        return np.where(self.axis.values > 0, self.axis.values, np.nan)

    def median_by_size(self, values: Values) -> Values:
        """Of the values that are known; zero for a size that has none."""
        groups = (
            values[(self.size_index == i) & np.isfinite(values)] for i in range(len(self.sizes))
        )
        return np.array([np.median(each) if len(each) else 0.0 for each in groups])

    @cached_property
    def rounded_axis(self) -> bool:
        """Whether the axis has too many figures to be anything but rounded."""
        return self.axis.figures > _MOST_CHOSEN_FIGURES

    @property
    def customary(self) -> bool:
        return _customary([self.axis, *self.computed])

    @property
    def computed(self) -> list[Field]:
        return [*filter(None, [self.result]), *self.others]


@dataclass(frozen=True)
class PrintedTable:
    grid: Grid
    arrangement: Arrangement
    decimal: DecimalMark
    sizes: Sequence[Size]
    parts: Sequence[Part]

    @property
    def wide(self) -> bool:
        return any(block.sizes for block in self.arrangement.blocks)


def read_table(grid: Grid, lexicon: Lexicon, layout: Layout, bores: BoreSources) -> PrintedTable:
    AUDITED_CELLS.check(sum(bool(cell) for row in grid.rows for cell in row), grid.path)
    arrangement = find_points(grid, lexicon, layout)
    points = arrangement.points
    groups: dict[object, list[Point]] = {}
    printed: dict[object, SizeCells] = {}
    for point in points:
        groups.setdefault((point.part, point.temperature, *point.cells), []).append(point)
        printed.setdefault(_size_key(point), point.size)
    cells = [cell for point in points for cell in point.cells.values()]
    cells += [c for size in printed.values() for term, c in size.items() if term.quantity == INNER]
    decimal = grid.mark_of(((cell.row, cell.text) for cell in cells), layout.decimal)
    fields = [_fields(grid, group, decimal) for group in groups.values() or [[]]]
    us = all(map(_customary, fields))
    sizes = find_sizes(grid, list(printed.values()), decimal, unit("in" if us else "mm"), bores)
    by_key = dict(zip(printed, sizes, strict=True))
    parts = [
        _part(group, each, by_key, layout)
        for group, each in zip(groups.values(), fields, strict=True)
    ]
    return PrintedTable(grid, arrangement, decimal, sizes, parts)


def _customary(fields: Sequence[Field]) -> bool:
    """Whether the flows are in US units, so that lengths will be too."""
    return all(field.unit.suffix in _US_FLOWS for field in fields if field.quantity == FLOW)


def _size_key(point: Point) -> object:
    return tuple((term, cell.text) for term, cell in point.size.items())


def _size_index(points: Sequence[Point]) -> tuple[list[object], NDArray[np.intp]]:
    order: dict[object, int] = {}
    index = [order.setdefault(_size_key(point), len(order)) for point in points]
    return list(order), np.array(index, dtype=np.intp)


def _fields(grid: Grid, points: Sequence[Point], decimal: DecimalMark) -> list[Field]:
    columns = {term: [p.cells[term] for p in points] for p in points[:1] for term in p.cells}
    index = _size_index(points)[1]
    fields = [
        _field(grid, term, cells, index, decimal)
        for term, cells in columns.items()
        if any(cell.text for cell in cells)
    ]
    quantities = {field.quantity for field in fields}
    if FLOW not in quantities or len(quantities) < 2:
        code = "user-table.no_result" if FLOW in quantities else "user-table.no_flow"
        raise FileError(grid.fault(Message(code, fix=Message("user-table.head_columns"))))
    return fields


def _field(
    grid: Grid, term: Term, cells: list[Printed], columns: NDArray[np.intp], decimal: DecimalMark
) -> Field:
    read = [_number(cell.text, decimal, term.quantity) for cell in cells]
    measure = term.unit or next((written for _, written in read if written), None)
    if measure is None:
        known = ", ".join(str(each) for each in dimensions()[DIMENSIONS[term.quantity][0]].units)
        message = Message("user-table.no_unit", quantity=messages.term(term.quantity), known=known)
        raise FileError(grid.fault(message, cells[0].row, column_letters(cells[0].column)))
    numbers = np.array([number for number, _ in read])
    if 2 * np.isfinite(numbers[:, 0]).sum() < sum(bool(cell.text) for cell in cells):
        first = next(c for c, n in zip(cells, numbers[:, 0], strict=True) if c.text and np.isnan(n))
        message = Message(
            "user-table.mostly_text", quantity=messages.term(term.quantity), text=first.text
        )
        raise FileError(grid.fault(message, first.row, column_letters(first.column)))
    steps = true_steps(numbers[:, 0], numbers[:, 1], columns)
    scales = np.array([_scale(written or measure, measure) for _, written in read])
    return Field(term.quantity, measure, cells, numbers[:, 0] * scales, steps * scales)


def _number(text: str, decimal: DecimalMark, quantity: str) -> tuple[Number, Unit | None]:
    """A cell's number, NaN if it has none, and the unit that is written in the cell."""
    digits, rest = split_number(text[1:] if text.startswith("*") else text)
    number = parse_number(digits, decimal)
    written = find_unit(rest.rstrip(MARKS), *DIMENSIONS[quantity]) if rest else None
    usable = number and abs(number.value) < _LARGEST and (not number.step or number.step > 1e-40)
    if number and usable and (written or _FOOTNOTE.fullmatch(rest)):
        return Number(number.value, number.step or 1e-3), written
    return Number(math.nan, math.nan), None


def _scale(written: Unit, wanted: Unit) -> float:
    return written.factor / wanted.factor if written.dimension == wanted.dimension else math.nan


def _part(
    points: Sequence[Point], fields: list[Field], sizes: Mapping[object, Size], layout: Layout
) -> Part:
    keys, index = _size_index(points)
    first = points[0]
    inputs = {term.quantity for term in first.row_terms}
    inputs = inputs or ({layout.rows} if layout.rows else {FLOW, GRADIENT})
    stubs = {first.cells[term].column for term in first.row_terms if term in first.cells}
    choices = [field for field in fields if field.quantity in inputs]
    choices = [field for field in choices if field.cells[0].column in stubs] or choices
    axis = min(choices or fields, key=lambda field: _computed_look(field, index))
    results = [field for field in fields if field.quantity in {FLOW, GRADIENT} - {axis.quantity}]
    result = min(results, key=lambda field: float(np.median(field.width)), default=None)
    others = [field for field in fields if field not in (axis, result)]
    return Part(
        first.part, first.temperature, [sizes[k] for k in keys], index, axis, result, others
    )


def _computed_look(field: Field, columns: NDArray[np.intp]) -> float:
    """Low for chosen values: they are round, recur from size to size, and never within one."""
    known = field.values > 0
    values = field.values[known]
    if not len(values):
        return math.inf
    apart = len(set(zip(columns[known].tolist(), values.tolist(), strict=True)))
    recurring, repeated = 1 - len(set(values.tolist())) / apart, 1 - apart / len(values)
    return field.figures - 5 * recurring + 10 * repeated + _ROUNDER * (field.quantity == GRADIENT)
