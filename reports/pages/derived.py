"""Prints derived tables as their recipes compute them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from prontuario.engine.auditing.findings import Finding
from prontuario.engine.catalogue.language import Language
from prontuario.engine.catalogue.tables import Table
from prontuario.engine.generation.recipes import (
    RECIPE_SUFFIX,
    DerivedTable,
    recipe_chapter,
    regenerate,
)
from prontuario.reports.model.document import Block
from prontuario.reports.pages.pressure_drop import ERRATA_ANCHOR
from prontuario.reports.pages.reference import table_blocks
from prontuario.schemas.base import Entry
from prontuario.schemas.rules import Recipe
from prontuario.schemas.tables import Column, TableDescriptor

_DIMENSIONS_SUFFIX = "-dimensions" + RECIPE_SUFFIX
_SERIES_COLUMNS = ("galvanised_weight", "pressure_class")


def derived_blocks(chapter: str, language: Language, findings: Sequence[Finding]) -> list[Block]:
    """A chapter's derived tables, but for the dimensions of series."""
    catalogue, blocks = language.catalogue, []
    for recipe in catalogue.entries(Recipe):
        of_a_series = recipe.id == f"{recipe.series}{_DIMENSIONS_SUFFIX}"
        if (
            recipe.layout.printed
            and not of_a_series
            and recipe_chapter(recipe, catalogue) == chapter
        ):
            blocks += recipe_blocks(recipe.id, language, findings)
    return blocks


def recipe_blocks(id: str, language: Language, findings: Sequence[Finding]) -> list[Block]:
    """One recipe's table; the cells that ``findings`` name are marked."""
    return _blocks(regenerate(id, catalogue=language.catalogue), language, findings)


def dimension_blocks(
    series_id: str, language: Language, findings: Sequence[Finding]
) -> list[Block]:
    """A series' regenerated dimensions, with what only its own table gives; [] without a recipe."""
    catalogue = language.catalogue
    if series_id + _DIMENSIONS_SUFFIX not in catalogue:
        return []
    table, series = (
        regenerate(series_id + _DIMENSIONS_SUFFIX, catalogue=catalogue),
        catalogue.table(series_id),
    )
    given = [name for name in _SERIES_COLUMNS if any(series.cells.get(name, ()))]
    if table.recipe.series == series_id and len(table) == len(series):
        columns = (*table.descriptor.columns, *map(series.column, given))
        table = replace(
            table,
            descriptor=table.descriptor.model_copy(update={"columns": columns}),
            cells={**table.cells, **{name: series.cells[name] for name in given}},
        )
    return _blocks(table, language, findings)


def _blocks(table: DerivedTable, language: Language, findings: Sequence[Finding]) -> list[Block]:
    recipe = table.recipe
    computed = {each.name for each in table.descriptor.values if each.type == "number"}
    notes = [language.say("rules.regenerated", rule=recipe.rule), language.tell(recipe.note)]
    return table_blocks(
        _dressed(table, language),
        language,
        findings=findings,
        link=f"{ERRATA_ANCHOR}-{table.id}",
        roundings={each.name: each.rounding for each in recipe.columns if each.name in computed},
        notes=[" ".join(filter(None, notes))],
        stamps=table.stamps,
    )


def _dressed(table: DerivedTable, language: Language) -> Table:
    """The table under the title, headings and layout of the publication that it regenerates."""
    catalogue, own = language.catalogue, table.descriptor
    published = catalogue.entry(table.id, Entry) if table.id in catalogue else None
    if not (isinstance(published, TableDescriptor) and published.recipe == table.recipe.id):
        published = None
    printed = {column.name: column for column in published.columns} if published else {}
    variables = {
        column.name: column.variable for column in table.recipe.columns if not column.label
    }

    def titled(column: Column) -> Column:
        if column.name in printed:
            words = printed[column.name]
            return column.model_copy(update={"title": words.title, "labels": words.labels})
        if column.title or column.name not in variables:
            return column
        name = variables[column.name]
        title = language.tell(table.calculation.step_of(name).rule.title_of(name))
        return column.model_copy(update={"title": {language.code: title}})

    columns = tuple(map(titled, own.columns))
    return replace(table, descriptor=(published or own).model_copy(update={"columns": columns}))
