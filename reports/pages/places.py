"""Says where a finding is, in the words of its table's own headings."""

from __future__ import annotations

from prontuario.engine.auditing.findings import Finding
from prontuario.engine.catalogue.language import Language
from prontuario.reports.pages.findings import found_words
from prontuario.reports.pages.table_words import TableWords
from prontuario.schemas.base import Entry
from prontuario.schemas.rules import Example
from prontuario.schemas.tables import Column, Descriptor


def place_words(finding: Finding, language: Language) -> tuple[str, str, str]:
    """The row, column and quantity of a finding in one of the catalogue's tables or examples."""
    catalogue = language.catalogue
    row, column, quantity = found_words(finding, language)
    entry = catalogue.entry(finding.table, Entry)
    if isinstance(entry, Example):
        titles = {step.name: language.tell(step.title) for step in entry.steps}
        return titles.get(finding.row, row), column, quantity
    if not isinstance(entry, Descriptor) or not entry.keys:
        return row, column, quantity
    words, keys = TableWords(catalogue.table(entry.id), language), entry.keys

    def named(key: Column, text: str) -> str:
        text = text.removeprefix(f"{key.name}=")
        return words.named(key, language.tell(key.labels.get(text)) or language.label(text))

    quantity = words.title(words.table.column(finding.quantity))
    if len(keys) == 1:
        return named(keys[0], finding.row), "", quantity
    row = finding.row
    for key in keys[1:-1]:
        row = row.replace(f" {key.name}=", "\n")
    return (
        ", ".join(map(named, keys[:-1], row.split("\n"))),
        named(keys[-1], finding.column),
        quantity,
    )
