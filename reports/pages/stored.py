"""Lays out any table of the catalogue as it is stored."""

from __future__ import annotations

from collections.abc import Sequence

from prontuario.engine.auditing.findings import Finding
from prontuario.engine.catalogue.language import Language
from prontuario.engine.catalogue.tables import Table
from prontuario.engine.generation.recipes import DerivedTable
from prontuario.engine.pipes.series import Series, load_series
from prontuario.reports.model.document import Block, Heading
from prontuario.reports.pages.derived import dimension_blocks, recipe_blocks
from prontuario.reports.pages.pressure_drop import dimensions_block
from prontuario.reports.pages.published import published_page_block
from prontuario.reports.pages.reference import table_blocks
from prontuario.schemas.base import Entry
from prontuario.schemas.pressure_drop import UnitSystem
from prontuario.schemas.quantities import DEFAULT_UNITS
from prontuario.schemas.tables import PageDescriptor, SeriesDescriptor


def stored_table_blocks(
    table: Table, language: Language, findings: Sequence[Finding] = ()
) -> list[Block]:
    """A heading, then the table with the cells of ``findings`` marked."""
    catalogue, title = language.catalogue, Heading(2, language.tell(table.descriptor.title))
    if isinstance(table, DerivedTable):
        return recipe_blocks(table.recipe.id, language, findings)
    if isinstance(table.descriptor, PageDescriptor):
        return [title, published_page_block(table, language, findings)]
    if isinstance(table.descriptor, SeriesDescriptor):
        series = load_series(table.id, catalogue=catalogue)
        units = catalogue.entry(DEFAULT_UNITS, UnitSystem)
        return [title, *series_blocks(series, units, language, findings)[1:]]
    return table_blocks(table, language, findings=findings)


def series_blocks(
    series: Series, units: UnitSystem, language: Language, findings: Sequence[Finding]
) -> list[Block]:
    """A heading, then a series' dimensions: in full where a recipe computes them."""
    catalogue = language.catalogue
    catalogued = series.id in catalogue and catalogue.entry(series.id, Entry) is series.descriptor
    in_full = dimension_blocks(series.id, language, findings)[1:] if catalogued else []
    heading = Heading(2, language.say("book.dimensions"))
    return [heading, *(in_full or [dimensions_block(series, units, language)])]
