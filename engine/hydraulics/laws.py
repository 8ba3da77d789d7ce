"""Laws of friction, each solved both ways for positive flows. Everything is in SI."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from prontuario.engine.catalogue.index import Constants
from prontuario.engine.catalogue.interpolation import interpolate
from prontuario.engine.catalogue.tables import Table
from prontuario.engine.hydraulics.colebrook import (
    LAMINAR_PRODUCT,
    check_relative_roughness,
    colebrook_factor,
)
from prontuario.engine.pipes.materials import WALL_PARAMETERS
from prontuario.schemas.errors import RangeError
from prontuario.schemas.messages import Message
from prontuario.schemas.pressure_drop import Method
from prontuario.schemas.units import Values, unit

_BISECTIONS = 60


class Law(Protocol):
    def gradient(self, diameter: Values, flow: Values) -> Values: ...

    def flow(self, diameter: Values, gradient: Values) -> Values: ...

    def check(self, diameter: Values, flow: Values) -> None:
        """Refuse what the law does not cover. Both arrays have one shape; flows have any sign."""


def wall_parameter(method: Method) -> str:
    """The one of `WALL_PARAMETERS` by which a method knows the pipe's wall."""
    name = method.law.replace("-", "_")
    return name if name in WALL_PARAMETERS else "roughness"


def section(diameter: Values) -> Values:
    return math.pi / 4 * diameter**2


@dataclass(frozen=True)
class PowerLaw:
    """gradient = coefficient · flow^m / diameter^n."""

    coefficient: Values
    flow_exponent: float | Values
    diameter_exponent: float | Values

    def gradient(self, diameter: Values, flow: Values) -> Values:
        powered = _power(flow, self.flow_exponent) / _power(diameter, self.diameter_exponent)
        return self.coefficient * powered

    def flow(self, diameter: Values, gradient: Values) -> Values:
        powered = gradient * _power(diameter, self.diameter_exponent) / self.coefficient
        return _power(powered, 1 / self.flow_exponent)

    def check(self, diameter: Values, flow: Values) -> None:
        pass


def _power(base: Values, exponent: float | Values) -> Values:
    """NumPy's general power is slow, and the laminar law needs only the first and the fourth."""
    if np.ndim(exponent) == 0 and exponent in (1, 4):
        return base if exponent == 1 else np.square(np.square(base))
    return base**exponent


def poiseuille(density: Values, viscosity: Values) -> PowerLaw:
    """Laminar flow, f = 64/Re."""
    return PowerLaw(2 * LAMINAR_PRODUCT / math.pi * density * viscosity, 1, 4)


def handbook_law(constants: Constants, name: str, density: Values, viscosity: Values) -> PowerLaw:
    """Doninelli's formula 6.2 (``laminar``), 9.2 (``smooth``) or 11.2 (``medium``).

    He prints them for mm w.c./m, l/h and mm.
    """
    m, n = constants[f"{name}_flow_exponent"], constants[f"{name}_diameter_exponent"]
    units = unit("mm w.c./m").factor * unit("mm").factor ** n / unit("l/h").factor ** m
    fluid = viscosity ** constants[f"{name}_viscosity_exponent"] * density
    return PowerLaw(constants[f"{name}_coefficient"] * units * fluid, m, n)


def head_law(constants: Constants, coefficient: Values, specific_weight: Values) -> PowerLaw:
    """Hazen-Williams or Strickler: J = k · (Q/C)^m / D^n, in metres of fluid a metre."""
    m, n = constants["flow_exponent"], constants["diameter_exponent"]
    return PowerLaw(specific_weight * constants["coefficient"] / coefficient**m, m, n)


@dataclass(frozen=True)
class ColebrookLaw:
    constants: Constants
    density: Values
    viscosity: Values
    roughness: Values

    def gradient(self, diameter: Values, flow: Values) -> Values:
        velocity = flow / section(diameter)
        reynolds = velocity * diameter / self.viscosity
        factor = colebrook_factor(reynolds, self.roughness / diameter, self.constants)
        return factor / diameter * self.density * velocity**2 / 2

    def flow(self, diameter: Values, gradient: Values) -> Values:
        # The gradient fixes v·√f, and with that Colebrook's equation is explicit.
        scaled = np.sqrt(gradient * diameter * (2 / self.density))
        total = self.constants["reynolds_coefficient"] * self.viscosity / scaled
        total = (total + self.roughness / self.constants["roughness_divisor"]) / diameter
        flow = np.log(total)
        flow *= scaled
        flow *= diameter
        flow *= diameter
        flow *= -2 / math.log(10) * math.pi / 4
        return np.asarray(flow)

    def check(self, diameter: Values, flow: Values) -> None:
        narrowest = np.fmin.reduce(diameter, axis=None, initial=np.inf)
        if np.any(self.roughness > narrowest * self.constants["max_relative_roughness"]):
            check_relative_roughness(self.roughness / diameter, self.constants)


@dataclass(frozen=True)
class ScaledPipeLaw:
    """A law times the handbook's factor for scaled pipe; ``roughness`` is NaN for clean pipe."""

    clean: PowerLaw
    factors: Table
    roughness: Values

    def gradient(self, diameter: Values, flow: Values) -> Values:
        keys = self.keys(diameter, flow / section(diameter))
        factor = interpolate(self.factors, keys, "clamp").si("factor")
        return self.clean.gradient(diameter, flow) * np.where(np.isnan(self.roughness), 1, factor)

    def flow(self, diameter: Values, gradient: Values) -> Values:
        factors = self.factors.si("factor")
        low = self.clean.flow(diameter, gradient / max(factors.max(), 1))
        high = self.clean.flow(diameter, gradient / min(factors.min(), 1))
        return solve_rising(lambda flow: self.gradient(diameter, flow), gradient, low, high)

    def check(self, diameter: Values, flow: Values) -> None:
        velocity = np.where(flow == 0, np.nan, np.abs(flow) / section(diameter))
        scaled = np.where(np.isnan(self.roughness) | np.isnan(velocity), np.nan, diameter)
        try:
            interpolate(self.factors, self.keys(scaled, velocity))
        except RangeError as error:
            reason = error.reason
            raise RangeError(
                error.rejected, lambda i: Message("hydraulics.use_colebrook", reason=reason(i))
            ) from None

    def keys(self, diameter: Values, velocity: Values) -> dict[str, Values]:
        return {"diameter": diameter, "roughness": self.roughness, "velocity": velocity}


def solve_rising(
    function: Callable[[Values], Values], target: Values, low: Values, high: Values
) -> Values:
    """Where a rising function meets ``target``, between positive bounds, for all points at once."""
    for _ in range(_BISECTIONS):
        middle = np.sqrt(low * high)
        short = function(middle) < target
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.asarray(np.sqrt(low * high))
