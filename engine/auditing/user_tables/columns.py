"""Tells which quantity, in which unit, each column of a block holds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from prontuario.engine.auditing.user_tables.blocks import Block, is_figure
from prontuario.engine.auditing.user_tables.terms import (
    CELL_QUANTITIES,
    FLOW,
    GRADIENT,
    Lexicon,
    Meaning,
    Term,
    combine,
)
from prontuario.engine.reading.grid import Grid, column_index, column_letters
from prontuario.schemas.errors import ProntuarioError
from prontuario.schemas.layouts import Layout


class Slot(NamedTuple):
    """Where a quantity stands: ``depth`` counts the numbers above it in the same row and column."""

    term: Term
    column: int
    depth: int = 0
    words: str = ""
    """The rest of its heading."""


@dataclass
class Columns:
    grid: Grid
    block: Block
    prose: Sequence[int]
    """The rows that may hold a legend, such as "G = portata, l/h"."""
    lexicon: Lexicon
    layout: Layout
    _used: set[int] = field(default_factory=set)

    @cached_property
    def filled(self) -> list[int]:
        """The columns that hold anything in the body; in a wide table, up to the last figures."""
        rows = [self.grid.rows[row] for row in self.block.body]
        filled = [i for i in range(len(rows[0])) if any(cells[i] for cells in rows)]
        while self.block.sizes and filled and not any(is_figure(each[filled[-1]]) for each in rows):
            filled.pop()
        return filled

    def single(self, columns: Iterable[int]) -> list[Slot]:
        """The slots of columns that hold one quantity each."""
        slots = []
        for column in columns:
            terms = self._terms(column)
            if column in self._sized:  # a corner such as "flow [l/h] \ bore [mm]"
                terms = [term for term in terms if term.quantity in CELL_QUANTITIES]
            terms.sort(key=lambda term: (term.quantity not in CELL_QUANTITIES, term.unit is None))
            if terms and column != self._label_column:
                slots.append(self._slot(terms[0], column))
        return slots

    def under_sizes(self, spans: Sequence[Sequence[int]], stub: Sequence[Slot]) -> list[list[Slot]]:
        """The slots of each size of a wide table."""
        own = {i: self._cell_terms(self._terms(i)) for span in spans for i in span}
        headed = all(own[span[0]] or own[span[-1]] for span in spans)
        shared = self._shared_terms([term for terms in own.values() for term in terms], stub)
        found = []
        for span in spans:
            span = [column for column in span if self._given.get(column) != Meaning()]
            terms = {column: own[column] for column in span}
            if self.layout.cells or not headed:
                terms = {column: [term] for column, term in zip(span, shared, strict=False)}
                terms = {span[0]: shared} if len(span) == 1 else terms
            elif len(pooled := [term for each in terms.values() for term in each]) == len(span):
                terms = {column: [term] for column, term in zip(span, pooled, strict=True)}
            found.append(
                [
                    self._slot(term, column, depth)
                    for column, stack in terms.items()
                    for depth, term in enumerate(stack)
                ]
            )
        return found

    def continues(self, row: int) -> bool:
        """Whether a line's own label, such as v under G, makes it the second of its row."""
        labels, column = self.grid.rows, self._label_column
        return column is not None and labels[row][column] != labels[self.block.body[0]][column]

    def unread(self) -> list[str]:
        """The columns of figures that no slot was made for, each by its heading."""
        return [
            " ".join(self._heading(column)) or column_letters(column)
            for column in self.filled
            if column not in self._used
            and any(is_figure(self.grid.rows[row][column]) for row in self.block.body)
        ]

    def _slot(self, term: Term, column: int, depth: int = 0) -> Slot:
        self._used.add(column)
        measure = term.unit or dict(self._legend).get(term.quantity)
        words = " ".join(filter(None, (each.rest for each in self._meanings(column))))
        return Slot(Term(term.quantity, measure), column, depth, words)

    def _shared_terms(self, headed: Sequence[Term], stub: Sequence[Slot]) -> list[Term]:
        """What stands under every size, where no heading is repeated for each."""
        if self.layout.cells:
            return [term for text in self.layout.cells for term in self._declared(text).terms]
        labels: list[Term] = []
        if (column := self._label_column) is not None:
            texts = dict.fromkeys(self.grid.rows[row][column] for row in self.block.body)
            labels = [term for text in texts for term in self.lexicon.read(text).terms]
        corner = [term for slot in stub for term in self._terms(slot.column)]
        legend = sorted(self._legend, key=lambda term: term.quantity not in (FLOW, GRADIENT))
        taken = {slot.term.quantity for slot in stub}
        terms: dict[str, Term] = {}
        for term in self._cell_terms([*labels, *headed, *corner, *legend]):
            if term.quantity not in taken:
                terms.setdefault(term.quantity, term)
        # A flow or a gradient that only a note names still comes before its velocity.
        named = {term.quantity for term in (*labels, *headed)}
        return sorted(
            terms.values(),
            key=lambda term: term.quantity in named or term.quantity not in (FLOW, GRADIENT),
        )

    def _terms(self, column: int) -> list[Term]:
        """A heading that spans several columns only completes what a column's own says."""
        if column in self._given:
            return self._given[column].terms
        own = [token for text in self._heading(column) for token in self.lexicon.read(text).tokens]
        terms = combine(own)
        if not own or (terms and all(term.unit for term in terms)):
            return terms
        spanning = [token for each in self._meanings(column) for token in each.tokens]
        completed = {term.quantity: term for term in combine(spanning)}
        return [completed.get(term.quantity, term) for term in terms] or list(completed.values())

    def _heading(self, column: int) -> list[str]:
        rows = [*self.block.headings]
        texts = [self.grid.rows[row][column] for row in sorted([*rows, *self.block.sizes])]
        sizes = {self.grid.rows[row][column] for row in self.block.sizes}
        named = (text for text in texts if text not in sizes or self._names_cells(text))
        return [text for text in named if text]

    def _meanings(self, column: int) -> list[Meaning]:
        """A column's heading from the top down, with what spans it from the left."""
        if column in self._given:
            return [self._given[column]]
        left = self.filled[0] if column == self.filled[0] else self.filled[0] + bool(self._sized)
        rows = [row for row in self.block.headings if row not in self.block.titles]
        spans = (filter(None, reversed(self.grid.rows[row][left : column + 1])) for row in rows)
        return [self.lexicon.read(next(span, "")) for span in spans]

    def _names_cells(self, text: str) -> bool:
        return self.lexicon.read(text).names(CELL_QUANTITIES)

    def _declared(self, heading: str) -> Meaning:
        meaning = self.lexicon.read(heading)
        if heading and not meaning.terms:
            raise ProntuarioError("user-table.unknown_heading", heading=heading)
        return meaning

    @staticmethod
    def _cell_terms(terms: Iterable[Term]) -> list[Term]:
        return [term for term in terms if term.quantity in CELL_QUANTITIES]

    @cached_property
    def _sized(self) -> Sequence[int]:
        return self.filled if self.block.sizes else ()

    @cached_property
    def _given(self) -> dict[int, Meaning]:
        headings = self.layout.columns.items()
        return {column_index(letters): self._declared(text) for letters, text in headings}

    @cached_property
    def _label_column(self) -> int | None:
        """The column that names the quantity of each line, if there is one."""
        first = self.grid.rows[self.block.body[0]]
        return next((i for i in self._sized[:3] if self._names_cells(first[i])), None)

    @cached_property
    def _legend(self) -> list[Term]:
        """The units that titles and notes give, for the quantities that they give only one."""
        texts = (cell for row in self.prose for cell in self.grid.rows[row])
        terms = dict.fromkeys(term for text in texts for term in self.lexicon.read(text).terms)
        found = [term for term in self._cell_terms(terms) if term.unit]
        quantities = [term.quantity for term in found]
        return [term for term in found if quantities.count(term.quantity) == 1]
