"""Turns a method's name and a user's settings into `Conditions`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypedDict, Unpack

import numpy as np

from prontuario.engine.catalogue.index import Catalogue, Constants, in_use
from prontuario.engine.catalogue.interpolation import Mask, interpolate
from prontuario.engine.catalogue.tables import Stamp
from prontuario.engine.fluids.handbook_water import handbook_density, handbook_viscosity
from prontuario.engine.fluids.properties import WATER, Fluid, fluid_properties, parse_fluid
from prontuario.engine.hydraulics.laws import (
    ColebrookLaw,
    Law,
    PowerLaw,
    ScaledPipeLaw,
    handbook_law,
    head_law,
    poiseuille,
    wall_parameter,
)
from prontuario.engine.hydraulics.pipe_flow import Conditions, Transition
from prontuario.engine.pipes.materials import WALL_PARAMETERS
from prontuario.engine.pipes.series import Series, SeriesGiven, load_series
from prontuario.engine.results import with_warnings
from prontuario.schemas.errors import ProntuarioError, RangeError, refuse
from prontuario.schemas.messages import Message, Option, sentences
from prontuario.schemas.pressure_drop import Method
from prontuario.schemas.quantities import Given, one_value, to_si
from prontuario.schemas.units import Values, unit

_DEFAULT_METHOD = "colebrook"
_HANDBOOK_GLYCOL = "ethylene-glycol"
_EDGE = 1 + 1e-9


class Settings(TypedDict, total=False):
    """What every hydraulic call takes. None, or leaving one out, means its default."""

    method: str | None
    """handbook, colebrook, hazen-williams or strickler; by default the series' own."""
    fluid: str | None
    """water, or a mixture such as ethylene-glycol:30."""
    roughness: Given | None
    hazen_williams: Given | None
    """The coefficient C."""
    strickler: Given | None
    """The coefficient Ks, in m^(1/3)/s."""
    laminar_limit: float | None
    """A Reynolds number; 0 applies the turbulent law to every flow."""
    blend: bool | None
    """Blend the laminar and turbulent laws, so that the gradient has no jump."""


@dataclass(frozen=True)
class _Laws:
    fluid: Fluid
    laminar: PowerLaw
    turbulent: Law
    parameters: dict[str, Values]
    stamps: tuple[Stamp, ...] = ()


@with_warnings
def conditions(
    series: SeriesGiven | None = None,
    *,
    temperature: Given,
    catalogue: Catalogue | None = None,
    **settings: Unpack[Settings],
) -> Conditions:
    """The conditions of a series, or of bare diameters. Temperature and wall may be arrays.

    >>> pipe = conditions("copper", temperature="80 °C").at_flow("20 mm", "800 l/h")
    >>> round(float(pipe.gradient))  # Pa/m
    278
    """
    check_settings(settings)
    catalogue = in_use(catalogue)
    pipes = None if series is None else load_series(series, catalogue=catalogue)
    method = load_method(settings.get("method"), pipes, catalogue)
    constants, general = catalogue.constants(method.constants), catalogue.constants("pipe-flow")
    parameter, wall = _wall(method, pipes, settings)
    fluid_name = settings.get("fluid") or WATER
    celsius = to_si(temperature, "temperature")
    if method.law == "handbook":
        laws = _handbook(catalogue, constants, pipes, fluid_name, celsius, wall)
    else:
        fluid = fluid_properties(fluid_name, celsius, catalogue=catalogue)
        turbulent: Law = ColebrookLaw(constants, fluid.density, fluid.kinematic_viscosity, wall)
        if method.law != "colebrook":
            turbulent = head_law(constants, wall, fluid.density * general["gravity"])
        laws = _Laws(fluid, poiseuille(fluid.density, fluid.kinematic_viscosity), turbulent, {})
    stamps = [constants.stamp, general.stamp, *laws.fluid.stamps, *laws.stamps]
    if pipes:
        stamps = [pipes.table.stamp, *([pipes.material.stamp] if pipes.material else []), *stamps]
    return Conditions(
        method,
        laws.fluid,
        {parameter: wall} | laws.parameters,
        _transition(constants, general, settings),
        laws.laminar,
        laws.turbulent,
        general["gravity"],
        tuple(stamps),
    )


def check_settings(settings: Mapping[str, object]) -> None:
    """Refuse a keyword that is no setting, as Python would if each were spelled out."""
    if unknown := settings.keys() - Settings.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")


def load_method(name: str | None, series: Series | None, catalogue: Catalogue) -> Method:
    """The method of this name, or else the series' own, or else the default."""
    name = name or (series.descriptor.method if series else _DEFAULT_METHOD)
    return catalogue.entry(name, Method, "method")


