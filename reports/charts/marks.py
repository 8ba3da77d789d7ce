"""Duties that a user marks on a chart."""

from __future__ import annotations

from collections.abc import Sequence

from prontuario.engine.language import Language
from prontuario.schemas.errors import ProntuarioError
from prontuario.schemas.limits import Limit
from prontuario.schemas.quantities import Quantity, one_value, parse_quantity
from prontuario.schemas.rounding import Rounding
from prontuario.schemas.units import Unit

Marks = Sequence[str | float] | str | float
"""Text with a unit, or numbers in SI."""

CHART_LINES = Limit(100, "lines on one chart", "Split them over several charts.")
READING = Rounding(decimals=6, significant=3)
"""As finely as a chart is read."""


def read_marks(marks: Marks, measure: Unit, *dimensions: str) -> list[Quantity]:
    """Each mark once, in the unit in which it was written; a bare number in ``measure``."""
    given = [marks] if isinstance(marks, str | float | int) else list(marks)
    CHART_LINES.check(len(given), "--mark")
    quantities = []
    for mark in given:
        if isinstance(mark, str):
            quantity = parse_quantity(mark, measure.dimension, *dimensions)
        else:
            quantity = Quantity(
                measure.from_si(one_value(mark, measure.dimension, "mark")), measure
            )
        if quantity.value <= 0:
            raise ProntuarioError(f'A mark must be above zero; got "{mark}".')
        quantities.append(quantity)
    return list(dict.fromkeys(quantities))


def mark_words(mark: Quantity, language: Language) -> str:
    return f"{language.number(float(f'{mark.value:.6g}'))} {language.unit(mark.unit)}"
