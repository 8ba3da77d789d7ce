"""XLSX, XLS and ODS workbooks."""

from __future__ import annotations

import io
import re
from dataclasses import replace
from pathlib import Path

from prontuario.engine.reading.grid import Grid, cell_text, column_index, make_grid
from prontuario.schemas.errors import Fault, FileError, unknown_name
from prontuario.schemas.limits import SHEET_CELLS, UNPACKED_BYTES

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
WORKBOOK_STARTS = (_ZIP, _OLD_EXCEL)


def read_workbook(path: Path, content: bytes, sheet: str | None) -> Grid:
    """The sheet of this name, or else the first visible one that holds anything."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    if content.startswith(_ZIP):
        _check_size(path, content)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = workbook.sheets_metadata
    names = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    if sheet is not None:
        names = [each.name for each in sheets if each.name.casefold() == sheet.casefold()]
        if not names:
            raise FileError(
                Fault(path, unknown_name("names.sheet", sheet, workbook.sheet_names).message)
            )
    for name in names:
        cells = workbook.get_sheet_by_name(name)
        if cells.end:
            SHEET_CELLS.check((cells.end[0] + 1) * (cells.end[1] + 1), path)
            rows = cells.to_python(skip_empty_area=False)
            grid = make_grid(path, [[cell_text(value) for value in row] for row in rows])
            return replace(grid, sheet=name)
    return make_grid(path, [])


def _check_size(path: Path, content: bytes) -> None:
    """A few bytes can place a cell far away, and the reader would allocate all between."""
    import zipfile

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        UNPACKED_BYTES.check(sum(part.file_size for part in archive.infolist()), path)
        for part in archive.infolist():
            if part.filename == "content.xml":
                SHEET_CELLS.check(_ods_cells(archive.read(part)), path)
            elif part.filename.endswith(".xml"):
                SHEET_CELLS.check(_xlsx_cells(archive.read(part)), path)


def _xlsx_cells(xml: bytes) -> int:
    """The area from A1 to the farthest cells that are not empty."""
    rows = columns = 0
    letters = set()
    for cell in re.finditer(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""", xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    for each in letters:
        columns = max(columns, column_index(each.decode()) + 1)
    return rows * columns


def _ods_cells(xml: bytes) -> int:
    """As `_xlsx_cells`, over all sheets, where a row or a cell may say how often it repeats."""
    total = row = column = rows = columns = 0
    tags = rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)>"
    for tag in re.finditer(tags, xml):
        repeated = re.search(rb"""-repeated=["'](\d+)""", tag[2])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"table":
            total, row, rows, columns = total + rows * columns, 0, 0, 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in tag[2]:
                rows, columns = row, max(columns, column)
    return total + rows * columns