def one_wall(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings, with whatever describes the wall read as a single number in SI."""
    return dict(settings) | {
        name: one_value(settings[name], dimension, name)
        for name, dimension in WALL_PARAMETERS.items()
        if settings.get(name) is not None
    }


def _wall(method: Method, series: Series | None, settings: Settings) -> tuple[str, Values]:
    """The name and the value of the one parameter by which this method knows the pipe's wall."""
    material = series.material if series else None
    walls = {
        "roughness": (settings.get("roughness"), series.roughness if series else None),
        "hazen_williams": (
            settings.get("hazen_williams"),
            material.hazen_williams if material else None,
        ),
        "strickler": (settings.get("strickler"), material.strickler if material else None),
    }
    name = wall_parameter(method)
    option = Option(name)
    for other, (given, _) in walls.items():
        if other != name and given is not None:
            raise ProntuarioError(
                "hydraulics.other_wall", id=method.id, option=option, other=Option(other)
            )
    given, default = walls[name]
    if given is None and (default is None or np.isnan(default)):
        example = "0.007mm" if name == "roughness" else "140"
        needs = Message("hydraulics.no_wall", id=method.id, option=option, example=example)
        stated = Message("hydraulics.not_stated", path=series.table.path) if series else ""
        raise ProntuarioError(sentences(needs, stated))
    wall = to_si((default or 0.0) if given is None else given, WALL_PARAMETERS[name], name)
    if name == "roughness":
        shown = unit("mm").show
        refuse(
            wall < 0,
            wall,
            lambda value: Message("hydraulics.negative_roughness", value=shown(value)),
        )
    else:
        refuse(
            wall <= 0,
            wall,
            lambda value: Message("hydraulics.wall_not_positive", option=option, value=value),
        )
    return name, wall


def _transition(constants: Constants, general: Constants, settings: Settings) -> Transition:
    limit, blend = settings.get("laminar_limit"), settings.get("blend")
    if limit is None and not blend:
        table_limit = constants.values.get("table_laminar_limit")
        return Transition(general["laminar_limit"], general["turbulent_limit"], table_limit)
    limit = general["laminar_limit"] if limit is None else limit
    end = general["blend_end"]
    if not 0 <= limit <= end or (blend and limit in (0, end)):
        raise ProntuarioError("hydraulics.laminar_limit", end=end, limit=limit)
    turbulent_limit = max(limit, general["turbulent_limit"]) if limit else 0
    return Transition(limit, turbulent_limit, blend_end=end if blend else None)


def _handbook(
    catalogue: Catalogue,
    constants: Constants,
    series: Series | None,
    fluid_name: str,
    temperature: Values,
    roughness: Values,
) -> _Laws:
    """Doninelli computes water, then multiplies by his factors for glycol and for scaled pipe."""
    substance, concentration = parse_fluid(fluid_name, catalogue)
    if substance not in (WATER, _HANDBOOK_GLYCOL):
        raise ProntuarioError(
            "hydraulics.handbook_glycol", glycol=_HANDBOOK_GLYCOL, fluid=fluid_name
        )
    water = catalogue.constants("handbook-water")
    density, viscosity = (
        handbook_density(water, temperature),
        handbook_viscosity(water, temperature),
    )
    real = fluid_properties(fluid_name, temperature, catalogue=catalogue)
    fluid = replace(real, stamps=(water.stamp, *real.stamps))
    if substance == WATER:
        fluid = replace(fluid, density=density, kinematic_viscosity=viscosity)
    else:  # The regime stays that of water, as in the handbook; mass and head are the mixture's.
        fluid = replace(fluid, kinematic_viscosity=viscosity)

    smooth, scaled = _roughness_classes(constants, series, roughness)
    factor, parameters, stamps = np.asarray(1.0), {}, []
    if concentration is not None:
        table = catalogue.table("antifreeze")
        keys = {
            "material": np.where(smooth, "copper", "steel"),
            "glycol": np.asarray(concentration),
        }
        try:
            factor = interpolate(table, keys).si("factor")
        except RangeError as error:
            raise ProntuarioError("hydraulics.use_colebrook", reason=error.message) from None
        parameters["antifreeze_factor"] = factor
        stamps.append(table.stamp)
    laminar, low, medium = (
        handbook_law(constants, name, density * factor, viscosity)
        for name in ("laminar", "smooth", "medium")
    )
    clean = PowerLaw(
        np.where(smooth, low.coefficient, medium.coefficient),
        np.where(smooth, low.flow_exponent, medium.flow_exponent),
        np.where(smooth, low.diameter_exponent, medium.diameter_exponent),
    )
    if not scaled.any():
        return _Laws(fluid, laminar, clean, parameters, tuple(stamps))
    factors = catalogue.table("roughness-correction")
    law = ScaledPipeLaw(clean, factors, np.where(scaled, roughness, np.nan))
    return _Laws(fluid, laminar, law, parameters, (*stamps, factors.stamp))


def _roughness_classes(
    constants: Constants, series: Series | None, roughness: Values
) -> tuple[Mask, Mask]:
    """Where the smooth formula applies, and where the factor for scaled pipe does."""
    spans = {
        name: (constants[f"{name}_min_roughness"], constants[f"{name}_max_roughness"])
        for name in ("smooth", "medium", "high")
    }
    within = {
        name: (roughness * _EDGE >= low) & (roughness <= high * _EDGE)
        for name, (low, high) in spans.items()
    }
    mm = unit("mm")
    refuse(
        ~(within["smooth"] | within["medium"] | within["high"] | np.isnan(roughness)),
        roughness,
        lambda value: Message(
            "hydraulics.handbook_roughness",
            covered=[
                Message("hydraulics.span", low=mm.from_si(low), high=mm.show(high))
                for low, high in spans.values()
            ],
            value=mm.show(value),
        ),
    )
    new = series.roughness if series else None
    smooth_when_new = new is not None and new <= spans["smooth"][1] * _EDGE
    return within["smooth"] | (within["high"] & smooth_when_new), within["high"]
