"""Plane geometry on paper. A point is x + iy, in millimetres, with y running down."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Mask = NDArray[np.bool_]

_TURN = 0.004
"""Radians that a curve may turn between kept points: it strays 0.05 mm at most in 50 mm."""
_SAME_POINT = 1e-5


@dataclass(frozen=True)
class Frame:
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def outline(self) -> Points:
        across = np.array([self.left, self.right, self.right, self.left, self.left])
        down = np.array([self.top, self.top, self.bottom, self.bottom, self.top])
        return np.asarray(across + 1j * down)

    def holds(self, points: Points) -> Mask:
        across = (points.real >= self.left) & (points.real <= self.right)
        return across & (points.imag >= self.top) & (points.imag <= self.bottom)

    def clip(self, points: Points, *, closed: bool = False) -> Points:
        """The part of a line or an outline that lies inside, by Sutherland and Hodgman's method."""
        sides = ((1, self.left), (-1, -self.right), (-1j, self.top), (1j, -self.bottom))
        chain: list[complex] = points.tolist()
        for turn, edge in sides:
            chain += chain[:1] if closed else []
            depths = [(point * turn).real - edge for point in chain]
            if min(depths, default=0) < 0:
                chain = _inside(chain, depths)
        return np.array(chain, dtype=complex)


def _inside(chain: list[complex], depths: list[float]) -> list[complex]:
    kept = chain[:1] if depths[0] >= 0 else []
    for start, end, before, after in zip(chain, chain[1:], depths, depths[1:], strict=False):
        if before * after < 0:
            kept.append(start + (end - start) * before / (before - after))
        if after >= 0:
            kept.append(end)
    return kept


def simplified(points: Points) -> Points:
    """The same line with only the points at which it visibly turns."""
    distinct = np.ones(len(points), dtype=bool)
    distinct[1:] = np.abs(points[1:] - points[:-1]) > _SAME_POINT
    points = points[distinct]
    if len(points) < 3:
        return points
    steps = points[1:] - points[:-1]
    turned = np.zeros(len(steps))
    turned[1:] = np.abs(np.angle(steps[1:] / steps[:-1])).cumsum() // _TURN
    kept = np.ones(len(points), dtype=bool)
    kept[1:-1] = turned[1:] != turned[:-1]
    return points[kept]


def segments(points: Points) -> Points:
    """A row for each stretch of a line: its middle, and the step from there to its end."""
    return np.array([(points[1:] + points[:-1]) / 2, (points[1:] - points[:-1]) / 2]).T


def crossed(centres: Points, directions: Points, half: complex, obstacles: Points) -> Mask:
    """Which boxes any of the `segments` touches. ``half`` is half their length and height."""
    reach = abs(half) + abs(centres - centres[0]).max()
    obstacles = obstacles[abs(obstacles[:, 0] - centres[0]) <= abs(obstacles[:, 1]) + reach]
    back = directions.conj()[:, None]
    middle, step = (obstacles[:, 0] - centres[:, None]) * back, obstacles[:, 1] * back
    along, across = np.abs(step.real), np.abs(step.imag)
    touching = (
        (np.abs(middle.real) <= half.real + along)
        & (np.abs(middle.imag) <= half.imag + across)
        & (np.abs((middle * step.conj()).imag) <= half.real * across + half.imag * along)
    )
    return np.asarray(touching.any(axis=1))


def path_data(*lines: Points) -> str:
    """The ``d`` of an SVG path through each of the lines."""
    return "".join(
        "M" + " ".join(f"{point.real:.2f},{point.imag:.2f}" for point in line.tolist())
        for line in lines
    )
