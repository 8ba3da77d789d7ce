"""Errata acknowledge the audit's findings. They never feed a computation."""

from typing import Literal

from pydantic import Field

from prontuario.schemas.base import Entry, Model, Text


class Erratum(Model):
    """One known finding. It holds only while the source still reads ``printed`` there."""

    table: str
    row: str
    column: str
    quantity: str
    printed: str
    note: Text | None = None


class Errata(Entry):
    kind: Literal["errata"]
    known: tuple[Erratum, ...] = Field(())
