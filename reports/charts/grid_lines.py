"""The grid lines of a sizing chart: which stretch of flow and gradient it covers, and its lines."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from prontuario.engine.hydraulics.flow_curves import (
    FlowCurve,
    bore_curves,
    laminar_edge,
    velocity_curves,
)
from prontuario.engine.hydraulics.law_forms import section
from prontuario.engine.hydraulics.pipe_flow import Conditions
from prontuario.engine.partial_failure import where_possible
from prontuario.reports.charts.diagram import Trace
from prontuario.reports.charts.graduation import MAIN, WHOLE, round_range, round_values
from prontuario.schemas.errors import ProntuarioError
from prontuario.schemas.pressure_drop import UnitSystem
from prontuario.schemas.units import Values

_VELOCITIES = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_FASTEST = (0.1, 100)
_SLOWEST_LINE = 1 / 40
"""The lowest velocity that gets a line, as a share of the highest."""
_SLOWEST_POINT = 1e-4
_SLOWEST_BEND = 5e-3
"""Below this share of the highest velocity lines are straight, and need few points."""
_SAMPLES = 200
_BAND_OVERHANG = 0.12
_OVERHANG = 0.07
"""The share of the flow axis by which velocity lines pass the sizes, to carry their labels."""


@dataclass(frozen=True)
class GridLines:
    """Bores and velocities are in SI; traces and ranges in the unit system's own units."""

    conditions: Conditions
    units: UnitSystem
    bores: Values
    fastest: float

    def __post_init__(self) -> None:
        if not _FASTEST[0] <= self.fastest <= _FASTEST[1]:
            raise ProntuarioError(
                "charts.velocity_range", low=_FASTEST[0], high=_FASTEST[1], value=self.fastest
            )

    @cached_property
    def curves(self) -> list[FlowCurve]:
        """One for each bore. A method that covers no point of any is refused."""
        # Round velocities are where the handbook's factors for scaled pipe begin, bend and end.
        nodes = round_values(self.fastest * _SLOWEST_POINT, self.fastest, WHOLE)
        velocities = np.union1d(self.fastest * np.geomspace(_SLOWEST_BEND, 1, _SAMPLES), nodes)
        curves = bore_curves(self.conditions, self.bores, velocities)
        if not any(len(curve.flow) for curve in curves):
            raise ProntuarioError(curves[0].refusal)
        return curves

    @cached_property
    def gradient_range(self) -> tuple[float, float]:
        """That of the tables with a margin, moved only if the sizes would not show well in it."""
        spans = np.array([(gradient[0], gradient[-1]) for _, gradient in self._whole_traces])
        (least, latest), (earliest, most) = np.sort(spans, axis=0)[[0, -1]].T
        steps = self.units.gradient_steps
        low = max(min(steps[0] / 2, earliest / 10), least / 1.5)
        high = min(max(steps[-1] * 2, latest * 1000), most * 1.5)
        return round_range(low, high, MAIN)

    def flow_range(self, marked: Sequence[float]) -> tuple[float, float]:
        """Every size and every marked flow, with room for the labels."""
        low, high = self._flows
        low, high = min([low, *marked]), max([high, *marked])
        return round_range(low / self._overhang, high * self._overhang)

    def traces(self, curve: FlowCurve) -> list[Trace]:
        """A curve's laminar part, and the rest."""
        flow, gradient = self.trace(curve)
        parts = (slice(curve.laminar), slice(curve.laminar, None))
        return [(flow[part], gradient[part]) for part in parts]

    def trace(self, curve: FlowCurve) -> Trace:
        return (
            self.conditions.from_si(curve.flow, self.units.flow.measure),
            self.conditions.from_si(curve.gradient, self.units.gradient.measure),
        )

    def velocity_lines(self) -> dict[float, list[Trace]]:
        """By velocity, which is round in the unit system's unit."""
        measure = self.units.velocity.measure
        fastest = measure.from_si(self.fastest)
        values = round_values(fastest * _SLOWEST_LINE, fastest, _VELOCITIES)
        curves = velocity_curves(self.conditions, measure.to_si(np.array(values)), self._span(1))
        least, most = self.gradient_range
        return {
            value: self.traces(curve)
            for value, curve in zip(values, curves, strict=True)
            for _, gradient in [self.trace(curve)]
            if ((gradient > least * self._overhang) & (gradient < most / self._overhang)).sum() > 1
        }

    def crossings(self, flow: float) -> tuple[NDArray[np.intp], Values, Values]:
        """The sizes whose lines a flow meets in the chart, with its gradient and velocity."""
        state, units, (least, most) = self.conditions, self.units, self.gradient_range
        pipes, _ = where_possible(state.at_flow, self.bores, state.to_si(flow, units.flow.measure))
        gradients = state.from_si(pipes.gradient, units.gradient.measure)
        met = (gradients >= least) & (gradients <= most) & (pipes.velocity <= self.fastest)
        velocities = units.velocity.measure.from_si(pipes.velocity)
        return np.flatnonzero(met), gradients[met], velocities[met]

    def laminar_edge(self) -> Trace:
        return self.trace(laminar_edge(self.conditions, self._span(1), self.fastest))

    def band(self, low: float, high: float) -> Trace | None:
        """The outline of what the chart covers between two velocities."""
        high = min(high, self.fastest)
        if low >= high:
            return None
        velocities = np.union1d(np.geomspace(low, high, 12), round_values(low, high, WHOLE))
        curves = velocity_curves(self.conditions, velocities, self._span(_BAND_OVERHANG))
        traces = [self.trace(curve) for curve in curves if len(curve.flow)]
        if len(traces) < 2:
            return None

        def outline(rows: Sequence[Values]) -> Values:
            ends, starts = [row[-1] for row in rows], [row[0] for row in rows]
            return np.concatenate([rows[0], ends, rows[-1][::-1], starts[::-1]])

        return outline([flow for flow, _ in traces]), outline([gradient for _, gradient in traces])

    @cached_property
    def _whole_traces(self) -> list[Trace]:
        return [self.trace(curve) for curve in self.curves if len(curve.flow)]

    @cached_property
    def _flows(self) -> tuple[float, float]:
        """From the smallest size at the slowest line or the frame, to the end of the largest."""
        slowest = self.fastest * _SLOWEST_LINE * section(self.bores.min())
        least = float(self.conditions.from_si(slowest, self.units.flow.measure))
        ends = [
            np.exp(np.interp(np.log(self.gradient_range), np.log(gradient), np.log(flow)))
            for flow, gradient in self._whole_traces
        ]
        return max(min(least, ends[0][1] / 5), float(ends[0][0])), float(ends[-1][1])

    @cached_property
    def _overhang(self) -> float:
        low, high = self._flows
        return math.pow(high / low, _OVERHANG)

    def _span(self, overhangs: float) -> Values:
        """The bores along a velocity line: those of the sizes, between them and a little beyond."""
        beyond = self._overhang ** (overhangs / 2)
        ends = self.bores.min() / beyond, self.bores.max() * beyond
        return np.union1d(np.geomspace(*ends, _SAMPLES // 2), self.bores)
