"""The digits of numbers: the decimals of a table's source, and significant figures."""

from __future__ import annotations

from decimal import Decimal
from functools import cache, lru_cache

from prontuario.engine.catalogue.tables import Table
from prontuario.schemas.rounding import Rounding

_MOST_DECIMALS = 15


@cache
def decimal_rounding(decimals: int) -> Rounding:
    """To so many decimals, or to the most that a `Rounding` takes."""
    return Rounding(decimals=min(decimals, _MOST_DECIMALS))


def significant(value: float, figures: int) -> float:
    """A number cut to so many figures. With 12 or more, it loses only the dust of arithmetic.

    >>> significant(1234.5, 3), significant(0.1 + 0.2, 12)
    (1230.0, 0.3)
    """
    return float(f"{value:.{figures}g}")


def written(table: Table, field: str) -> list[str]:
    """A field's cells as text, empty where missing. Printed cells and words stay as they are.

    Numbers get a decimal point, and trailing zeros up to the column's ``decimals``.
    """
    column, texts = table.column(field), table.texts(field)
    if column.type != "number":
        return texts
    least = column.decimals
    if least is None:
        numbers = {text for each in column.fields for text in table.texts(each) if text}
        least = max(map(places, numbers - set(column.labels)), default=0)
    padded = {text: text and f"{Decimal(text):.{max(least, places(text))}f}" for text in {*texts}}
    return [padded[text] for text in texts]


@lru_cache(maxsize=4096)
def places(number: str) -> int:
    """How many decimals a number is written with.

    >>> places("1.30"), places("1.3e-06"), places("1e+20")
    (2, 7, 0)
    """
    return max(0, -int(Decimal(number).as_tuple().exponent))


def last_digits(table: Table, field: str) -> list[float]:
    """The worth of each cell's last digit, in the column's unit; 0 where it is missing."""
    if table.column(field).type == "printed":
        return [number.step if number else 0.0 for number in table.printed(field)]
    return [10.0 ** -places(text) if text else 0.0 for text in written(table, field)]
