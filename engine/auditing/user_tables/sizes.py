"""Finds what a block says of its sizes: in heading rows over the columns, or in its titles."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from prontuario.engine.auditing.user_tables.blocks import OUTER_BY_WALL, Block, is_size_label
from prontuario.engine.auditing.user_tables.terms import SIZE, SIZE_QUANTITIES, Lexicon, Term
from prontuario.engine.reading.grid import Grid
from prontuario.schemas.numbers import StoredNumber

_NAMED_VALUE = re.compile(r"\s*(\D+?)[\s:=]*([\d¼½¾⅛⅜⅝⅞][^(]*?)\s*(?:\(.*)?")


class Printed(NamedTuple):
    """A text and its place in the grid. Two may share a cell."""

    row: int
    column: int
    text: str


SizeCells = Mapping[Term, Printed]
"""The label and the diameters that the table prints for one size."""


def sizes_in_titles(grid: Grid, rows: Iterable[int], lexicon: Lexicon) -> SizeCells:
    """Reads such lines as "Inside diameter: 12.5 mm" or "Multilayer pipe 20 x 2"."""
    found: dict[Term, Printed] = {}
    for row in rows:
        column, title = next((i, cell) for i, cell in enumerate(grid.rows[row]) if cell)
        for clause in re.split(r";|,\s", title):
            if named := _named_value(clause, lexicon):
                found[named[0]] = Printed(row, column, named[1])
            elif size := OUTER_BY_WALL.search(clause):
                found[Term(SIZE)] = Printed(row, column, size.group())
            elif is_size_label(clause) and clause.endswith(('"', "”", "″")):
                found[Term(SIZE)] = Printed(row, column, clause)
    return found


def sizes_over_columns(
    grid: Grid, block: Block, filled: Sequence[int], lexicon: Lexicon
) -> list[tuple[list[int], SizeCells]]:
    """Each size of a wide table, with those of the ``filled`` columns that stand under it."""
    by_column: dict[int, dict[Term, Printed]] = {}
    for row in block.sizes:
        cells = grid.rows[row]
        places = [i for i, cell in enumerate(cells) if cell and i > filled[0]]
        start = next((i for i in places if not _is_heading(cells[i], lexicon)), len(cells))
        above = grid.rows[row - 1] if row - 1 in block.headings else ()
        term = _size_term([*above[start : start + 1], *cells[:start]], lexicon)
        for column in places:
            if column >= start:
                named = None if term.quantity != SIZE else _named_value(cells[column], lexicon)
                own, text = named if named and named[0].quantity != SIZE else (term, cells[column])
                by_column.setdefault(column, {}).setdefault(own, Printed(row, column, text))
    starts = sorted(by_column)
    # A label may stand over the middle or the right of its columns; the last size shows that.
    pitches = {right - left for left, right in pairwise(starts)}
    shift = max(0, starts[-1] + min(pitches) - 1 - filled[-1]) if len(pitches) == 1 else 0
    shift = shift if starts and starts[-1] <= filled[-1] and starts[0] - shift > filled[0] else 0
    bounds = pairwise([*(start - shift for start in starts), filled[-1] + 1])
    spans = ([i for i in filled if left <= i < right] for left, right in bounds)
    return [(span, by_column[start]) for span, start in zip(spans, starts, strict=True) if span]


def _is_heading(text: str, lexicon: Lexicon) -> bool:
    meaning = lexicon.read(text)
    return bool(meaning.tokens) and not any(map(str.isdigit, meaning.rest))


def _size_term(labels: Sequence[str], lexicon: Lexicon) -> Term:
    """What a heading row holds. A diameter says more than "size" or "pipe" beside it."""
    joined = lexicon.read(" ".join(filter(None, labels)))
    terms = [term for term in joined.terms if term.quantity in SIZE_QUANTITIES]
    lengths = [t for t in joined.tokens if not isinstance(t, str) and t.dimension == "length"]
    diameters = [term.quantity for term in terms if term.quantity != SIZE]
    return Term(diameters[0] if len(diameters) == 1 else SIZE, lengths[-1] if lengths else None)


def _named_value(text: str, lexicon: Lexicon) -> tuple[Term, str] | None:
    match = None if isinstance(text, StoredNumber) else _NAMED_VALUE.fullmatch(text[:200])
    if not match or not (meaning := lexicon.read(match[1])).names(SIZE_QUANTITIES):
        return None
    return None if meaning.rest else (_size_term([match[1]], lexicon), match[2])
