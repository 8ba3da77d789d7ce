"""Pipe series: bundled, from a data folder, or from a bare file of sizes."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from os import PathLike
from pathlib import Path

import numpy as np

from prontuario.engine.catalogue.index import Catalogue, in_use
from prontuario.engine.catalogue.tables import Table
from prontuario.engine.pipes.materials import Material, load_material
from prontuario.engine.pipes.series_file import read_series_file
from prontuario.engine.results import Result, with_warnings
from prontuario.schemas.errors import unknown_name
from prontuario.schemas.numbers import DecimalMark, size_key
from prontuario.schemas.tables import SeriesDescriptor
from prontuario.schemas.units import Values

_FILE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")


@dataclass(frozen=True)
class Pipe:
    """One size. ``size`` is a label and never a measure; diameters are in metres."""

    size: str
    outer_diameter: float
    inner_diameter: float


@dataclass(frozen=True, eq=False)
class Series(Result):
    """A range of pipes of one material."""

    descriptor: SeriesDescriptor
    table: Table
    material: Material | None

    @property
    def id(self) -> str:
        return self.descriptor.id

    @property
    def roughness(self) -> float | None:
        if self.descriptor.roughness is None and self.material:
            return self.material.roughness
        return self.descriptor.roughness

    @cached_property
    def pipes(self) -> tuple[Pipe, ...]:
        """Every size, by rising bore."""
        outer, wall, bore = map(self.table.si, ("outer_diameter", "wall", "inner_diameter"))
        bore = np.where(np.isnan(bore), (outer - 2 * wall).round(12), bore)
        pipes = map(Pipe, self.table.texts("size"), outer.tolist(), bore.tolist())
        return tuple(sorted(pipes, key=lambda pipe: (pipe.inner_diameter, pipe.outer_diameter)))

    @cached_property
    def columns(self) -> tuple[Pipe, ...]:
        """The columns of a table or the lines of a chart: sizes of one bore may share one."""
        columns: dict[str, Pipe] = {}
        for pipe in self.pipes:
            label = self._column_labels[pipe.size]
            columns.setdefault(label, replace(pipe, size=label))
        return tuple(columns.values())

    def column_of(self, size: str) -> int:
        """The place among `columns` of a size, or of a column's own label."""
        label = self.pipe(size).size
        return [pipe.size for pipe in self.columns].index(self._column_labels.get(label, label))

    def sharing(self, column: str) -> list[Pipe]:
        """The sizes that one of `columns` stands for."""
        return [pipe for pipe in self.pipes if self._column_labels[pipe.size] == column]

    @cached_property
    def _column_labels(self) -> dict[str, str]:
        sizes = self.table.texts("size")
        shared = self.table.texts("table_column") if "table_column" in self.table.cells else sizes
        return {size: label or size for size, label in zip(sizes, shared, strict=True)}

    def pipe(self, size: str) -> Pipe:
        """The size with this label, however it is spelled: 1¼" or 1 1/4, 20 x 2,9 or 20x2.9."""
        if pipe := self._by_label.get(size) or self._by_key.get(size_key(size)):
            return pipe
        raise unknown_name("names.size", size, [pipe.size for pipe in self.pipes], id=self.id)

    @cached_property
    def _by_label(self) -> dict[str, Pipe]:
        return {pipe.size: pipe for pipe in (*self.columns, *self.pipes)}

    @cached_property
    def _by_key(self) -> dict[str, Pipe]:
        return {size_key(label): pipe for label, pipe in self._by_label.items()}


SeriesGiven = Series | str | PathLike[str]


@with_warnings
def load_series(
    series: SeriesGiven, *, decimal: DecimalMark | None = None, catalogue: Catalogue | None = None
) -> Series:
    """A series by its id, or from a CSV or spreadsheet of sizes."""
    catalogue = in_use(catalogue)
    if isinstance(series, Series):
        return series
    if isinstance(series, str) and not _is_file(series):
        return _catalogued(series, catalogue)
    return _with_material(*read_series_file(Path(series), decimal, catalogue), catalogue)


@lru_cache(maxsize=256)
def _catalogued(id: str, catalogue: Catalogue) -> Series:
    descriptor = catalogue.entry(id, SeriesDescriptor, "series")
    return _with_material(descriptor, catalogue.table(id), catalogue)


def _with_material(descriptor: SeriesDescriptor, table: Table, catalogue: Catalogue) -> Series:
    material = load_material(descriptor.material, catalogue) if descriptor.material else None
    return Series(descriptor, table, material)


def load_series_beside(
    file: Path, name: str, catalogue: Catalogue, decimal: DecimalMark | None = None
) -> Series:
    """The series that a book or a circuit names: an id, or a path from that file's folder."""
    given = file.parent / name.replace("\\", "/") if _is_file(name) else name
    return load_series(given, decimal=decimal, catalogue=catalogue)


def bores_of(pipes: Iterable[Pipe]) -> Values:
    return np.array([pipe.inner_diameter for pipe in pipes])


def _is_file(name: str) -> bool:
    return name.lower().endswith(_FILE_SUFFIXES)
