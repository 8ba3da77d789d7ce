"""Finds a table with one line of headings in a grid, among titles, blanks and footnotes."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from prontuario.engine.reading.grid import Grid
from prontuario.engine.reading.headings import Wanted, bare_unit, fold, match_heading
from prontuario.schemas.errors import FileError, ProntuarioError
from prontuario.schemas.messages import Message
from prontuario.schemas.numbers import DecimalMark, parse_number, split_number
from prontuario.schemas.units import Unit, find_unit

MISSING = frozenset({"", "-", "--", "–", "—", "n/a", "na", "n.d.", "nan", "null", "#n/a", "#n/d"})

_LABELS = ("size", "series", "material")
_HEADING_SEARCH_ROWS = 50
_NOTE = re.compile(r"[*#†(]|\S+:|\D\S*\s+\S+\s+\S")


@dataclass(frozen=True)
class Found:
    """A wanted column: where it is, its heading as written, and the unit that this states."""

    index: int
    heading: str
    unit: Unit | None


@dataclass(frozen=True)
class HeadedRows:
    grid: Grid
    heading_row: int
    columns: Mapping[str, Found]
    rows: Sequence[int]
    """The grid's rows that hold data."""

    @property
    def other_columns(self) -> list[int]:
        """The columns that hold something, and that nobody wanted."""
        taken = {found.index for found in self.columns.values()}
        rows = [self.grid.rows[row] for row in (self.heading_row, *self.rows)]
        return [i for i in range(len(rows[0])) if i not in taken and any(row[i] for row in rows)]


def find_records(grid: Grid, wanted: Sequence[Wanted]) -> HeadedRows:
    """The rows under the line that names most of the wanted columns."""
    filled = [row for row, cells in enumerate(grid.rows) if any(cells)]
    best: list[tuple[str, Found]] = []
    heading_row = filled[0]
    for row in filled[:_HEADING_SEARCH_ROWS]:
        named = [
            (match[0].name, Found(index, text, match[1]))
            for index, text in enumerate(grid.rows[row])
            if text[:1] not in "0123456789" and (match := match_heading(text, wanted))
        ]
        if len(named) > len(best):
            best, heading_row = named, row
        if len(best) == len(wanted) or len(named) == sum(map(bool, grid.rows[row])) > 1:
            break
    columns = {
        each.name: _chosen(grid, heading_row, each, rivals)
        for each in wanted
        if (rivals := [found for name, found in best if name == each.name])
    }
    columns = dict(sorted(columns.items(), key=lambda item: item[1].index))
    headings = grid.rows[heading_row]
    rows = [row for row in filled if row > heading_row and grid.rows[row] != headings]
    if rows and (units := _units_under(grid.rows[rows[0]], columns, wanted)):
        columns |= units
        del rows[0]
    while rows and sum(map(bool, headings)) > 1 and is_note(grid.rows[rows[-1]]):
        rows.pop()
    return HeadedRows(grid, heading_row, columns, rows)


def _chosen(grid: Grid, heading_row: int, wanted: Wanted, rivals: Sequence[Found]) -> Found:
    """Of two columns of labels, such as size and DN, the one that the vocabulary has first."""
    if len(rivals) == 1:
        return rivals[0]
    names = [fold(name) for name in (wanted.name, *wanted.synonyms)]
    labels = wanted.name in _LABELS

    def rank(found: Found) -> int:
        return names.index(fold(found.heading)) if labels and fold(found.heading) in names else 0

    first, second, *_ = sorted(rivals, key=rank)
    if rank(first) == rank(second):
        message = Message("files.same_column", heading=first.heading)
        raise FileError(grid.fault(message, heading_row, second.heading))
    return first


def _units_under(
    cells: Sequence[str], columns: Mapping[str, Found], wanted: Sequence[Wanted]
) -> dict[str, Found]:
    """The columns with their units, if this row holds nothing else under them."""
    found = {}
    for each in wanted:
        column = columns.get(each.name)
        if column is None or (text := cells[column.index]).casefold() in MISSING:
            continue
        labels = each.name in _LABELS  # sizes may be headed "inches", and are no less labels
        dimensions = ("length",) if labels else each.dimensions
        measure = None if text[0].isdigit() else find_unit(bare_unit(text), *dimensions)
        if measure is None or not dimensions or column.unit not in (None, measure):
            return {}
        if not labels:
            found[each.name] = replace(column, unit=measure)
    return found


def is_note(cells: Sequence[str]) -> bool:
    """Whether a row is a line of prose rather than of data."""
    filled = [cell for cell in cells if cell]
    return len(filled) == 1 and bool(_NOTE.match(filled[0]))


def read_value(text: str, decimal: DecimalMark, stated: Unit, wanted: Unit) -> float | None:
    """A cell's number in the wanted unit; None if missing. A unit in the cell beats ``stated``."""
    if text.casefold() in MISSING:
        return None
    number, spelling = parse_number(text, decimal), ""
    if number is None:
        digits, spelling = split_number(text)
        number = parse_number(digits, decimal)
    written = find_unit(spelling, wanted.dimension) if spelling else stated
    if number is None or written is None:
        example = f"12{decimal}5"
        if stated.suffix:
            example = Message("input.either", first=example, second=f"{example} {stated}")
        raise ProntuarioError("input.not_a_number", text=text, example=example)
    if written is wanted:
        return number.value
    return float(f"{wanted.from_si(written.to_si(number.value)):.14g}")
