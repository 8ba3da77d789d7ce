"""Flow in a straight pipe, from flow to gradient and back, across the regimes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from prontuario.engine.fluids import Fluid
from prontuario.engine.friction_laws import Law, PowerLaw, section, solve_rising
from prontuario.engine.tables import Stamp
from prontuario.schemas.errors import ProntuarioError, refuse
from prontuario.schemas.pressure_drop import Method
from prontuario.schemas.quantities import Given, to_si
from prontuario.schemas.units import Unit, Values, unit

if TYPE_CHECKING:
    import pandas as pd

REGIMES = ("", "laminar", "transitional", "turbulent")
MISSING, LAMINAR, TRANSITIONAL, TURBULENT = range(len(REGIMES))

FLOW_DIMENSIONS = ("flow", "mass_flow")
GRADIENT_DIMENSIONS = ("gradient", "head_gradient")


@dataclass(frozen=True)
class PipeFlow:
    """The state of the flow at each point, in SI. Flow, velocity and gradient share their sign."""

    inner_diameter: Values
    flow: Values
    gradient: Values
    velocity: Values
    reynolds: Values
    friction_factor: Values
    """Darcy's; NaN where nothing flows."""
    regime_code: NDArray[np.int8]
    """Indices into `REGIMES`."""

    @property
    def regime(self) -> NDArray[np.str_]:
        return np.asarray(np.array(REGIMES)[self.regime_code])

    def to_frame(self) -> pd.DataFrame:
        """A row for each point."""
        import pandas as pd

        columns = {
            "inner_diameter_m": self.inner_diameter,
            "flow_m3_s": self.flow,
            "gradient_pa_m": self.gradient,
            "velocity_m_s": self.velocity,
            "reynolds": self.reynolds,
            "regime": self.regime,
            "friction_factor": self.friction_factor,
        }
        return pd.DataFrame({name: np.ravel(values) for name, values in columns.items()})


@dataclass(frozen=True)
class Transition:
    """The Reynolds numbers that part the regimes."""

    laminar_limit: float
    turbulent_limit: float
    """From the laminar limit up to here flow is called transitional, and computed as turbulent."""
    table_limit: float | None = None
    """The handbook's tables go straight from laminar to turbulent at this laminar solution."""
    blend_end: float | None = None
    """If set, the laws are blended from the laminar limit up to here."""


