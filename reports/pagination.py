"""Fits tables to the paper: splits the wide ones, and spaces the rows of a full page."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from prontuario.reports.document import PAPERS_MM, Cell, Row, TableBlock
from prontuario.reports.formulas import as_text

MARGIN_MM = 15.0
TOP_MARGIN_MM = 20.0
BOTTOM_MARGIN_MM = 18.0

_EM_MM = 8.5 * 25.4 / 72
_PADDING_MM = 2.4
_NARROW = frozenset(" .,;:'\"()/-ijlftrI|·")
_WIDE = frozenset("mwMW%…—")
_TEXT_COLUMN_MM = 28.0
"""What a column of words is given at the least, if it must wrap."""
_TITLE_MM, _HEAD_ROW_MM, _NOTE_LINE_MM, _NOTE_CHARACTER_MM = 14.0, 4.9, 3.7, 1.2
_LINE_MM = (3.3, 4.3)


def text_width_mm(paper: str) -> float:
    return PAPERS_MM[paper][0] - 2 * MARGIN_MM


def text_height_mm(paper: str) -> float:
    return PAPERS_MM[paper][1] - TOP_MARGIN_MM - BOTTOM_MARGIN_MM


def split_table(table: TableBlock, paper: str) -> list[TableBlock]:
    """The fewest parts, of near equal column counts, that each fit the width of the page."""
    widths, stub = column_widths(table), table.stub
    room, count = text_width_mm(paper) - sum(widths[:stub]), table.width - stub
    if sum(widths[stub:]) <= room or count < 2:
        return [table]
    for parts in range(min(count, math.ceil(sum(widths[stub:]) / max(room, 1))), count + 1):
        edges = [stub + math.ceil(count * part / parts) for part in range(parts + 1)]
        if all(sum(widths[start:stop]) <= room for start, stop in pairwise(edges)):
            break
    return [_part(table, start, stop) for start, stop in pairwise(edges)]


def spread_widths(table: TableBlock, paper: str) -> list[float]:
    """Column widths that fill the page, as nearly equal as their contents allow."""
    page, stub, widths = text_width_mm(paper), table.stub, column_widths(table)
    stubs = column_widths(replace(table, body=[row[:stub] for row in table.body], dense=True))[
        :stub
    ]
    stubs = stubs if sum(stubs) + sum(widths[stub:]) <= page else widths[:stub]
    room, figures = page - sum(stubs), sorted(widths[stub:], reverse=True)
    while len(figures) > 1 and figures[0] > room / len(figures):
        room -= figures.pop(0)
    spread = [*stubs, *(max(width, room / len(figures)) for width in widths[stub:])]
    return [width * page / sum(spread) for width in spread]


def column_widths(table: TableBlock) -> list[float]:
    """The least width of each column, in millimetres. Only a plain table's headings wrap."""
    texts: list[set[str]] = [set() for _ in range(table.width)]
    for rows, wraps in ((table.head, True), (table.body, False)):
        for row in rows:
            column = 0
            for cell in row:
                if cell.columns == 1:
                    texts[column].update(_unbroken(cell, wraps and not table.dense))
                column += cell.columns
    widths = [max(map(_width_mm, each), default=0) for each in texts]
    return [
        (min(width, _TEXT_COLUMN_MM) if align == "l" else width) + _PADDING_MM
        for width, align in zip(widths, table.alignments, strict=True)
    ]


def line_height_mm(table: TableBlock, paper: str, rows_above: int) -> float:
    """The height of a line at which a dense table fills the rest of its page, within reason."""
    per_line = text_width_mm(paper) / _NOTE_CHARACTER_MM
    notes = sum(math.ceil(len(note) / per_line) for note in table.notes) * _NOTE_LINE_MM
    head = (rows_above + sum(map(_lines, table.head))) * _HEAD_ROW_MM
    room = text_height_mm(paper) - _TITLE_MM - head - notes
    least, most = _LINE_MM
    return max(least, min(most, room / max(1, len(table.body) * lines_in_body(table))))


def lines_in_body(table: TableBlock) -> int:
    """How many lines each row of a dense table takes."""
    return max(map(_lines, table.body), default=1)


def _lines(row: Row) -> int:
    return 2 if any(cell.below for cell in row) else 1


def _unbroken(cell: Cell, wraps: bool) -> list[str]:
    first = f"{as_text(cell.math)} {cell.text}" if cell.math else cell.text
    return f"{first} {cell.below}".split() if wraps else [first, cell.below]


@lru_cache(maxsize=16384)
def _width_mm(text: str) -> float:
    """A little more than the width of ``text`` in the bold of the tables' typeface."""
    ems = (
        0.3 if char in _NARROW else 0.95 if char in _WIDE else 0.72 if char.isupper() else 0.52
        for char in text
    )
    return sum(ems) * _EM_MM


def _part(table: TableBlock, start: int, stop: int) -> TableBlock:
    def cut(row: Row) -> Row:
        cells, first = [], 0
        for cell in row:
            last = first + cell.columns
            kept = max(0, min(last, table.stub) - first) + max(
                0, min(last, stop) - max(first, start)
            )
            if kept:
                cells.append(cell if kept == cell.columns else replace(cell, columns=kept))
            first = last
        return cells

    return replace(
        table,
        head=[cut(row) for row in table.head],
        body=[cut(row) for row in table.body],
        align=table.alignments[: table.stub] + table.alignments[start:stop],
    )
