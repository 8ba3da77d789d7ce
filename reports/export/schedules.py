"""Computes a schedule from one file into another, in bounded memory."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import pyarrow
import pyarrow.compute
import pyarrow.parquet

from prontuario.engine.catalogue.index import Catalogue, in_use
from prontuario.engine.catalogue.language import Language, LanguageGiven
from prontuario.engine.catalogue.tables import Stamp
from prontuario.engine.outputs import atomic_output, writer_for
from prontuario.engine.reading.delimited import FORMULA_STARTS
from prontuario.engine.results import Result, with_warnings
from prontuario.engine.schedules.cells import Cells, holds_numbers, holds_text
from prontuario.engine.schedules.columns import QUANTITIES, wanted_columns
from prontuario.engine.schedules.schedule import Options, Schedule
from prontuario.engine.schedules.sources import Source, open_schedule
from prontuario.reports.render.records import csv_text, inert, json_text, xlsx_bytes
from prontuario.schemas.limits import SHEET_CELLS, Limit
from prontuario.schemas.numbers import DecimalMark, StoredNumber, parse_number

_SHEET_ROWS = Limit(1_048_575, "limits.sheet_rows")
_EXACT_IN_A_SHEET = 10**15
_FLUSH_SECONDS = 0.25
_WAITING_BLOCKS = 3
_DICTIONARY_BYTES = 32_768

Columns = dict[str, Cells]


@dataclass(frozen=True)
class ScheduleSummary(Result):
    rows: int
    bad_rows: int
    first_problems: Sequence[tuple[int, str]]
    """Each with its row, counted from 1 under the headings."""
    columns: Mapping[str, str]
    """The heading that was read for each quantity."""
    other_columns: Sequence[str]
    """The headings of the columns that were only carried over."""
    conditions: Sequence[dict[str, Any]]
    """What made the results, for each series, method and fluid."""


@with_warnings
def save_schedule(
    source: str | PathLike[str],
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    language: LanguageGiven = "en",
    catalogue: Catalogue | None = None,
    **options: Unpack[Options],
) -> ScheduleSummary:
    """`compute_schedule` from a CSV, workbook or Parquet file to CSV, XLSX or Parquet.

    ``language`` is that of the column ``problem``. Headings and numbers are the same in any.
    """
    catalogue, path = in_use(catalogue), Path(path)
    words = Language.of(language, catalogue)
    writers = {".csv": _write_csv, ".parquet": _write_parquet, ".xlsx": _write_xlsx}
    write = writer_for(path, writers)
    opened = open_schedule(Path(source), wanted_columns(catalogue), sheet)
    schedule = Schedule(Path(source), opened.headings, decimal, catalogue, options)
    own = dict(
        zip(_distinct([opened.headings[i] for i in schedule.kept]), schedule.kept, strict=True)
    )

    def computed() -> Iterator[Columns]:
        for block, share in opened.blocks:
            yield {name: block.columns[i] for name, i in own.items()} | schedule.compute(
                block, words
            )
            progress(round(share * 1000), 1000)

    with atomic_output(path, schedule.inputs) as draft, _flushed_meanwhile(draft):
        write(draft, computed(), schedule, opened)
    read = {name: found.heading for name, found in schedule.columns.items()}
    unread = [name for name in own if name not in read.values()]
    schedule.warn_of_idle_columns()
    return ScheduleSummary(
        schedule.rows,
        schedule.bad_rows,
        schedule.first_problems,
        read,
        unread,
        schedule.conditions(),
    )


def conditions_text(conditions: dict[str, Any]) -> str:
    """One of a summary's conditions, on a line."""
    data = ", ".join(str(Stamp(**stamp)) for stamp in conditions["data"])
    named = {**conditions, "data": data}
    shown = {k: v for k, v in named.items() if v is not None and v is not False}
    return "; ".join(f"{name}: {value}" for name, value in shown.items())


def _distinct(headings: Sequence[str]) -> list[str]:
    """An empty or repeated heading gets its column's number."""
    names: dict[str, None] = {}
    for number, name in enumerate(headings, start=1):
        while not name or name in names:
            name = f"{name or 'column'}_{number}"
        names[name] = None
    return list(names)


@contextmanager
def _flushed_meanwhile(path: Path) -> Iterator[None]:
    """Sends a growing file to the disk as it grows, which spares a long wait at its end."""
    done = threading.Event()

    def flush() -> None:
        while not done.wait(_FLUSH_SECONDS):
            with path.open("ab") as file:
                os.fsync(file.fileno())

    with ThreadPoolExecutor(1) as thread:
        flushing = thread.submit(flush)
        try:
            yield
        finally:
            done.set()
        flushing.result()


