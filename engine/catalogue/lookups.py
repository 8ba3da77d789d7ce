"""Looks values up in any table, with units, a trace, and a word on cells known to be wrong."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
from numpy.typing import NDArray

from prontuario.engine.arrays import shared_index
from prontuario.engine.auditing.findings import Finding
from prontuario.engine.catalogue.digits import significant
from prontuario.engine.catalogue.index import Catalogue, bundled
from prontuario.engine.catalogue.interpolation import Outside, Weights, interpolate
from prontuario.engine.catalogue.language import Language, Phrase
from prontuario.engine.catalogue.misprints import known_faults
from prontuario.engine.catalogue.places import cell_place
from prontuario.engine.catalogue.tables import Datum, Stamp, Table
from prontuario.engine.results import Tabular
from prontuario.schemas import units
from prontuario.schemas.declarations import LossBasis
from prontuario.schemas.errors import (
    ProntuarioError,
    RangeError,
    unknown_name,
    warn,
)
from prontuario.schemas.numbers import split_number
from prontuario.schemas.quantities import Given, to_si
from prontuario.schemas.tables import Column, ConstantsDescriptor, TableDescriptor
from prontuario.schemas.units import Unit, Values

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Lookup(Tabular):
    """What a look-up found. A missing number is NaN, and a missing word None."""

    weights: Weights
    keys: Mapping[str, NDArray[Any]]
    """In SI, each in the shape of the result."""
    column: str
    """The value column that `value` gives; ``found[name]`` gives another."""
    measures: Mapping[str, Unit]
    """The unit that each value column is given in."""
    outside: Outside
    catalogue: Catalogue
    index: pd.Index[Any] | None = None
    """That of the Series among the keys."""

    @property
    def table(self) -> Table:
        return self.weights.table

    @property
    def stamp(self) -> Stamp:
        return self.table.stamp

    @property
    def value(self) -> Any:
        """A number or a word, or an array of them."""
        return self[self.column]

    @property
    def unit(self) -> str:
        return str(self.measures[self.column])

    @property
    def si(self) -> Values:
        return self.measures[self.column].to_si(np.asarray(self.value, dtype=float))

    def __getitem__(self, name: str) -> Any:
        if name not in self.measures:
            raise unknown_name(f"value of {self.table.id} named", name, self.measures)
        if self.table.column(name).type == "text":
            return _plain(self.weights.texts(name))
        return _plain(self._converted(name, self.weights.numbers(name)))

    def __repr__(self) -> str:
        value = f"{self.value} {self.unit}".rstrip()
        return f"Lookup({self.table.id}: {self.column} = {value})"

    @property
    def doubts(self) -> list[Finding]:
        """The cells used that are known to be wrong."""
        return [finding for findings in self._faults.values() for finding in findings]

    @cached_property
    def recomputed(self) -> Any:
        """`value` with the audit's figures in place of the wrong cells; None if it has none."""
        corrected = {
            row: finding.computed
            for row, findings in self._faults.items()
            for finding in findings
            if finding.quantity == self.column and finding.computed is not None
        }
        if not corrected:
            return None
        return _plain(self._converted(self.column, self.weights.numbers(self.column, corrected)))

    def warnings(self, language: Language | None = None) -> list[str]:
        """A sentence for each cell used that is known to be wrong, or is missing."""
        return self._warnings(self.weights.rows(), language)

    def remarks(self, point: int = 0) -> list[Phrase]:
        """Where a point's keys lie off the cells that it uses, what was done."""
        keys = {name: key.flat[point] for name, key in self.keys.items()}
        try:
            interpolate(self.table, keys)
        except RangeError:
            return [Phrase(f"lookup.{self.outside}")]
        rows, remarks = list(self.weights.used(point)), []
        for key in self.table.descriptor.keys if rows else ():
            policy = "open_end" if key.open_end else key.lookup
            if policy in ("open_end", "band", "nearest"):
                low, high = (self.table.si(key.fields[end])[rows] for end in (0, -1))
                given = keys[key.name]
                off = given < low.min() or given > high.max()
                if off and not np.isclose(given, [*low, *high], rtol=1e-9, atol=0).any():
                    remarks.append(Phrase(f"lookup.{policy}", {"key": key.title or key.name}))
        return remarks

    def loss(self, point: int = 0) -> LossBasis | None:
        """What a point's loss coefficient refers to, if the table holds such coefficients."""
        descriptor, rows = self.table.descriptor, list(self.weights.used(point))
        if not (rows and isinstance(descriptor, TableDescriptor) and descriptor.loss):
            return None
        fitting = self.table.texts(descriptor.keys[0].fields[0])[rows[0]]
        section = descriptor.loss.velocity_of(fitting)
        return descriptor.loss.model_copy(update={"velocity": section, "exceptions": {}})

    def trace(self, point: int = 0) -> dict[str, Any]:
        """How one point, counted along the flattened result, was found."""
        table, english = self.table, Language("en", self.catalogue)
        used, loss = self.weights.used(point), self.loss(point)
        corrected = self.recomputed is not None and not self._faults.keys().isdisjoint(used)
        return {
            "table": table.id,
            "version": self.stamp.version,
            "hash": self.stamp.hash,
            "source": english.cite(table.descriptor.source),
            "column": self.column,
            "point": {heading: _plain(each[point]) for heading, each in self._points.items()},
            "cells": [
                {heading: cells[row] for heading, cells in self._cells.items()} | {"weight": weight}
                for row, weight in used.items()
            ],
            "loss": loss and loss.model_dump(exclude={"exceptions"}),
            "notes": [english.tell(remark) for remark in self.remarks(point)],
            "warnings": self._warnings(list(used), english),
            "recomputed": float(np.ravel(self.recomputed)[point]) if corrected else None,
        }

    def records(self) -> dict[str, Any]:
        """The keys and the values, a flat array under each heading."""
        return dict(self._points)

    def to_dict(self) -> dict[str, Any]:
        """What ``lookup --format json`` prints. An array has a list of traces."""
        traces = [self.trace(point) for point in range(np.size(self.value))]
        trace = traces if self.weights.shape else traces[0]
        return {"value": np.asarray(self.value).tolist(), "unit": self.unit, "trace": trace}

    def _converted(self, name: str, numbers: Values) -> Values:
        own, wanted = _own_measure(self.weights, name), self.measures[name]
        return numbers if own == wanted else wanted.from_si(own.to_si(numbers))

    def _warnings(self, rows: list[int], language: Language | None) -> list[str]:
        table, cells = self.table, self._cells[self.table.heading(self.column)]
        doubts = [finding for row in rows for finding in self._faults.get(row, ())]
        places = [_place(*cell_place(table, row)) for row in rows if cells[row] is None]
        if not doubts and not places:
            return []
        words = language or Language("en", self.catalogue)
        missing = [words.say("lookup.missing", table=table.id, place=place) for place in places]
        return [*(_doubt(finding, words) for finding in doubts), *missing]

    @cached_property
    def _cells(self) -> dict[str, Sequence[Datum]]:
        """The table's cells by heading, with printed ones read as numbers."""
        table = self.table
        return {
            table.heading(field): [number and number.value for number in table.printed(field)]
            if table.column(field).type == "printed"
            else cells
            for field, cells in table.cells.items()
            if table.heading(field) in table.records() or field in self.measures
        }

    @cached_property
    def _points(self) -> dict[str, Any]:
        keys = {
            key.measure.heading(key.name): _shown(key, self.keys[key.name].ravel())
            for key in self.table.descriptor.keys
        }
        return keys | {to.heading(name): np.ravel(self[name]) for name, to in self.measures.items()}

    @cached_property
    def _faults(self) -> dict[int, list[Finding]]:
        return known_faults(self.table, self.weights.rows(), self.catalogue)


