"""Opens a user's file, whatever its format."""

from __future__ import annotations

import io
from pathlib import Path

from prontuario.engine.reading.delimited import read_delimited
from prontuario.engine.reading.grid import Grid, cell_text, guarded, make_grid
from prontuario.engine.reading.pdf_text import read_pdf
from prontuario.engine.reading.workbooks import WORKBOOK_STARTS, read_workbook
from prontuario.schemas.errors import Fault, FileError
from prontuario.schemas.limits import SHEET_CELLS, UNPACKED_BYTES
from prontuario.schemas.messages import Message
from prontuario.schemas.text_file import decode, read_bytes

_PARQUET, _PDF = b"PAR1", b"%PDF-"
_IMAGES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"GIF8")


def read_grid(path: Path, *, sheet: str | None = None, page: int | None = None) -> Grid:
    """The cells of a CSV, TSV, XLSX, XLS, ODS, Parquet or PDF file. Content tells the format."""
    content = read_bytes(path)
    if content.startswith(_IMAGES):
        raise FileError(Fault(path, Message("files.picture")))
    if sheet is not None and not content.startswith(WORKBOOK_STARTS):
        raise FileError(Fault(path, Message("files.no_sheets")))
    if page is not None and not content.startswith(_PDF):
        raise FileError(Fault(path, Message("files.no_pages")))
    if content.startswith(WORKBOOK_STARTS):
        grid = guarded(path, "workbook", lambda: read_workbook(path, content, sheet))
    elif content.startswith(_PDF):
        grid = guarded(path, "pdf", lambda: read_pdf(path, content, page))
    elif content.startswith(_PARQUET):
        grid = guarded(path, "parquet", lambda: _parquet(path, content))
    else:
        grid = read_delimited(path, decode(content, path))
    if not any(any(row) for row in grid.rows):
        raise FileError(Fault(path, Message("files.empty")))
    return grid


def _parquet(path: Path, content: bytes) -> Grid:
    import pyarrow
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
    facts = file.metadata
    SHEET_CELLS.check(facts.num_rows * facts.num_columns, path)
    groups = map(facts.row_group, range(facts.num_row_groups))
    UNPACKED_BYTES.check(sum(group.total_byte_size for group in groups), path)
    table = file.read()
    columns = []
    for column in table.columns:
        if column.type == pyarrow.float32():  # widened as it is, 0.3 would be 0.30000001192
            column = column.cast(pyarrow.string()).cast(pyarrow.float64())
        columns.append([cell_text(value) for value in column.to_pylist()])
    return make_grid(path, [table.column_names, *zip(*columns, strict=True)])
