"""Opens a user's file, whatever its format."""

from __future__ import annotations

import io
import zipfile
from pathlib import Path

from prontuario.engine.reading.delimited import read_delimited
from prontuario.engine.reading.grid import Grid, cell_text, guarded, make_grid
from prontuario.schemas.errors import Fault, FileError, unknown_name
from prontuario.schemas.limits import SHEET_CELLS, UNPACKED_BYTES
from prontuario.schemas.text_file import decode, read_bytes

_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"


def read_grid(path: Path, *, sheet: str | None = None) -> Grid:
    """The cells of a CSV, TSV, XLSX, XLS, ODS or Parquet file. Its content tells the format."""
    content = read_bytes(path)
    if content.startswith((_ZIP, _OLD_EXCEL)):
        grid = guarded(path, "a workbook", lambda: _workbook(path, content, sheet))
    elif content.startswith(_PARQUET):
        grid = guarded(path, "Parquet", lambda: _parquet(path, content))
    else:
        grid = read_delimited(path, decode(content, path))
    if not any(any(row) for row in grid.rows):
        raise FileError(Fault(path, "the file is empty. Check that the table was saved in it."))
    return grid


def _workbook(path: Path, content: bytes, sheet: str | None) -> Grid:
    from python_calamine import CalamineWorkbook

    if content.startswith(_ZIP):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            UNPACKED_BYTES.check(sum(part.file_size for part in archive.infolist()), path)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    if sheet is not None and sheet not in workbook.sheet_names:
        raise FileError(Fault(path, str(unknown_name("sheet", sheet, workbook.sheet_names))))
    for name in [sheet] if sheet else workbook.sheet_names:
        cells = workbook.get_sheet_by_name(name)
        if cells.end:
            SHEET_CELLS.check((cells.end[0] + 1) * (cells.end[1] + 1), path)
            rows = cells.to_python(skip_empty_area=False)
            return make_grid(path, [[cell_text(value) for value in row] for row in rows])
    return make_grid(path, [])


def _parquet(path: Path, content: bytes) -> Grid:
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
    SHEET_CELLS.check(file.metadata.num_rows * file.metadata.num_columns, path)
    table = file.read()
    columns = [[cell_text(value) for value in column.to_pylist()] for column in table.columns]
    return make_grid(path, [table.column_names, *zip(*columns, strict=True)])
