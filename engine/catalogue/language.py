"""Words and numbers in the reader's language, from the catalogue's wording files."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache

from prontuario.engine.catalogue.index import Catalogue, bundled
from prontuario.engine.catalogue.tables import Stamp
from prontuario.schemas.base import FALLBACK_LANGUAGE, Source, Text, in_language
from prontuario.schemas.errors import ProntuarioError, unknown_name
from prontuario.schemas.rounding import Rounding
from prontuario.schemas.units import Unit
from prontuario.schemas.wording import Wording

_GENERAL_WORDING = "general."
_MARK_IN_LABEL = re.compile(r"(?<=\d)[.,](?=\d)")
_PLACEHOLDER = re.compile(r"\{(\w+)\}")


@dataclass(frozen=True)
class Phrase:
    """Something to say later, in whichever language is then asked for."""

    key: str
    values: Mapping[str, str | float | Phrase | Text] = field(default_factory=dict)


class Language:
    """A language of the catalogue. A phrase that it lacks is said in English."""

    def __init__(self, code: str = FALLBACK_LANGUAGE, catalogue: Catalogue | None = None) -> None:
        self.code = code = code.lower()
        self.catalogue = catalogue or bundled()
        if _GENERAL_WORDING + code not in self.catalogue:
            ids = self.catalogue.ids_ending("")
            known = [id.partition(".")[2] for id in ids if id.startswith(_GENERAL_WORDING)]
            raise unknown_name("language", code, known)
        self._topics: dict[str, dict[str, str]] = {}
        self._marks = self.say("general.decimal_mark"), self.say("general.thousands_mark")

    def say(self, key: str, /, **values: str | float | Phrase | Text) -> str:
        """The phrase ``topic.name``: ``name`` in the wording file ``topic.<language>.toml``."""
        topic, _, name = key.partition(".")
        if not self.knows(key):
            raise ProntuarioError(f'The wording {topic}.{self.code} lacks "{name}". Add it.')
        return self.fill(self._topics[topic][name], values)

    def fill(self, template: str, values: Mapping[str, str | float | Phrase | Text]) -> str:
        """``template`` with each ``{name}`` replaced by its value."""
        return _PLACEHOLDER.sub(lambda match: self.tell(values.get(match[1], match[0])), template)

    def knows(self, key: str) -> bool:
        topic, _, name = key.partition(".")
        if topic not in self._topics:
            ids = (f"{topic}.{code}" for code in (FALLBACK_LANGUAGE, self.code))
            files = [self.catalogue.entry(id, Wording) for id in ids if id in self.catalogue]
            self._topics[topic] = {k: text for file in files for k, text in file.phrases.items()}
        return name in self._topics[topic]

    def tell(self, value: str | float | Phrase | Text | None) -> str:
        """Any value as this language prints it."""
        if isinstance(value, str):
            return value
        if isinstance(value, Phrase):
            return self.say(value.key, **value.values)
        if value is None or isinstance(value, dict):
            return in_language(value, self.code)
        return self.number(value)

    def number(self, value: float, rounding: Rounding | None = None) -> str:
        """A number with this language's marks: rounded so, or with no more digits than it needs."""
        if not math.isfinite(value):
            return ""
        return self.digits(rounding.text(value) if rounding else f"{Decimal(f'{value:.10g}'):f}")

    def digits(self, plain: str) -> str:
        """A number written with a decimal point, such as 1234.50, with this language's marks."""
        return _with_marks(plain, *self._marks)

    def label(self, size: str) -> str:
        """A size's label, with this language's decimal mark."""
        return _MARK_IN_LABEL.sub(self._marks[0], size)

    def unit(self, measure: Unit) -> str:
        return in_language(measure.symbol, self.code)

    def quantity(self, si: float, measure: Unit, rounding: Rounding | None = None) -> str:
        return f"{self.number(measure.from_si(si), rounding)} {self.unit(measure)}".strip()

    def cite(self, source: Source) -> str:
        """Author, title and place."""
        parts = list(self._works.get(source.work, [source.work]))
        for place in ("chapter", "table", "formula"):
            if value := getattr(source, place):
                parts.append(self.say(f"general.{place}", value=value))
        return ", ".join(part for part in parts if part)

    @cached_property
    def _works(self) -> dict[str, tuple[str, ...]]:
        works = self.catalogue.table("works")
        rows = zip(*map(works.texts, ("author", "title", "series")), strict=True)
        return dict(zip(works.texts("work"), rows, strict=True))

    def data_versions(self, stamps: Iterable[Stamp]) -> str:
        return self.say("general.data", tables=", ".join(map(str, dict.fromkeys(stamps))))


@lru_cache(maxsize=65536)
def _with_marks(plain: str, decimal: str, thousands: str) -> str:
    whole, point, decimals = plain.lstrip("-").partition(".")
    text = f"{int(whole):,}".replace(",", thousands) + (point and decimal) + decimals
    return f"−{text}" if plain.startswith("-") else text
