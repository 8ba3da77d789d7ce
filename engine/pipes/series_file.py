"""A pipe series that is just a CSV or a spreadsheet of sizes, with no descriptor.

Its name, roughness and material stand on lines above the headings, or in columns of their own.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from prontuario.engine.catalogue.index import Catalogue
from prontuario.engine.catalogue.loading import build_table, heading_faults, wanted_columns
from prontuario.engine.catalogue.tables import Table
from prontuario.engine.pipes.materials import WALL_PARAMETERS
from prontuario.engine.reading.files import read_grid
from prontuario.engine.reading.grid import Grid, make_grid
from prontuario.engine.reading.headings import Wanted, match_heading
from prontuario.engine.reading.near_misses import near_miss
from prontuario.engine.reading.records import Found, HeadedRows, find_records, read_value
from prontuario.schemas.base import Source
from prontuario.schemas.errors import Fault, FileError, ProntuarioError
from prontuario.schemas.messages import Message, Option, term
from prontuario.schemas.numbers import DecimalMark, readings, split_number
from prontuario.schemas.tables import SeriesDescriptor
from prontuario.schemas.units import Unit, find_unit, unit
from prontuario.schemas.warnings import warn

_LENGTHS = ("outer_diameter", "wall", "inner_diameter")
_NAMES = ("name", "title", "nome", "titolo", "Bezeichnung")

_Stated = tuple[int, str, Unit | None]
"""The row on which a fact is stated, its text, and the unit that its heading gives."""


def read_series_file(
    path: Path, decimal: DecimalMark | None, catalogue: Catalogue
) -> tuple[SeriesDescriptor, Table]:
    synonyms = catalogue.synonyms
    facts = [
        Wanted("series", (), (*synonyms.get("series", ()), *_NAMES)),
        Wanted("roughness", ("length",), synonyms.get("roughness", ())),
        Wanted("material", (), synonyms.get("material", ())),
    ]
    descriptor = SeriesDescriptor.model_construct(
        id=re.sub(r"[^A-Za-z0-9]+", "-", path.stem).strip("-") or "series",
        kind="series",
        version="0",
        title={"en": path.stem},
        source=Source(work=path.name),
    )
    records = find_records(read_grid(path), [*wanted_columns(descriptor, synonyms), *facts])
    records = _labelled(_checked(records, descriptor))
    grid = records.grid
    lengths = [records.columns[name].index for name in _LENGTHS if name in records.columns]
    mark = grid.decimal_mark(((row, index) for row in records.rows for index in lengths), decimal)
    stated = _stated_facts(records, facts)
    update: dict[str, object] = {}
    if "series" in stated:
        update["title"] = {"en": stated["series"][1]}
    if "roughness" in stated:
        update["roughness"] = _roughness(grid, stated["roughness"], mark)
    unread = list(_unread(records, [each for each in facts if each.name not in stated], catalogue))
    if "material" in stated:
        row, text, _ = stated["material"]
        known = catalogue.table("materials").texts("material")
        if (name := text.casefold().replace(" ", "-")) in known:
            update["material"] = name
        elif "roughness" not in stated:
            message = Message("pipes.unknown_material", text=text, known=list(known))
            unread.append(grid.fault(message, row))
    warn(*(fault.placed for fault in unread))
    descriptor = descriptor.model_copy(update=update)
    return descriptor, build_table(descriptor, records, mark)


def _checked(records: HeadedRows, descriptor: SeriesDescriptor) -> HeadedRows:
    """Refuse a file that lacks a needed column, or a length whose unit is not stated."""
    grid, columns = records.grid, records.columns
    if "outer_diameter" not in columns or not {"wall", "inner_diameter"} & columns.keys():
        message = Message("pipes.columns_needed")
        raise FileError(grid.fault(message, records.heading_row))
    for found in (columns[name] for name in _LENGTHS if name in columns):
        cells = (grid.rows[row][found.index] for row in records.rows)
        if found.unit is None and any(split_number(cell)[0] == cell != "" for cell in cells):
            message = Message("pipes.no_unit", heading=found.heading)
            raise FileError(grid.fault(message, records.heading_row, found.heading))
    if not records.rows:
        raise FileError(*heading_faults(descriptor, records))
    return records


def _labelled(records: HeadedRows) -> HeadedRows:
    """Give sizes without a label that of their outer diameter and wall, such as 20x2.9."""
    if "size" in records.columns:
        return records
    grid = records.grid
    parts = [records.columns[name].index for name in _LENGTHS[:2] if name in records.columns]
    rows = [
        [*row, "x".join(filter(None, (split_number(row[i])[0].replace(",", ".") for i in parts)))]
        for row in grid.rows
    ]
    columns = {**records.columns, "size": Found(len(rows[0]) - 1, "size", None)}
    return replace(records, grid=make_grid(grid.path, rows, grid.lines), columns=columns)


def _stated_facts(records: HeadedRows, facts: list[Wanted]) -> Mapping[str, _Stated]:
    stated: dict[str, _Stated] = {}
    for name, each in _statements(records, facts):
        if stated.setdefault(name, each)[1] != each[1]:
            message = Message(
                "pipes.two_series", name=term(name), here=each[1], above=stated[name][1]
            )
            raise FileError(records.grid.fault(message, each[0]))
    return stated


def _lines_around(records: HeadedRows) -> Iterator[tuple[int, list[str]]]:
    """The filled cells of each line outside the table. One of the form "name: value" is cut."""
    data = {records.heading_row, *records.rows}
    for row, cells in enumerate(records.grid.rows):
        filled = [cell for cell in cells if cell]
        if filled and row not in data:
            lone = re.split(r"\s*[:=]\s*", filled[0].lstrip("# "), maxsplit=1)
            yield row, filled if len(filled) > 1 else lone


def _statements(records: HeadedRows, facts: list[Wanted]) -> Iterator[tuple[str, _Stated]]:
    for row, cells in _lines_around(records):
        for index, cell in enumerate(cells):
            # The value follows its name, or comes before it if the name ends the line.
            beside = cells[index + 1 :] or cells[:index][-1:]
            if beside and (match := match_heading(cell, facts)):
                stated = match[1] or (find_unit(beside[1], "length") if beside[1:] else None)
                yield match[0].name, (row, beside[0], stated)
    for fact in facts:
        if found := records.columns.get(fact.name):
            texts = ((row, records.grid.rows[row][found.index]) for row in records.rows)
            yield from ((fact.name, (row, text, found.unit)) for row, text in texts if text)


def _unread(records: HeadedRows, absent: list[Wanted], catalogue: Catalogue) -> Iterator[Fault]:
    """Lines and columns that seem to describe the pipe's wall, and are not read."""
    grid, synonyms = records.grid, catalogue.synonyms
    walls = [each for each in absent if each.name != "series"]
    walls += [
        Wanted(name, (), synonyms.get(name, ())) for name in WALL_PARAMETERS if name != "roughness"
    ]
    headings = [
        (records.heading_row, grid.rows[records.heading_row][i]) for i in records.other_columns
    ]
    for row, words in [*headings, *((row, cells[0]) for row, cells in _lines_around(records))]:
        if name := near_miss(words, walls, catalogue.hints):
            own = name in ("roughness", "material")
            values = {"words": words, "quantity": term(name), "name": name, "option": Option(name)}
            yield grid.fault(
                Message("pipes.unread" if own else "pipes.unread_option", **values), row
            )


def _roughness(grid: Grid, stated: _Stated, mark: DecimalMark) -> float:
    row, text, measure = stated
    number, spelling = split_number(text)
    marks = readings(number)
    try:
        if measure is None and not spelling:
            raise ProntuarioError("pipes.roughness_unit", text=text)
        mark = mark if mark in marks else next(iter(marks), mark)
        value = read_value(text, mark, measure or unit("mm"), unit("m"))
        if value is None or value < 0:
            raise ProntuarioError("pipes.no_roughness", text=text)
    except ProntuarioError as error:
        raise FileError(grid.fault(error.message, row, "roughness")) from None
    return value
