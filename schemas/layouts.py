"""A layout file: what the headings of a user's pressure-drop table do not say."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field, PositiveInt, StringConstraints

from prontuario.schemas.base import StoredFile
from prontuario.schemas.numbers import DecimalMark
from prontuario.schemas.quantities import Length

ColumnLetters = Annotated[str, StringConstraints(pattern=r"^[A-Za-z]{1,3}$")]


class Layout(StoredFile):
    """Every key is optional, and replaces what the audit would infer."""

    sheet: str | None = None
    page: PositiveInt | None = None
    decimal: DecimalMark | None = None
    first_line: PositiveInt = Field(1, description="Lines before it are not read.")
    last_line: PositiveInt | None = Field(None, description="Lines after it are not read.")
    rows: Literal["flow", "gradient"] | None = Field(
        None, description="In a long table, the quantity that the other was computed from."
    )
    columns: dict[ColumnLetters, str] = Field(
        {}, description='Headings by column, such as A = "flow [l/h]"; "" leaves a column out.'
    )
    cells: tuple[str, ...] = Field(
        (), description='What stands under each size, such as ["flow [l/h]", "velocity [m/s]"].'
    )
    inner_diameters: dict[str, Annotated[Length, Field(gt=0)]] = Field(
        {}, description="Bores by the label of their size."
    )
