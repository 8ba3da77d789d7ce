"""Draws the page model for a terminal. Figures are never cut short, however narrow it is."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator

from prontuario.reports.model.document import (
    Block,
    Cell,
    Document,
    Facts,
    Formula,
    Heading,
    Paragraph,
    Row,
    TableBlock,
    placed,
)
from prontuario.reports.model.formulas import as_text

_WIDTH = 100
_GAP = "  "


def document_text(document: Document) -> str:
    title = "\n".join(line for line in (document.title, document.subtitle) if line)
    return f"{title}\n\n{blocks_text(document.blocks)}".strip("\n")


def blocks_text(blocks: Iterable[Block]) -> str:
    drawn = ("\n".join(line.rstrip() for line in _lines(block)) for block in blocks)
    return "\n\n".join(text for text in drawn if text)


def _lines(block: Block) -> Iterator[str]:
    match block:
        case Heading(text=text) | Paragraph(text=text):
            yield from _wrapped(text)
        case Formula(math=math, label=label):
            yield f"    {as_text(math)}    {label}"
        case Facts(items=items):
            width = max((len(name) for name, _ in items), default=0)
            for name, value in items:
                yield from _wrapped(value or " ", name.ljust(width) + _GAP)
        case TableBlock():
            yield from _table(block)


def _wrapped(text: str, lead: str = "") -> list[str]:
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _table(table: TableBlock) -> Iterator[str]:
    alignments = table.alignments
    marks, widths = [0] * table.width, [0] * table.width
    cells = [item for row in (*table.head, *table.body) for item in placed(row)]
    for column, cell in cells:
        marks[column] = max(marks[column], len(cell.mark), len(cell.below_mark))
    for column, cell in sorted(cells, key=lambda item: item[1].columns):
        span = slice(column, column + cell.columns)
        room = sum(widths[span]) + len(_GAP) * (cell.columns - 1)
        needed = max(len(_first(cell)), len(cell.below)) + marks[column]
        widths[span.stop - 1] += max(0, needed - room)

    def line(row: Row, second: bool) -> str:
        texts = []
        for column, cell in placed(row):
            text, mark = (cell.below, cell.below_mark) if second else (_first(cell), cell.mark)
            room = sum(widths[column : column + cell.columns]) + len(_GAP) * (cell.columns - 1)
            align = "^" if cell.columns > 1 else "<" if alignments[column] == "l" else ">"
            texts.append(f"{text + mark.ljust(marks[column]):{align}{room}}")
        return _GAP.join(texts)

    def lines(rows: Iterable[Row]) -> Iterator[str]:
        for row in rows:
            yield line(row, second=False)
            if any(cell.below for cell in row):
                yield line(row, second=True)

    yield from _wrapped(table.caption)
    yield from lines(table.head)
    if table.head:
        yield _GAP.join("-" * min(width, _WIDTH) for width in widths)
    yield from lines(table.body)
    if table.notes:
        yield ""
    for note in table.notes:
        yield from _wrapped(note)


def _first(cell: Cell) -> str:
    return f"{as_text(cell.math)} {cell.text}".strip() if cell.math else cell.text
