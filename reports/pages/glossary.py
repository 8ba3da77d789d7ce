"""The glossary."""

from __future__ import annotations

import unicodedata

from prontuario.engine.catalogue.language import Language
from prontuario.reports.model.document import Block, Cell, TableBlock

_COLUMNS = ("italian", "english")


def glossary_blocks(language: Language) -> list[Block]:
    """The terms of the table `glossary`, in the alphabetical order of the reader's language."""
    table = language.catalogue.table("glossary")
    columns = _COLUMNS if language.code == "it" else _COLUMNS[::-1]
    terms = zip(*map(table.texts, columns), strict=True)
    ordered = sorted(terms, key=lambda pair: unicodedata.normalize("NFKD", pair[0].casefold()))
    head = [Cell(language.tell(table.column(name).title)) for name in columns]
    return [TableBlock([head], [[Cell(term) for term in pair] for pair in ordered], align="l")]
