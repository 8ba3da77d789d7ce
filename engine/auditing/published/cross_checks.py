"""Compares a column of a reference table with another column, table or source."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from prontuario.engine.auditing.published.suspects import Suspect
from prontuario.engine.auditing.verdicts import Verdict, verdict
from prontuario.engine.catalogue.digits import last_digits
from prontuario.engine.catalogue.interpolation import interpolate
from prontuario.engine.catalogue.places import key_text
from prontuario.engine.catalogue.tables import Table
from prontuario.schemas.declarations import CrossCheck
from prontuario.schemas.errors import ProntuarioError, RangeError
from prontuario.schemas.messages import Message
from prontuario.schemas.numbers import Number
from prontuario.schemas.tables import Column

DISAGREEMENT = "disagreement"
SWAPPED_HEADINGS = "swapped headings"
REVERSED_ORDER = "reversed order"

_CLEARLY = 2
"""Sources differ widely on fittings, so a ranking counts only beyond this ratio, in both."""


@dataclass(frozen=True)
class CheckResult:
    suspects: list[Suspect]
    verdicts: dict[int, Verdict]
    """By row. A comparison of order gives none."""


def run_check(table: Table, other: Table, check: CrossCheck) -> CheckResult:
    """Run one check. A check that cannot run is refused, and never blamed on the data."""
    column, against = table.column(check.column), other.column(check.against or check.column)
    if against.type == "text" or against.lookup:
        raise ProntuarioError("checks.not_numeric", name=against.name, id=other.id)
    theirs = _looked_up(table, other, against, check)
    if check.compare == "order":
        return CheckResult(list(_misranked(table, column, other, theirs)), {})
    if against.measure.dimension != column.measure.dimension:
        raise ProntuarioError("checks.other_quantity", name=against.name, id=other.id)
    expected = {row: column.measure.from_si(value) for row, value in theirs.items()}
    values, digits = table.numbers(column.name), last_digits(table, column.name)
    verdicts = {
        row: verdict(Number(values[row], digits[row]), value, check.tolerance * abs(value))
        for row, value in expected.items()
    }
    detail = Message("checks.other", table=other.id, column=against.title or against.name)
    differing = [row for row, result in verdicts.items() if result == "differs"]
    return CheckResult([Suspect(r, expected[r], DISAGREEMENT, detail) for r in differing], verdicts)


def _looked_up(table: Table, other: Table, against: Column, check: CrossCheck) -> dict[int, float]:
    """The other column, in SI, at each filled row that the other table covers."""
    theirs = {key.name: (key.type, key.measure.dimension) for key in other.descriptor.keys}
    keys = {
        key.name: _key_values(table, key, check)
        for key in table.descriptor.keys
        if theirs.get(key.name) == (key.type, key.measure.dimension)
    }
    rows, found = np.flatnonzero(~np.isnan(table.numbers(check.column))), {}
    while len(rows):
        try:
            weights = interpolate(other, {name: key[rows] for name, key in keys.items()})
        except RangeError as error:
            rows = rows[~error.rejected]
        else:
            pairs = zip(rows.tolist(), weights.si(against.name).tolist(), strict=True)
            found = {row: value for row, value in pairs if not math.isnan(value)}
            break
    if not found:
        raise ProntuarioError("checks.no_common_row", other=other.id, id=table.id)
    return found


def _key_values(table: Table, key: Column, check: CrossCheck) -> NDArray[Any]:
    """Each row's key in SI. A band stands at its closed end or, if that is open, well inside."""
    if key.type == "text":
        return np.array([check.same.get(label, label) for label in table.texts(key.name)])
    if key.lookup != "band":
        return table.si(key.name)
    low, high = map(table.numbers, key.fields)
    end, inside = (low, high - 1) if key.closed == "lower" else (high, low + 1)
    return key.measure.to_si(np.where(np.isnan(end), inside, end))


def _misranked(
    table: Table, column: Column, other: Table, theirs: dict[int, float]
) -> Iterator[Suspect]:
    """The cells that the other table ranks the other way round, among a text key's labels."""
    keys = table.descriptor.keys
    named = next((key for key in keys if key.type == "text"), None)
    if named is None:
        raise ProntuarioError("checks.order_needs_text")
    labels, ours = table.texts(named.name), table.numbers(column.name).tolist()
    groups: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for row in theirs:
        groups[tuple(key_text(table, key, row) for key in keys if key is not named)].append(row)
    rivals: dict[int, list[int]] = defaultdict(list)
    for rows in groups.values():
        for pair in combinations(rows, 2):
            small, large = sorted(pair, key=ours.__getitem__)
            if ours[large] > _CLEARLY * ours[small] and theirs[small] > _CLEARLY * theirs[large]:
                rivals[small].append(large)
                rivals[large].append(small)
    times = Counter((labels[row], labels[rival]) for row in rivals for rival in rivals[row])
    for row, (rival, *more) in rivals.items():
        if all(len(rivals[each]) <= len(rivals[row]) for each in (rival, *more)):
            label = named.labels.get(labels[rival], labels[rival])
            detail = Message("checks.ranked", table=other.id, label=label)
            if not more and times[labels[row], labels[rival]] == len(groups) > 1:
                yield Suspect(row, ours[rival], SWAPPED_HEADINGS, detail)
            else:
                yield Suspect(row, None, REVERSED_ORDER, detail)
