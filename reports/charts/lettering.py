"""Text on paper: how wide it sets, and how it is cut to fit."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Literal

FONTS = "'Libertinus Serif','Linux Libertine O','Times New Roman',Times,'Liberation Serif',serif"

# In ems: the wider of Libertinus Serif, which the PDF uses, and Times, which browsers fall back on.
_WIDTHS = {
    0.25: " .,'|",
    0.34: "!():;-/\\fijlt·²³I’",
    0.41: '"[]rsJ°',
    0.46: "acez?",
    0.5: "0123456789_*#$gvxξν",
    0.57: "bdhknopquy+<=>×−–≤≥FPSρ",
    0.67: "BCELRTZΣΔ",
    0.75: "ADGHKNOQUVXYØw¼½¾",
    0.9: "m%&M",
}
_WIDTH_OF = {char: width for width, chars in _WIDTHS.items() for char in chars}
_WIDEST = 1.05
_BOLDER = 1.12
_BREAK = re.compile(r"(?<![\d=]) (?![=(]|[\d.]+ \(\w{7}\))")
"""Spaces, but not those that tie a number to its unit or a table to its version."""
_BASELINE = 0.32
"""Ems from the middle of a figure down to its foot."""


@dataclass(frozen=True)
class Font:
    size: float
    style: Literal["regular", "bold", "italic"] = "regular"

    def width(self, text: str) -> float:
        """Millimetres that the text will not exceed."""
        return sum(map(_ems, text)) * self.size * (_BOLDER if self.style == "bold" else 1)

    def shortened(self, text: str, width: float) -> str:
        """The text, without its middle if it is too wide."""
        text = printable(text)
        kept = min(len(text) // 2, int(width / self.size / min(_WIDTHS)))
        short = text
        while kept and self.width(short) > width:
            short = f"{text[:kept]}…{text[-kept:]}"
            kept -= 1
        return short

    def wrapped(self, text: str, width: float) -> list[str]:
        """The text in lines no wider than this."""
        lines: list[str] = []
        room = 0.0
        for word in _BREAK.split(printable(text)):
            needed = self.width(f" {word}")
            if needed <= room:
                lines[-1] += f" {word}"
                room -= needed
            else:
                lines.append(self.shortened(word, width))
                room = width - needed
        return lines


@dataclass(frozen=True)
class Text:
    """One line of text. ``at`` is level with the middle of its figures."""

    text: str
    at: complex
    font: Font
    anchor: Literal["start", "middle", "end"] = "middle"
    angle: float = 0

    @property
    def drop(self) -> float:
        return self.font.size * _BASELINE


def printable(text: str) -> str:
    """The text on one line, with a space for each character that XML cannot hold."""
    if text.isprintable():
        return text
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in text)


@cache
def _ems(char: str) -> float:
    plain = " " if char.isspace() else unicodedata.normalize("NFD", char)[0]
    return _WIDTH_OF.get(plain, _WIDEST)