def lookup(
    table: str,
    /,
    *,
    column: str | None = None,
    unit: str | None = None,
    outside: Outside = "refuse",
    catalogue: Catalogue | None = None,
    **keys: Given,
) -> Lookup:
    """Interpolate a table. Each key is text with a unit, a number in SI, or an array of either.

    The result's ``value`` is that of ``column``, by default the first, in ``unit``, by default the
    table's. A key outside the table is refused, unless ``outside`` is "clamp" or "extrapolate".
    A cell that is missing, or known to be wrong, gives a `ProntuarioWarning`.

    >>> round(lookup("antifreeze", material="steel", glycol="32%").value, 4)
    1.128
    """
    catalogue = catalogue or bundled()
    found = look_up(
        catalogue.table(table), keys, catalogue, column=column, unit=unit, outside=outside
    )
    warn(*found.warnings())
    return found


def look_up(
    table: Table,
    keys: Mapping[str, Given],
    catalogue: Catalogue,
    *,
    column: str | None = None,
    unit: str | None = None,
    outside: Outside = "refuse",
) -> Lookup:
    """As `lookup`, leaving the warnings to the caller."""
    if outside not in get_args(Outside):
        raise unknown_name("choice for outside", str(outside), get_args(Outside))
    index, given = shared_index(*keys.values()), _read_keys(table, keys)
    weights = interpolate(table, given, outside)
    constants = isinstance(table.descriptor, ConstantsDescriptor)
    names = ["value"] if constants else value_names(table)
    if not names:
        raise ProntuarioError(f"{table.id} holds no values. Add a column that is not a key.")
    column = names[0] if column is None else column
    if column not in names:
        raise unknown_name(f"value of {table.id} named", column, names)
    measures = {name: _own_measure(weights, name) for name in names}
    if unit is not None:
        wanted = units.unit(unit, measures[column].dimension)
        measures |= {n: wanted for n, own in measures.items() if own.dimension == wanted.dimension}
    spread = {name: np.broadcast_to(key, weights.shape) for name, key in given.items()}
    return Lookup(weights, spread, column, measures, outside, catalogue, index)


