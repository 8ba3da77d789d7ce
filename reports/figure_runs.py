"""Sets a table's row of figures as lines of text and gaps.

Typst takes three times the time and memory to set the same figures as cells.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from prontuario.reports.document import Row

Run = list[float | str | tuple[str, str, str]]
"""Gaps in millimetres, each before a text, or before a text with its mark and its link."""

# The widths of Libertinus Serif's figures at the sizes and weights of the template.
_REGULAR_MM, _BOLD_MM, _LIGHTER_MM = (
    {char: (mark if char in ".," else digit) * points * 25.4 / 72 for char in "0123456789.,"}
    for digit, mark, points in ((0.465, 0.22, 8.5), (0.514, 0.244, 8.5), (0.465, 0.22, 7.8))
)


def figure_runs(
    cells: Row, widths: Sequence[float], targets: set[str]
) -> tuple[bool, Run, Run] | None:
    """Whether the row is bold, and its two lines; None if it holds more than plain figures."""
    weights = {cell.strong for cell in cells if cell.text}
    characters = set("".join(cell.text + cell.below for cell in cells))
    dressed = any(cell.shade or cell.math or cell.columns > 1 for cell in cells)
    if dressed or len(weights) != 1 or not characters <= _REGULAR_MM.keys():
        return None
    links = [cell.link if cell.link in targets else "" for cell in cells]
    bold = weights.pop()
    first = [(cell.text, cell.mark, link) for cell, link in zip(cells, links, strict=True)]
    second = [(cell.below, cell.below_mark, link) for cell, link in zip(cells, links, strict=True)]
    return (
        bold,
        _run(first, widths, _BOLD_MM if bold else _REGULAR_MM),
        _run(second, widths, _LIGHTER_MM),
    )


def _run(
    texts: Iterable[tuple[str, str, str]], widths: Sequence[float], glyphs: dict[str, float]
) -> Run:
    run: Run = []
    gap = 0.0
    for (text, mark, link), width in zip(texts, widths, strict=True):
        gap += width
        if text or mark:
            run += [
                round(gap - sum(map(glyphs.__getitem__, text)), 3),
                (text, mark, link) if mark else text,
            ]
            gap = 0.0
    return run