def _overlapped(write: Callable[[Columns], object], blocks: Iterable[Columns]) -> None:
    """Write each block while the next is being computed."""
    with ThreadPoolExecutor(1) as thread:
        pending: deque[Future[object]] = deque()
        for block in blocks:
            pending.append(thread.submit(write, block))
            if len(pending) > _WAITING_BLOCKS:
                pending.popleft().result()
        for each in pending:
            each.result()


def _write_parquet(
    path: Path, blocks: Iterator[Columns], schedule: Schedule, source: Source
) -> None:
    def table(block: Columns) -> Any:
        return pyarrow.table({name: _typed(cells) for name, cells in block.items()})

    first = next(blocks)
    schema = table(first).schema.with_metadata(source.metadata)
    # A dictionary is slow on numbers that hardly repeat: try none on results, and give up early.
    repeating = [*schema.names[: len(schedule.kept)], "regime", "problem"]
    with pyarrow.parquet.ParquetWriter(
        path, schema, use_dictionary=repeating, dictionary_pagesize_limit=_DICTIONARY_BYTES
    ) as writer:
        _overlapped(lambda block: writer.write_table(table(block)), chain([first], blocks))
        writer.add_key_value_metadata({"prontuario": json_text(schedule.conditions())})


def _typed(cells: Cells) -> Any:
    """A spreadsheet's column is one of numbers if it holds nothing else."""
    if not isinstance(cells, list):
        return cells
    if all(isinstance(cell, StoredNumber) for cell in cells if cell):
        return pyarrow.array([float(cell) if cell else None for cell in cells], pyarrow.float64())
    return pyarrow.array([cell or None for cell in cells], pyarrow.string())


def _write_csv(path: Path, blocks: Iterator[Columns], schedule: Schedule, source: Source) -> None:
    def write(block: Columns) -> None:
        join = pyarrow.compute.binary_join_element_wise
        lines = join(*map(_csv_cells, block.values()), ",", null_handling="replace")
        file.write("".join(join(lines, "", "\n").to_pylist()).encode())

    first = next(blocks)
    with path.open("wb") as file:
        file.write(csv_text(dict.fromkeys(first, ())).encode())
        _overlapped(write, chain([first], blocks))


def _csv_cells(cells: Cells) -> Any:
    """As `csv_text` writes them, a column at a time. Arrow's own writer would quote all text."""
    compute = pyarrow.compute
    if holds_numbers(cells):
        return compute.if_else(compute.is_null(cells, nan_is_null=True), None, cells).cast("string")
    if not holds_text(cells):
        values = cells if isinstance(cells, list) else cells.to_pylist()
        cells = pyarrow.array([None if each is None else str(each) for each in values], "string")
    cells = cells.cast("string")
    starts = "".join(f"\\x{ord(char):02x}" for char in FORMULA_STARTS)
    special = compute.match_substring_regex(cells, f'^[{starts}]|[",\r\n]').fill_null(False)
    if not special.true_count:
        return cells
    written = [_quoted(inert(text)) for text in cells.filter(special).to_pylist()]
    return compute.replace_with_mask(cells, special, pyarrow.array(written))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if {*'",\r\n'} & {*text} else text


def _write_xlsx(path: Path, blocks: Iterator[Columns], schedule: Schedule, source: Source) -> None:
    numeric = {schedule.columns[name].heading for name in QUANTITIES if name in schedule.columns}
    records: dict[str, list[Any]] = {}
    for block in blocks:
        _SHEET_ROWS.check(schedule.rows, schedule.path)
        SHEET_CELLS.check(schedule.rows * len(block), schedule.path)
        for name, cells in block.items():
            decimal = (schedule.decimal or ".") if name in numeric else None
            values = cells if isinstance(cells, list) else cells.to_pylist()
            records.setdefault(name, []).extend(_sheet_value(each, decimal) for each in values)
    made = {"conditions": list(map(conditions_text, schedule.conditions()))}
    path.write_bytes(xlsx_bytes({"schedule": records, "conditions": made}))


def _sheet_value(value: Any, decimal: DecimalMark | None) -> Any:
    """Text stays text, unless it is in a column of quantities, whose mark is ``decimal``."""
    if isinstance(value, StoredNumber):
        return float(value)
    if isinstance(value, str):
        number = decimal and parse_number(value, decimal)
        return number.value if number else value
    exact = isinstance(value, int) and abs(value) < _EXACT_IN_A_SHEET
    return value if value is None or exact or isinstance(value, float) else str(value)
