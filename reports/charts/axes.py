"""Draws an axis: its grid, and the ticks, figures and title of each of its scales."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from prontuario.engine.catalogue.language import Language
from prontuario.reports.charts.diagram import Axis, Scale
from prontuario.reports.charts.geometry import Frame
from prontuario.reports.charts.graduation import MAIN, WHOLE, figured, finest, round_values
from prontuario.reports.charts.lettering import Font, Text
from prontuario.schemas.units import Values

_FIGURES = Font(2.7)
_TITLE = Font(3.2)
_TICKS = {"main": 1.6, "whole": 1.15, "fine": 0.65}
_CLEAR = 2.3
"""From a scale's line to its figures."""
_TITLE_DEPTH = 5.2
_BETWEEN_SCALES = 1.8


def depths(axis: Axis, upright: bool, language: Language) -> list[float]:
    """How far each scale reaches out from its line."""

    def figures(scale: Scale) -> float:
        values = round_values(axis.low * scale.factor, axis.high * scale.factor, (1, 1.5, 2, 5))
        return max(_FIGURES.width(language.number(value)) for value in values)

    return [
        _CLEAR + (figures(scale) if upright else _FIGURES.size) + _TITLE_DEPTH
        for scale in axis.scales
    ]


def margins(axis: Axis, upright: bool, language: Language) -> tuple[float, float]:
    """The room that an axis needs on the near side of the frame, and on the far side."""
    near, *far = depths(axis, upright, language)
    return near, sum(far) + _BETWEEN_SCALES * (len(far) - 1)


@dataclass(frozen=True)
class Ruler:
    """An axis laid along a frame, rising to the right or, if ``upright``, to the top."""

    axis: Axis
    frame: Frame
    upright: bool

    @cached_property
    def decade(self) -> float:
        length = self.frame.height if self.upright else self.frame.width
        return length / math.log10(self.axis.high / self.axis.low)

    def place(self, values: Values) -> Values:
        """The y of each value, or its x."""
        way = np.log10(values / self.axis.low) * self.decade
        return self.frame.bottom - way if self.upright else self.frame.left + way

    def grid(self) -> dict[str, str]:
        """Path data for each weight of line."""
        frame = self.frame
        start, length = (frame.left, frame.width) if self.upright else (frame.top, frame.height)
        ruling = self._ruling(self.axis.scales[0])
        return {weight: self._across(places, start, length) for weight, places in ruling.items()}

    def scales(self, language: Language) -> tuple[str, list[Text]]:
        """The path data of all lines and ticks, and all figures and titles."""
        frame, path, texts = self.frame, "", []
        near, far = (frame.left, frame.right) if self.upright else (frame.bottom, frame.top)
        inwards = 1 if self.upright else -1
        reaches = depths(self.axis, self.upright, language)
        for index, (scale, depth) in enumerate(zip(self.axis.scales, reaches, strict=True)):
            line, out = (far, inwards) if index else (near, -inwards)
            for weight, places in self._ruling(scale).items():
                path += self._across(places, line, out * _TICKS[weight])
            texts += self._figures(scale, line + out * _CLEAR, out, language)
            texts.append(self._title(scale, line + out * (depth - _TITLE.size / 2)))
            if index:
                upright = f"M{line:.2f},{frame.top:.2f}V{frame.bottom:.2f}"
                path += (
                    upright if self.upright else f"M{frame.left:.2f},{line:.2f}H{frame.right:.2f}"
                )
                far += out * (depth + _BETWEEN_SCALES)
        return path, texts

    def _ruling(self, scale: Scale) -> dict[str, list[float]]:
        """The places of a scale's lines, by weight."""
        low, high = self.axis.low * scale.factor, self.axis.high * scale.factor
        leading: dict[str, list[float]] = {
            "fine": [each for each in finest(self.decade) if each not in WHOLE],
            "whole": [each for each in WHOLE if each not in MAIN],
            "main": list(MAIN),
        }
        return {
            weight: self.place(np.array(round_values(low, high, figures)) / scale.factor).tolist()
            for weight, figures in leading.items()
        }

    def _across(self, places: list[float], start: float, length: float) -> str:
        form = f"M{start:.2f},{{:.2f}}h" if self.upright else f"M{{:.2f}},{start:.2f}v"
        return "".join(map(f"{form}{length:.5g}".format, places))

    def _figures(self, scale: Scale, edge: float, out: int, language: Language) -> list[Text]:
        def room(value: float) -> float:
            return _FIGURES.size if self.upright else _FIGURES.width(language.number(value)) + 1.2

        low, high = self.axis.low * scale.factor, self.axis.high * scale.factor
        values = figured(low, high, self.decade, room)
        places = self.place(np.array(values) / scale.factor).tolist()
        figures = zip(map(language.number, values), places, strict=True)
        if self.upright:
            return [
                Text(text, complex(edge, y), _FIGURES, "start" if out > 0 else "end")
                for text, y in figures
            ]
        return [
            Text(text, complex(x, edge + out * _FIGURES.size / 2), _FIGURES) for text, x in figures
        ]

    def _title(self, scale: Scale, across: float) -> Text:
        frame = self.frame
        if self.upright:
            return Text(
                scale.title, complex(across, frame.top + frame.height / 2), _TITLE, angle=-90
            )
        return Text(scale.title, complex(frame.left + frame.width / 2, across), _TITLE)
