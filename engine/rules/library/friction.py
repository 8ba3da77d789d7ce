"""Rules for the regime of flow and for friction in straight pipe.

Each law holds in one regime and refuses the other. Gradients have the sign of the flow.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from prontuario.engine.hydraulics import colebrook
from prontuario.engine.hydraulics.laws import (
    ColebrookLaw,
    Law,
    handbook_law,
    head_law,
    poiseuille,
    section,
)
from prontuario.engine.hydraulics.pipe_flow import LAMINAR, MISSING, REGIMES
from prontuario.engine.rules.rule_data import Results, RuleData
from prontuario.schemas.errors import refuse
from prontuario.schemas.messages import Message
from prontuario.schemas.units import Values

_EDGE = 1 + 1e-12


def reynolds(
    velocity: Values, inner_diameter: Values, viscosity: Values, data: RuleData
) -> Results:
    """Re = |v|·D/ν."""
    number = _reynolds(velocity, inner_diameter, viscosity)
    return {"reynolds": number, "regime": regime(number, data)}


def regime(reynolds: Values, data: RuleData) -> NDArray[np.str_]:
    """Laminar, transitional or turbulent; both limits belong to the transition."""
    past_laminar = reynolds * _EDGE >= data.constants["laminar_limit"]
    turbulent = reynolds > data.constants["turbulent_limit"] * _EDGE
    code = np.where(np.isnan(reynolds), MISSING, LAMINAR + past_laminar + turbulent)
    return np.asarray(np.array(REGIMES)[code])


def critical_velocity(inner_diameter: Values, viscosity: Values, data: RuleData) -> Values:
    """The velocity at which laminar flow ends."""
    return data.constants["laminar_limit"] * viscosity / inner_diameter


def darcy_loss(
    friction_factor: Values,
    inner_diameter: Values,
    density: Values,
    velocity: Values,
    length: Values | None,
) -> Results:
    """r = Fa/D · ρ·v²/2."""
    gradient = friction_factor / inner_diameter * density * velocity * np.abs(velocity) / 2
    return {"gradient": gradient, "loss": None if length is None else gradient * length}


def laminar_loss(
    flow: Values,
    inner_diameter: Values,
    density: Values,
    viscosity: Values,
    length: Values | None,
    data: RuleData,
) -> Results:
    """Poiseuille's law, Fa = 64/Re."""
    law = poiseuille(density, viscosity)
    results = _loss(law, flow, inner_diameter, density, viscosity)
    limit = data.constants["laminar_limit"]
    refuse(
        results["reynolds"] > limit * _EDGE,
        results["reynolds"],
        lambda value: Message("rules.not_laminar", limit=limit, value=value),
    )
    return _with_length(results, length)


def blasius_loss(
    flow: Values,
    inner_diameter: Values,
    density: Values,
    viscosity: Values,
    length: Values | None,
    data: RuleData,
) -> Results:
    """Doninelli's formula 9.2, for smooth pipe."""
    law = handbook_law(data.constants, "smooth", density, viscosity)
    return _turbulent(_loss(law, flow, inner_diameter, density, viscosity), length, data)


def medium_roughness_loss(
    flow: Values,
    inner_diameter: Values,
    density: Values,
    viscosity: Values,
    length: Values | None,
    data: RuleData,
) -> Results:
    """Doninelli's formula 11.2, for steel pipe."""
    law = handbook_law(data.constants, "medium", density, viscosity)
    return _turbulent(_loss(law, flow, inner_diameter, density, viscosity), length, data)


def blasius_factor(reynolds: Values, data: RuleData) -> Values:
    """Doninelli's formula 8."""
    _check_turbulent(reynolds, data)
    return data.constants["blasius_coefficient"] / reynolds ** data.constants["blasius_exponent"]


def medium_roughness_factor(reynolds: Values, inner_diameter: Values, data: RuleData) -> Values:
    """Doninelli's formula 10, with D in metres."""
    _check_turbulent(reynolds, data)
    k = data.constants
    return k["steel_coefficient"] / (
        reynolds ** k["steel_reynolds_exponent"] * inner_diameter ** k["steel_diameter_exponent"]
    )


