"""Names a table's cells as findings and errata do."""

from __future__ import annotations

from prontuario.engine.catalogue.tables import Table, datum_text
from prontuario.schemas.tables import Column


def key_text(table: Table, key: Column, row: int) -> str:
    """A row's key as its file has it; a band reads ``8..16``, or ``54..`` if it is open."""
    return "..".join([datum_text(table.cells[field][row]) for field in key.fields])


def cell_place(table: Table, row: int) -> tuple[str, str]:
    """The "row" and "column" of a row's cells: the last of several keys is the column.

    Beyond two keys each is named, as in ``pipe=bare water=80 air=20`` and ``diameter=50``.
    """
    keys = table.descriptor.keys
    texts = [key_text(table, key, row) for key in keys]
    if len(keys) > 2:
        texts = [f"{key.name}={text}" for key, text in zip(keys, texts, strict=True)]
    return (" ".join(texts[:-1]), texts[-1]) if len(keys) > 1 else ("".join(texts), "")
