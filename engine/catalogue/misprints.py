"""The cells of a table that the errata name as wrong. No audit is run to find them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from prontuario.engine.catalogue.digits import written
from prontuario.engine.catalogue.index import Catalogue
from prontuario.engine.catalogue.places import cell_place
from prontuario.engine.catalogue.tables import Table
from prontuario.schemas.base import Entry, Text
from prontuario.schemas.errata import Errata
from prontuario.schemas.messages import Message
from prontuario.schemas.rounding import Rounding

_ERRATA_ENDING = "errata"
"""How the id of an errata file ends, so that no other file need be read."""


@dataclass(frozen=True)
class WrongCell:
    """A cell that an erratum names. A layer above adds the audit's figure and its reason."""

    table: str
    row: str
    column: str
    quantity: str
    printed: str
    note: Text | None = None
    computed: float | None = None
    rounding: Rounding | None = None
    detail: Message | Text | None = None

    @property
    def message(self) -> Message:
        code, computed = "lookup.doubted", None
        if self.computed is not None and self.rounding:
            code, computed = "lookup.wrong", Decimal(self.rounding.text(self.computed))
        place, printed = [self.row, self.column, self.quantity], self.printed or "–"
        said = Message(code, table=self.table, place=place, printed=printed, computed=computed)
        return Message("general.sentences", messages=(said, self.detail, self.note))


@lru_cache(maxsize=256)
def wrong_cells(table: Table, catalogue: Catalogue) -> Mapping[int, list[WrongCell]]:
    """By row. An erratum holds only while the cell still reads as the erratum says."""
    files = (catalogue.entry(each, Entry) for each in catalogue.ids_ending(_ERRATA_ENDING))
    errata = {
        (each.row, each.column, each.quantity, each.printed): each.note
        for file in files
        if isinstance(file, Errata)
        for each in file.known
        if each.table == table.id
    }
    found: dict[int, list[WrongCell]] = {}
    named = {quantity for _, _, quantity, _ in errata}
    for quantity in (name for name in table.cells if name in named):
        for row, text in enumerate(written(table, quantity)):
            if (cell := (*cell_place(table, row), quantity, text)) in errata:
                found.setdefault(row, []).append(WrongCell(table.id, *cell, errata[cell]))
    return found
