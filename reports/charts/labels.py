"""Finds each label a place on its line, clear of other labels, of other lines and of the frame."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from prontuario.reports.charts.geometry import Frame, Mask, Points, crossed, segments
from prontuario.reports.charts.lettering import Font, Text

_PADDING = 0.45
_GAP = 0.25 + 0.25j
_FROM_FRAME = 0.5 + 0.5j
_STEP = 1.0
"""Millimetres between the places tried along a line."""
_FIRST_TRIED = 6
_LEADERS = (3.0, -3.0, 4.5, -4.5, 6.5, -6.5, 9.0, -9.0, 12.0, -12.0)
_REPEAT_AFTER = 55.0
"""A label is repeated at the other end of its line only if that is this far away."""
_OUTLINE = np.array([-1, 1, 1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1])
"""A box's edges and its middle line, which a smaller box inside it would touch."""


@dataclass(frozen=True)
class Manner:
    """How the lines of one kind are labelled."""

    font: Font
    rank: int
    """A label leaves its line rather than hide another whose rank is as high or higher."""
    faint: bool = False
    """Labels of a higher rank need not even try to avoid this line."""
    inset: float = 0.0
    """How far from the end of its line a label would best stand."""


@dataclass(frozen=True)
class Request:
    """A line, in one or more pieces, and its label."""

    pieces: Sequence[Points]
    text: str
    manner: Manner

    @cached_property
    def half(self) -> complex:
        font = self.manner.font
        return complex(font.width(self.text) / 2 + _PADDING, font.size * 0.47)


@dataclass(frozen=True)
class Label:
    """Text on a blank box. If it stands off its line, a leader joins it to ``foot``."""

    text: Text
    half: complex
    foot: complex | None


def place_labels(requests: Sequence[Request], frame: Frame) -> list[list[Label]]:
    """For each request its labels: two, one, or none where the sheet is too crowded."""
    board = _Board(requests, frame)
    labels = [board.first(index) for index in range(len(requests))]
    return [own + board.repeat(index, own[0]) if own else [] for index, own in enumerate(labels)]


class _Board:
    """The lines, and the labels placed so far."""

    def __init__(self, requests: Sequence[Request], frame: Frame) -> None:
        self.requests, self.frame = requests, frame
        pieces = [(i, segments(piece)) for i, each in enumerate(requests) for piece in each.pieces]
        self.lines = np.concatenate([stretches for _, stretches in pieces])
        self.owners = np.concatenate([np.full(len(stretches), i) for i, stretches in pieces])
        self.ranks = np.array([each.manner.rank for each in requests])[self.owners]
        self.faint = np.array([each.manner.faint for each in requests])[self.owners]
        self.taken: Points = np.empty((0, 2), dtype=complex)
        self.stations = [_stations(each) for each in requests]

    def first(self, index: int) -> list[Label]:
        """A label near the line's last end: on the line if it can be, else on a leader."""
        request = self.requests[index]
        points, directions = self.stations[index]
        order = np.argsort(np.abs(np.arange(len(points))[::-1] * _STEP - request.manner.inset))
        for offset, lines in self._attempts(index):
            if found := self._take(request, points[order], directions[order], offset, lines):
                return found
        return []

    def repeat(self, index: int, first: Label) -> list[Label]:
        request = self.requests[index]
        points, directions = self.stations[index]
        order = np.argsort(np.abs(np.arange(len(points)) * _STEP - request.manner.inset))
        order = order[np.abs(points[order] - first.text.at) > _REPEAT_AFTER][: 5 * _FIRST_TRIED]
        offset, lines = next(self._attempts(index))
        return self._take(request, points[order], directions[order], offset, lines)

    def _attempts(self, index: int) -> Iterator[tuple[float, Mask]]:
        """Distances from the line, each with the lines to keep clear of, from best to worst."""
        others, peers = self.owners != index, self.ranks >= self.requests[index].manner.rank
        yield 0, others & (peers | ~self.faint)
        yield 0, others & peers
        for offset in _LEADERS:
            yield offset, peers
        for offset in _LEADERS:
            yield offset, ~others

    def _take(
        self, request: Request, feet: Points, directions: Points, offset: float, lines: Mask
    ) -> list[Label]:
        """Claim the first of these places that is free."""
        half, obstacles = request.half, np.concatenate([self.taken, self.lines[lines]])
        for batch in (slice(_FIRST_TRIED), slice(_FIRST_TRIED, None)):
            along = directions[batch]
            centres = feet[batch] - 1j * along * offset
            slant = np.abs(along.real) + 1j * np.abs(along.imag)
            reach = half.real * slant + half.imag * 1j * slant.conj()
            free = self.frame.holds(centres, reach + _FROM_FRAME)
            free[free] = ~crossed(centres[free], along[free], half + _GAP, obstacles)
            if offset:
                leaders = (centres + feet[batch])[free] / 2
                free[free] = ~crossed(leaders, along[free], _GAP + 0.5j * abs(offset), self.taken)
            if free.any():
                best = free.argmax()
                foot = complex(feet[batch][best]) if offset else None
                return [self._claim(request, complex(centres[best]), complex(along[best]), foot)]
        return []

    def _claim(
        self, request: Request, centre: complex, direction: complex, foot: complex | None
    ) -> Label:
        half = request.half
        outline = centre + direction * (_OUTLINE.real * half.real + 1j * _OUTLINE.imag * half.imag)
        claimed = [outline] if foot is None else [outline, np.array([foot, centre])]
        self.taken = np.concatenate([self.taken, *map(segments, claimed)])
        angle = math.degrees(cmath.phase(direction))
        angle = (angle + 90) % 180 - 90  # never upside down
        return Label(Text(request.text, centre, request.manner.font, angle=angle), half, foot)


def _stations(request: Request) -> tuple[Points, Points]:
    """The places along a line at which its label may be centred, and the line's direction there."""
    reach = request.half.real
    points, chords = [], []
    for piece in request.pieces:
        way = np.concatenate([[0], np.abs(piece[1:] - piece[:-1]).cumsum()])
        # From the end backwards, so that the labels of neighbouring lines stand in a row.
        along = np.arange(way[-1] - reach, reach, -_STEP)[::-1]
        if not len(along) and not points and piece is request.pieces[-1]:
            along = way[-1:] / 2
        if len(along):
            before, here, after = np.interp(along + np.array([[-reach], [0], [reach]]), way, piece)
            points.append(here)
            chords.append(after - before)
    directions = np.concatenate(chords)
    return np.concatenate(points), directions / np.abs(directions)
