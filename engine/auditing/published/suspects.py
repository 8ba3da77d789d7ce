"""A cell of a reference table that a check doubts, and the finding that it becomes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from prontuario.engine.auditing.findings import Finding
from prontuario.engine.auditing.verdicts import decimals_of
from prontuario.engine.catalogue.digits import last_digits, written
from prontuario.engine.catalogue.places import cell_place
from prontuario.engine.catalogue.tables import Table
from prontuario.schemas.messages import Message
from prontuario.schemas.numbers import Number
from prontuario.schemas.tables import Column


class Suspect(NamedTuple):
    row: int
    expected: float | None
    """What the check suggests, in the column's unit. No formula stands behind it."""
    cause: str
    detail: Message | None = None


def findings_of(table: Table, column: Column, suspects: Iterable[Suspect]) -> Iterator[Finding]:
    """One finding for each doubted cell, in the table's order; the first check to doubt it wins."""
    first: dict[int, Suspect] = {}
    for suspect in suspects:
        first.setdefault(suspect.row, suspect)
    if not first:
        return
    texts, digits = written(table, column.name), last_digits(table, column.name)
    for row, expected, cause, detail in sorted(first.values(), key=lambda each: each.row):
        place = (table.id, *cell_place(table, row), column.name)
        decimals = decimals_of(Number(0, digits[row]))
        yield Finding(*place, texts[row], expected, cause, str(column.measure), decimals, detail)
