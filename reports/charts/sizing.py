"""The sizing chart of a series: flow against gradient, with lines of size and of velocity."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Unpack

import numpy as np

from prontuario.engine.catalogue import Catalogue, bundled
from prontuario.engine.flow_curves import heat_per_flow
from prontuario.engine.interpolation import interpolate
from prontuario.engine.language import Language
from prontuario.engine.methods import Settings, conditions
from prontuario.engine.pressure_drop import DEFAULT_UNITS
from prontuario.engine.screening import screened
from prontuario.engine.series import Series, SeriesGiven, load_series
from prontuario.engine.tables import Stamp
from prontuario.reports.charts.chart import Chart, paper_sheet
from prontuario.reports.charts.diagram import Axis, Diagram, Keyed, Line, Scale
from prontuario.reports.charts.lettering import unbroken
from prontuario.reports.charts.marks import CHART_LINES, READING, Marks, mark_words, read_marks
from prontuario.reports.charts.net import Net
from prontuario.reports.pages.conditions import fluid_words, method_words
from prontuario.schemas.errors import ProntuarioError
from prontuario.schemas.pressure_drop import PressureDropRecipe, UnitSystem
from prontuario.schemas.quantities import Given, Quantity, one_value
from prontuario.schemas.units import Unit, unit

_DEFAULT_ROLE = "secondary"
_READINGS = 3
_MOST_BORES_LISTED = 40


class _Band(NamedTuple):
    low: float
    high: float
    words: str
    stamps: tuple[Stamp, ...] = ()


def sizing_chart(
    series: SeriesGiven,
    *,
    temperature: Given,
    units: str = DEFAULT_UNITS,
    paper: str = "a4",
    landscape: bool = False,
    delta_t: Given | None = None,
    marks: Marks = (),
    role: str | None = None,
    band: tuple[Given, Given] | None = None,
    max_velocity: Given | None = None,
    language: str = "en",
    catalogue: Catalogue | None = None,
    **settings: Unpack[Settings],
) -> Chart:
    """A series' sizing chart.

    ``delta_t`` adds a scale of heat load. A mark is a flow, a mass flow or, with ``delta_t``, a
    heat load. The shaded velocities are those recommended for the ``role`` (main, secondary or
    terminal; by default secondary), or a ``band`` of your own.

    >>> sizing_chart("copper", temperature=80, marks=["800 l/h"])
    <Chart: Copper pipe. Sizing chart: water at 80 °C>
    """
    catalogue = catalogue or bundled()
    words, sheet = Language(language, catalogue), paper_sheet(paper, landscape)
    pipes = load_series(series, catalogue=catalogue)
    CHART_LINES.check(len(pipes.columns), pipes.id)
    celsius = one_value(temperature, "temperature")
    state = conditions(pipes, temperature=celsius, catalogue=catalogue, **settings)
    system = catalogue.entry(units, UnitSystem, "unit system")
    if max_velocity is None:
        recipe = catalogue.entry(pipes.descriptor.recipe, PressureDropRecipe, "recipe")
        max_velocity = recipe.max_velocity
    bores = np.array([pipe.inner_diameter for pipe in pipes.columns])
    net = Net(state, system, bores, one_value(max_velocity, "velocity"))
    drop = None if delta_t is None else one_value(delta_t, "temperature_difference", "delta_t")
    drawing = _Drawing(pipes, net, drop, words)
    duties = read_marks(marks, unit("l/h"), "mass_flow", "power")
    diagram = drawing.diagram(duties, drawing.band(role, band))
    return Chart(diagram, sheet, words, (pipes.table.path,))


@dataclass(frozen=True)
class _Drawing:
    """Puts a net into words."""

    series: Series
    net: Net
    delta_t: float | None
    language: Language

    def diagram(self, marks: Sequence[Quantity], band: _Band | None) -> Diagram:
        net, language, say = self.net, self.language, self.language.say
        duties = [self._duty(mark) for mark in marks]
        long, short = self._axes([line.traces[0][0][0] for line, _ in duties])
        outline = net.band(band.low, band.high) if band else None
        limit = net.conditions.transition.laminar_limit
        key: dict[Keyed, str] = {
            "size": say("charts.size_key"),
            "velocity": say("charts.velocity_key"),
            "band": band.words if band else "",
            "limit": say("charts.limit_key", limit=limit),
            "jump": "" if net.conditions.transition.blend_end else say("charts.jump_key"),
            "mark": say("charts.mark_key"),
        }
        return Diagram(
            title=language.tell(self.series.descriptor.title),
            subtitle=say("charts.sizing", fluid=fluid_words(net.conditions.fluid, language)),
            long=long,
            short=short,
            lines=[*self._lines(), *(line for line, _ in duties)],
            key=key,
            notes=[*(note for _, note in duties), *self._notes()],
            sources=language.data_versions(
                [*net.conditions.stamps, *(band.stamps if band else ())]
            ),
            band=outline,
        )

    def band(self, role: str | None, own: tuple[Given, Given] | None) -> _Band | None:
        """The velocities to shade. A series of no known material has none but the user's own."""
        language, material = self.language, self.series.material
        measure = self.net.units.velocity.measure
        if own is not None:
            if role is not None:
                raise ProntuarioError("Give --role or --band, not both.")
            low, high = (one_value(each, "velocity", "band") for each in own)
            if not 0 < low < min(high, self.net.fastest):
                raise ProntuarioError(
                    "A band rises from a velocity above zero and below "
                    f"{measure.show(self.net.fastest)}. Write it like --band 0.5m/s 1.5m/s."
                )
            return _Band(low, high, language.say("charts.band_key", **self._between(low, high)))
        if material is None:
            if role is not None:
                raise ProntuarioError(
                    f"{self.series.id} names no material, so it has no recommended velocities. "
                    "Give your own, like --band 0.5m/s 1.5m/s."
                )
            return None
        role, table = role or _DEFAULT_ROLE, language.catalogue.table("recommended-velocities")
        found = interpolate(table, {"material": material.family, "role": role})
        low, high = float(found.si("min_velocity")), float(found.si("max_velocity"))
        name = language.tell(table.column("role").labels.get(role, role)).lower()
        words = language.say("charts.role_key", role=name, **self._between(low, high))
        return _Band(low, high, words, (table.stamp,))

    def _between(self, low: float, high: float) -> dict[str, str]:
        measure = self.net.units.velocity.measure
        shown = [self.language.number(float(f"{measure.from_si(v):.3g}")) for v in (low, high)]
        return {"low": shown[0], "high": unbroken(f"{shown[1]} {self.language.unit(measure)}")}

    def _axes(self, marked: Sequence[float]) -> tuple[Axis, Axis]:
        units, state, language = self.net.units, self.net.conditions, self.language

        def scales(name: str, first: Unit, second: Unit) -> list[Scale]:
            factors = (1.0, float(state.from_si(state.to_si(1, first), second)))
            return [
                Scale(language.say(f"charts.{name}", unit=language.unit(measure)), factor)
                for measure, factor in zip((first, second), factors, strict=True)
            ]

        flows = scales("flow", units.flow.measure, unit(units.second_flow))
        gradients = scales("gradient", units.gradient.measure, unit(units.second_gradient))
        if self.delta_t is not None:
            power = unit("kW")
            watts = float(state.to_si(heat_per_flow(state.fluid, self.delta_t), units.flow.measure))
            drop = float(f"{self.delta_t:.4g}")
            title = language.say("charts.load", delta_t=drop, unit=language.unit(power))
            flows.append(Scale(title, power.from_si(watts)))
        return (
            Axis("flow", *self.net.flow_range(marked), flows),
            Axis("gradient", *self.net.gradient_range, gradients),
        )

    def _lines(self) -> Iterator[Line]:
        net, language = self.net, self.language
        for pipe, curve in zip(self.series.columns, net.curves, strict=True):
            yield Line("size", language.label(pipe.size), net.traces(curve), pipe.size)
        measure = language.unit(net.units.velocity.measure)
        for velocity, traces in net.velocity_lines().items():
            yield Line(
                "velocity", f"{language.number(velocity)} {measure}", traces, f"{velocity:g}"
            )
        limit = net.conditions.transition.laminar_limit
        label = language.say("charts.limit", limit=limit)
        yield Line("limit", label, [net.laminar_edge()], f"{limit:g}")

    def _duty(self, mark: Quantity) -> tuple[Line, str]:
        """A mark's line, and a note of what the sizes nearest the middle of the chart lose."""
        net, language, state = self.net, self.language, self.net.conditions
        units, (least, most) = net.units, net.gradient_range
        flow = self._flow(mark)
        pipes, _ = screened(state.at_flow, net.bores, np.asarray(flow))
        gradients = state.from_si(pipes.gradient, units.gradient.measure)
        shown = (gradients >= least) & (gradients <= most) & (pipes.velocity <= net.fastest)
        if not shown.any():
            raise ProntuarioError(
                f"No size of {self.series.id} carries {mark.value:g} {mark.unit} within the chart, "
                f"which covers {least:g} to {most:g} {units.gradient.measure} and up to "
                f"{units.velocity.measure.show(net.fastest)}. Check the mark and its unit."
            )
        off_centre = np.where(shown, np.abs(np.log(gradients**2 / (least * most))), np.inf)
        readings = [
            language.say(
                "charts.size_reading",
                size=language.label(self.series.columns[index].size),
                gradient=self._reading(gradients[index], units.gradient.measure),
                velocity=self._reading(
                    units.velocity.measure.from_si(pipes.velocity[index]), units.velocity.measure
                ),
            )
            for index in sorted(np.argsort(off_centre)[: min(_READINGS, shown.sum())])
        ]
        value = float(state.from_si(flow, units.flow.measure))
        label = mark_words(mark, language)
        if mark.unit != units.flow.measure:
            label += f" = {self._reading(value, units.flow.measure)}"
        dots = (np.full(shown.sum(), value), gradients[shown])
        line = Line(
            "mark", label, [(np.full(2, value), np.array([least, most]))], f"{value:g}", dots
        )
        return line, language.say("charts.readings", mark=label, readings="; ".join(readings))

    def _flow(self, mark: Quantity) -> float:
        state = self.net.conditions
        if mark.unit.dimension != "power":
            return float(state.to_si(*mark))
        if self.delta_t is None:
            raise ProntuarioError(
                f"The mark {mark.value:g} {mark.unit} is a heat load. Add --delta-t, such as 20K."
            )
        return mark.si / heat_per_flow(state.fluid, self.delta_t)

    def _reading(self, value: float, measure: Unit) -> str:
        return unbroken(f"{self.language.number(value, READING)} {self.language.unit(measure)}")

    def _notes(self) -> Iterator[str]:
        net, language, say = self.net, self.language, self.language.say
        fastest = net.units.velocity.measure.from_si(net.fastest)
        velocity = f"{language.number(float(f'{fastest:.3g}'))} {language.unit(net.units.velocity.measure)}"
        sentences = [
            method_words(net.conditions, language),
            say("charts.fastest", velocity=unbroken(velocity)),
        ]
        if net.conditions.transition.table_limit:
            sentences.append(say("charts.given_flow"))
        if any(curve.refusal for curve in net.curves):
            sentences.append(say("charts.uncovered"))
        yield " ".join(sentences)
        if len(self.series.columns) <= _MOST_BORES_LISTED:
            measure = net.units.diameter.measure
            sizes = (
                f"{language.label(pipe.size)} ({language.number(round(measure.from_si(pipe.inner_diameter), net.units.diameter.rounding.decimals))})"
                for pipe in self.series.columns
            )
            yield say(
                "charts.bores", unit=language.unit(measure), sizes="; ".join(map(unbroken, sizes))
            )
