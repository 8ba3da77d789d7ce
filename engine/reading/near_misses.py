"""Spots a heading that was not read, though it looks like one that would have been."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping, Sequence

from prontuario.engine.reading.headings import Wanted, fold

_LONGEST_HEADING = 100
_SHORTEST_FUZZY_WORD = 5
_LIKENESS = 0.8


def near_miss(
    heading: str, absent: Sequence[Wanted], hints: Mapping[str, Sequence[str]]
) -> str | None:
    """The name of the absent column that the heading begins like, however misspelled.

    ``hints`` holds words that may mean a column, but too often mean something else to be read.
    """
    heading = heading[:_LONGEST_HEADING]
    cuts = (match.start() for match in re.finditer(r"[\s_\[(]", heading))
    starts = [start for cut in (len(heading), *cuts) if (start := fold(heading[:cut]))]
    for each in absent:
        names = [fold(name) for name in (each.name, *each.synonyms)]
        hinted = [fold(word) for word in hints.get(each.name, ())]
        words = [name for name in (*names, *hinted) if len(name) >= _SHORTEST_FUZZY_WORD]
        for start in starts:
            if start in hinted or (len(start) > 2 and start in names):
                return each.name
            fuzzy = len(start) >= _SHORTEST_FUZZY_WORD
            if fuzzy and difflib.get_close_matches(start, words, 1, _LIKENESS):
                return each.name
    return None
