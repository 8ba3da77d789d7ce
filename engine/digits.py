"""Writes a table's numbers with the decimals of their source."""

from __future__ import annotations

from decimal import Decimal

from prontuario.engine.tables import Table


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
    return [text and f"{Decimal(text):.{max(least, places(text))}f}" for text in texts]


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
