"""Lays out the differences between two catalogues."""

from __future__ import annotations

from collections.abc import Iterator

from prontuario.engine.catalogue.language import Language
from prontuario.engine.maintenance.differences import Difference
from prontuario.reports.model.document import Block, Cell, Paragraph, TableBlock
from prontuario.schemas.rounding import Rounding


def difference_blocks(difference: Difference, language: Language) -> Iterator[Block]:
    say, tell = language.say, language.tell

    def head(*names: str) -> list[list[Cell]]:
        return [[Cell(say(f"data.{name}")) for name in names]]

    for name, ids in (("added", difference.added), ("removed", difference.removed)):
        if ids:
            yield Paragraph(say(f"data.{name}", ids=", ".join(ids)))
    if not difference.changes:
        yield Paragraph(say("data.no_changes"))
        return
    yield TableBlock(
        head("table", "row", "column", "old", "new"),
        [
            [*map(Cell, (each.table, each.row, each.column, tell(each.old), tell(each.new)))]
            for each in difference.changes
        ],
        caption=say("data.changes", count=len(difference.changes)),
        align="lllr",
    )
    if not difference.moves:
        yield Paragraph(say("data.no_moves"))
        return
    share = Rounding(decimals=9, significant=3)
    yield TableBlock(
        head("table", "moved", "largest", "where"),
        [
            [
                Cell(each.table),
                Cell(f"{tell(each.moved)} / {tell(each.cells)}"),
                Cell(
                    ""
                    if each.largest_percent is None
                    else language.number(each.largest_percent, share)
                ),
                Cell(each.where),
            ]
            for each in difference.moves
        ],
        caption=say("data.moves", count=len(difference.moves)),
        align="lrrl",
    )
