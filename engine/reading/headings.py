"""Tells which quantity, in which unit, a column heading names."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from prontuario.schemas.units import Unit, find_unit

_LONGEST_HEADING = 120


@dataclass(frozen=True)
class Wanted:
    """A column to look for, under its name or its synonyms, in a unit of these dimensions."""

    name: str
    dimensions: tuple[str, ...] = ()
    synonyms: tuple[str, ...] = ()


def fold(words: str) -> str:
    """Words without case, accents, spaces or punctuation."""
    return "".join(
        char for char in unicodedata.normalize("NFKD", words.casefold()) if char.isalnum()
    )


def match_heading(heading: str, wanted: Sequence[Wanted]) -> tuple[Wanted, Unit | None] | None:
    """The wanted column that ``heading`` names, and its unit if it states one.

    ``flow_l_h``, ``Flow [l/h]``, ``flow (l/h)`` and ``FLOW l/h`` are the same heading. One whose
    unit is unknown matches nothing, so that its numbers are never read in another unit.
    """
    if not heading or len(heading) > _LONGEST_HEADING:
        return None
    names = [(each, {fold(name) for name in (each.name, *each.synonyms)}) for each in wanted]
    cuts = [match.start() for match in re.finditer(r"[\s_\[(,/]", heading)]
    for cut in [len(heading), *reversed(cuts)]:
        name, spelling = fold(heading[:cut]), bare_unit(heading[cut:])
        for each, spellings in names:
            if name in spellings:
                if not spelling:
                    return each, None
                for written in (spelling, spelling.replace(" ", "_")) if each.dimensions else ():
                    if found := find_unit(written, *each.dimensions):
                        return each, found
    return None


def bare_unit(tail: str) -> str:
    """A unit's spelling, without the brackets or the "in" around it."""
    tail = re.sub(r"^in\s+(?=\S)", "", tail.strip(" \t\n\r_,/"))
    return tail[1:-1].strip() if tail[:1] + tail[-1:] in ("[]", "()") else tail