@dataclass(frozen=True)
class Conditions:
    """A method, a fluid and a pipe wall: all that ties flow to gradient. See `conditions`."""

    method: Method
    fluid: Fluid
    parameters: Mapping[str, Values]
    """What describes the wall or corrects the law, in SI: roughness, strickler and so on."""
    transition: Transition
    laminar: PowerLaw
    turbulent: Law
    gravity: float
    stamps: tuple[Stamp, ...]

    def at_flow(self, inner_diameter: Given, flow: Given) -> PipeFlow:
        """The gradient that a flow needs."""
        diameter, signed = _inputs(inner_diameter, to_si(flow, "flow"))
        with np.errstate(all="ignore"):
            gradient = np.where(signed == 0, 0, self._gradient(diameter, np.abs(signed)))
            gradient = np.copysign(gradient, signed) + self._unknown(diameter)
            return self._state(diameter, signed, gradient, np.False_)

    def at_gradient(self, inner_diameter: Given, gradient: Given) -> PipeFlow:
        """The flow that a gradient drives.

        No flow has a gradient inside the jump between the laws. There the answer is the flow at
        the laminar limit, or by the handbook's convention the turbulent one, marked transitional.
        """
        diameter, signed = _inputs(inner_diameter, to_si(gradient, "gradient"))
        size, limits = np.abs(signed), self.transition
        with np.errstate(all="ignore"):
            critical = self._flow_at(limits.laminar_limit, diameter)
            laminar, turbulent = (
                self.laminar.flow(diameter, size),
                self.turbulent.flow(diameter, size),
            )
            if limits.table_limit is not None:
                is_laminar = laminar < self._flow_at(limits.table_limit, diameter)
                flow = np.where(is_laminar, laminar, turbulent)
            elif limits.laminar_limit == 0:
                is_laminar, flow = np.asarray(size == 0), np.maximum(turbulent, 0)
            else:
                is_laminar = laminar < critical
                flow = np.where(is_laminar, laminar, np.clip(turbulent, critical, laminar))
            if limits.blend_end is not None:
                end = self._flow_at(limits.blend_end, diameter)
                blended = solve_rising(lambda q: self._gradient(diameter, q), size, critical, end)
                flow = np.where(~is_laminar & (flow < end), blended, flow)
            flow = np.copysign(np.where(size == 0, 0, flow), signed) + self._unknown(diameter)
            return self._state(diameter, flow, signed, ~is_laminar)

    def to_si(self, values: Values | float, measure: Unit) -> Values:
        """A flow or a gradient in SI; a mass flow or a head goes through this fluid's density."""
        return np.asarray(measure.to_si(np.asarray(values, dtype=float)) * self._per(measure))

    def from_si(self, values: Values | float, measure: Unit) -> Values:
        return np.asarray(measure.from_si(np.asarray(values / self._per(measure))))

    def to_dict(self) -> dict[str, Any]:
        """What made a result, for machine-readable outputs."""
        walls = {"roughness": unit("mm")}
        parameters = {
            measure.heading(name): np.round(measure.from_si(value), 12).tolist()
            for name, value in self.parameters.items()
            for measure in [walls.get(name, unit(""))]
        }
        return {
            "method": self.method.id,
            "fluid": self.fluid.name,
            "temperature_c": self.fluid.temperature.tolist(),
            **parameters,
            "laminar_limit": self.transition.laminar_limit,
            "blend": self.transition.blend_end is not None,
            "data": [vars(stamp) for stamp in self.stamps],
        }

    def _per(self, measure: Unit) -> Values | float:
        if measure.dimension == "mass_flow":
            return 1 / self.fluid.density
        return self.fluid.density * self.gravity if measure.dimension == "head_gradient" else 1.0

    def _unknown(self, diameter: Values) -> Values:
        """NaN where the pipe or the fluid is missing, else zero."""
        return 0 * sum(self.parameters.values(), diameter + self.fluid.density)

    def _flow_at(self, reynolds: float, diameter: Values) -> Values:
        return reynolds * self.fluid.kinematic_viscosity * (np.pi / 4) * diameter

    def _gradient(self, diameter: Values, flow: Values) -> Values:
        limits = self.transition
        turbulent = self.turbulent.gradient(diameter, flow)
        if limits.laminar_limit == 0:
            return turbulent
        laminar = self.laminar.gradient(diameter, flow)
        # No flow loses less than laminar flow, though Strickler's law near the limit would say so.
        turbulent = np.maximum(turbulent, laminar)
        critical = self._flow_at(limits.laminar_limit, diameter)
        if limits.blend_end is not None:
            way = np.clip(
                (flow - critical) / (self._flow_at(limits.blend_end, diameter) - critical), 0, 1
            )
            turbulent = laminar + (turbulent - laminar) * way**2 * (3 - 2 * way)
        return np.where(flow < critical, laminar, turbulent)

    def _state(
        self,
        diameter: Values,
        flow: Values,
        gradient: Values,
        past_laminar: NDArray[np.bool_] | np.bool_,
    ) -> PipeFlow:
        limits = self.transition
        missing = np.isnan(flow + gradient)
        velocity = np.where(missing, np.nan, flow / section(diameter))
        self.turbulent.check(diameter, np.where(velocity == 0, np.nan, np.abs(velocity)))
        reynolds = np.abs(velocity) * diameter / self.fluid.kinematic_viscosity
        factor = 2 * np.abs(gradient) * diameter / (self.fluid.density * velocity**2)
        past_laminar = past_laminar | (
            np.abs(flow) >= self._flow_at(limits.laminar_limit, diameter)
        )
        turbulent = reynolds > (limits.blend_end or limits.turbulent_limit) * (1 + 1e-12)
        regime = np.where(missing, MISSING, LAMINAR + past_laminar + (past_laminar & turbulent))
        diameter, flow, gradient = np.broadcast_arrays(diameter, flow, gradient, missing)[:3]
        return PipeFlow(
            diameter, flow, gradient, velocity, reynolds, factor, regime.astype(np.int8)
        )


def _inputs(inner_diameter: Given, other: Values) -> tuple[Values, Values]:
    diameter = to_si(inner_diameter, "length", "inner diameter")
    try:
        shape = np.broadcast_shapes(diameter.shape, other.shape)
    except ValueError:
        raise ProntuarioError(
            f"Got {diameter.size} diameters for {other.size} values. Give one, or one for each."
        ) from None
    refuse(
        np.broadcast_to(diameter <= 0, shape),
        diameter,
        lambda value: f"The inner diameter must be above zero; got {unit('mm').show(value)}.",
    )
    return diameter, other
