"""A book's reference chapters: formulas, tables and worked examples, a subject at a time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import get_args

from prontuario.engine.auditing.findings import Finding
from prontuario.engine.catalogue.language import Language
from prontuario.reports.model.document import Block, Heading
from prontuario.reports.pages.derived import derived_blocks
from prontuario.reports.pages.examples import example_blocks
from prontuario.reports.pages.pressure_drop import ERRATA_ANCHOR
from prontuario.reports.pages.reference import table_blocks
from prontuario.reports.pages.rules import rule_blocks
from prontuario.schemas.declarations import Chapter
from prontuario.schemas.tables import TableDescriptor


def chapter_blocks(language: Language, findings: Sequence[Finding]) -> Iterator[Block]:
    """A table that names no chapter, such as a user's own, goes in a last one."""
    catalogue = language.catalogue
    printed = [
        each
        for each in catalogue.entries(TableDescriptor)
        if each.layout.printed and not each.recipe
    ]
    works = catalogue.table("works").texts("work")
    printed.sort(key=lambda each: [*works, each.source.work].index(each.source.work))
    for chapter in (*get_args(Chapter), None):
        blocks: list[Block] = []
        for each in (each for each in printed if each.chapter == chapter):
            link = f"{ERRATA_ANCHOR}-{each.id}"
            blocks += table_blocks(catalogue.table(each.id), language, findings=findings, link=link)
        if chapter:
            blocks = [
                *_section("formulas", rule_blocks(chapter, language), language),
                *blocks,
                *derived_blocks(chapter, language, findings),
                *_section("examples", example_blocks(chapter, language, findings), language),
            ]
        if blocks:
            name = chapter or "other"
            yield Heading(1, language.say(f"book.{name}"), f"chapter-{name}")
            yield from blocks


def _section(name: str, blocks: list[Block], language: Language) -> list[Block]:
    return [Heading(2, language.say(f"book.{name}")), *blocks] if blocks else []
