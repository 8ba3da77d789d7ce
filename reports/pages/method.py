"""A book's page on how its pressure-drop tables are read and computed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from prontuario.engine.catalogue.language import Language
from prontuario.reports.model.document import Block, Formula, Heading, Paragraph
from prontuario.reports.model.formulas import fill_formula, parse_formula
from prontuario.reports.model.phrases import source_words
from prontuario.schemas.pressure_drop import Method


def method_blocks(methods: Iterable[Method], language: Language) -> Iterator[Block]:
    say, catalogue = language.say, language.catalogue
    general = catalogue.constants("pipe-flow")
    yield Heading(3, say("book.reading"))
    yield Paragraph(say("book.reading_text"))
    yield Paragraph(say("book.regimes", **general.values))
    yield Formula(parse_formula("Re = v * D / ν", language))
    for method in methods:
        tables = [catalogue.constants(method.constants), general]
        if method.law == "handbook":
            tables.append(catalogue.constants("handbook-water"))
        values = {name: value for table in tables for name, value in table.values.items()}
        yield Heading(3, say("book.method_named", name=method.title))
        for passage in method.passages:
            if passage.text:
                yield Paragraph(language.fill(language.tell(passage.text), values))
            if passage.formula:
                notation = fill_formula(passage.formula, values)
                yield Formula(parse_formula(notation, language), passage.label)
        source = source_words(tables[0].table.descriptor.source, language)
        yield Paragraph(
            f"{source} {language.data_versions(each.stamp for each in tables)}", small=True
        )
