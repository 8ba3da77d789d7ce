"""How a computed value is rounded for print."""

from __future__ import annotations

import math

from pydantic import Field

from prontuario.schemas.base import Model

_TIE = 1e-12
"""Arithmetic may leave a true tie, such as 2.675, this share below the half."""


def round_half_up(value: float, step: float) -> float:
    """``value`` to the nearest multiple of ``step``, ties away from zero, as printers round."""
    steps = abs(value) / step * (1 + _TIE) + 0.5
    return math.copysign(math.floor(steps) * step, value) if math.isfinite(steps) else value


class Rounding(Model):
    """A number of decimals; fewer where they would pass ``significant`` figures.

    Whole digits are never dropped.

    >>> [Rounding(decimals=1, significant=2).text(value) for value in (0.45, 9.96, 1234.5)]
    ['0.5', '10', '1235']
    """

    decimals: int = Field(ge=0, le=15)
    significant: int | None = Field(default=None, ge=1, le=15)

    def places(self, value: float) -> int:
        if self.significant is None:
            return self.decimals
        magnitude = int(f"{value:.{self.significant - 1}e}".partition("e")[2])
        return max(0, min(self.decimals, self.significant - 1 - magnitude))

    def text(self, value: float) -> str:
        """The rounded value, with a decimal point and no thousands marks."""
        places = self.places(value)
        return f"{round_half_up(value, 10.0**-places) + 0.0:.{places}f}"