def value_names(table: Table) -> list[str]:
    """The value columns that hold anything."""
    values = table.descriptor.values
    return [each.name for each in values if any(c is not None for c in table.cells[each.name])]


def _read_keys(table: Table, keys: Mapping[str, Given]) -> dict[str, NDArray[Any]]:
    columns = {key.name: key for key in table.descriptor.keys}
    for name in keys:
        if name not in columns:
            raise unknown_name(f"key of {table.id} named", name, columns)
    return {name: _read_key(columns[name], given) for name, given in keys.items()}


def _read_key(key: Column, given: Given) -> NDArray[Any]:
    if key.type == "text":
        return np.asarray(given, dtype=None if isinstance(given, np.ndarray) else object)
    if not key.unit and isinstance(given, str) and all(split_number(given)):
        raise ProntuarioError(f"{key.name} is a plain number; got {given}. Leave out the unit.")
    return to_si(given, key.measure.dimension, key.name)


def _own_measure(weights: Weights, name: str) -> Unit:
    """A column's unit. In a table of constants each row has its own."""
    table = weights.table
    if not isinstance(table.descriptor, ConstantsDescriptor):
        return table.column(name).measure
    spellings = table.texts("unit")
    found = {units.unit(spellings[row]) for row in weights.rows()} or {units.unit("")}
    if len(found) > 1:
        raise ProntuarioError(f"{table.id}: these differ in unit. Look them up one at a time.")
    return found.pop()


def _doubt(finding: Finding, language: Language) -> str:
    computed = finding.computed
    said = language.say(
        "lookup.doubted" if computed is None else "lookup.wrong",
        table=finding.table,
        place=_place(finding.row, finding.column, finding.quantity),
        printed=finding.printed or "–",
        computed=language.number(computed or 0, finding.rounding),
    )
    return " ".join(filter(None, (said, *map(language.tell, (finding.detail, finding.note)))))


def _place(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def _shown(key: Column, given: NDArray[Any]) -> NDArray[Any]:
    """A key in the table's unit, without the dust of its trip through SI."""
    if key.type == "text":
        return given
    return np.array([significant(each, 14) for each in key.measure.from_si(given).tolist()])


def _plain(values: Any) -> Any:
    """An array, or the Python number or word that a single value is."""
    return values if np.ndim(values) else np.asarray(values).item()
