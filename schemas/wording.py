"""The words that Prontuario prints, and the headings that it recognises."""

from typing import Literal

from prontuario.schemas.base import Entry, Name


class Wording(Entry):
    """Phrases by key, for the language that ends the id: ``book.it``."""

    kind: Literal["wording"]
    phrases: dict[str, str]


class Vocabulary(Entry):
    """The headings that users give each quantity, in any language."""

    kind: Literal["vocabulary"]
    headings: dict[Name, tuple[str, ...]]