def colebrook_factor(
    reynolds: Values, roughness: Values, inner_diameter: Values, data: RuleData
) -> Values:
    """Darcy's factor by Colebrook's equation."""
    _check_turbulent(reynolds, data)
    colebrook.check_relative_roughness(roughness / inner_diameter, data.constants)
    return colebrook.colebrook_factor(reynolds, roughness / inner_diameter, data.constants)


def colebrook_loss(
    flow: Values,
    inner_diameter: Values,
    roughness: Values,
    density: Values,
    viscosity: Values,
    length: Values | None,
    data: RuleData,
) -> Results:
    """The general formula, with Colebrook's factor."""
    colebrook.check_relative_roughness(roughness / inner_diameter, data.constants)
    law = ColebrookLaw(data.constants, density, viscosity, roughness)
    return _turbulent(_loss(law, flow, inner_diameter, density, viscosity), length, data)


def strickler_loss(
    flow: Values,
    inner_diameter: Values,
    strickler: Values,
    density: Values,
    viscosity: Values,
    length: Values | None,
    data: RuleData,
) -> Results:
    """J = k·Q²/(Ks²·D^n), as a head and as a pressure."""
    return _head_loss(strickler, flow, inner_diameter, density, viscosity, length, data)


def hazen_williams_loss(
    flow: Values,
    inner_diameter: Values,
    hazen_williams: Values,
    density: Values,
    viscosity: Values,
    length: Values | None,
    data: RuleData,
) -> Results:
    """J = k·(Q/C)^m/D^n, as a head and as a pressure."""
    return _head_loss(hazen_williams, flow, inner_diameter, density, viscosity, length, data)


def roughness_correction(
    gradient: Values, inner_diameter: Values, roughness: Values, velocity: Values, data: RuleData
) -> Results:
    """The gradient of scaled or corroded pipe, from that of clean pipe."""
    keys = {"diameter": inner_diameter, "roughness": roughness, "velocity": np.abs(velocity)}
    factor = data.look_up("roughness-correction", "factor", **keys)
    return {"factor": factor, "corrected_gradient": factor * gradient}


def _reynolds(velocity: Values, diameter: Values, viscosity: Values) -> Values:
    return np.abs(velocity) * diameter / viscosity


def _loss(
    law: Law, flow: Values, diameter: Values, density: Values, viscosity: Values
) -> dict[str, Values]:
    velocity = flow / section(diameter)
    number = _reynolds(velocity, diameter, viscosity)
    size = np.where(number == 0, 0 * density, law.gradient(diameter, np.abs(flow)))
    return {
        "gradient": np.copysign(size, flow),
        "reynolds": number,
        "friction_factor": 2 * size * diameter / (density * velocity**2),
    }


def _head_loss(
    wall: Values,
    flow: Values,
    diameter: Values,
    density: Values,
    viscosity: Values,
    length: Values | None,
    data: RuleData,
) -> Results:
    weight = density * data.gravity
    results = _loss(head_law(data.constants, wall, weight), flow, diameter, density, viscosity)
    head_gradient = results["gradient"] / weight
    head = None if length is None else head_gradient * length
    return {"head_gradient": head_gradient, "head": head, **_turbulent(results, length, data)}


def _with_length(results: dict[str, Values], length: Values | None) -> Results:
    return {**results, "loss": None if length is None else results["gradient"] * length}


def _turbulent(results: dict[str, Values], length: Values | None, data: RuleData) -> Results:
    _check_turbulent(results["reynolds"], data)
    return _with_length(results, length)


def _check_turbulent(reynolds: Values, data: RuleData) -> None:
    limit = data.constants["laminar_limit"]
    refuse(
        (reynolds > 0) & (reynolds * _EDGE < limit),
        reynolds,
        lambda value: Message("rules.not_turbulent", limit=limit, value=value),
    )


RULES = (
    *(reynolds, regime, critical_velocity, darcy_loss, laminar_loss, colebrook_factor),
    *(colebrook_loss, blasius_factor, blasius_loss, medium_roughness_factor),
    *(medium_roughness_loss, roughness_correction, strickler_loss, hazen_williams_loss),
)
