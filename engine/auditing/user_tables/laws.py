"""The laws that a table may have been computed with, and the parameters of each."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from prontuario.engine.auditing.user_tables.solver import Unknown
from prontuario.engine.auditing.user_tables.table import Part
from prontuario.engine.auditing.user_tables.terms import FLOW, TEMPERATURE
from prontuario.engine.catalogue.index import Catalogue, Constants
from prontuario.engine.catalogue.tables import Stamp
from prontuario.engine.fluids.handbook_water import handbook_density, handbook_viscosity
from prontuario.engine.fluids.properties import WATER, Fluid, fluid_properties
from prontuario.engine.hydraulics.laws import (
    ColebrookLaw,
    Law,
    PowerLaw,
    handbook_law,
    head_law,
    poiseuille,
    section,
)
from prontuario.engine.hydraulics.methods import conditions
from prontuario.engine.hydraulics.pipe_flow import Conditions
from prontuario.engine.partial_failure import where_possible
from prontuario.schemas.units import Unit, Values, unit

FACTOR, CAP = "factor", "velocity_cap"
FRICTION_FACTOR, FLOW_EXPONENT, DIAMETER_EXPONENT = (
    "friction_factor",
    "flow_exponent",
    "diameter_exponent",
)
COLD = 10.0
"""Assumed where nothing tells the temperature, which then only sets the density."""

Given = Mapping[str, float]
"""Parameters by name, each in its own unit."""
Pivot = tuple[float, float]
"""A typical bore and flow. A law's exponents turn it about this point."""
_Builder = Callable[[Callable[[Given, Fluid], Law]], Callable[[Given], Conditions]]
VARIANT_COST = 1.0


@dataclass(frozen=True)
class Parameter:
    """Searched as the logarithm of value + ``shift``, on which the laws are nearly linear."""

    name: str
    start: float
    low: float
    high: float
    unit: Unit = field(default_factory=lambda: unit(""))
    shift: float = 0.0

    def scaled(self, value: float) -> float:
        return math.log(value + self.shift)

    def value(self, scaled: float) -> float:
        return math.exp(scaled) - self.shift

    def unknown(self, start: float) -> Unknown:
        low, high = self.scaled(self.low), self.scaled(self.high)
        start = min(max(start, self.low), self.high)
        return Unknown(self.scaled(start), low, high, self.scaled(self.start), high - low)


@dataclass(frozen=True)
class Family:
    """A law with its parameters still open."""

    method: str
    parameters: tuple[Parameter, ...]
    build: Callable[[Given], Conditions]
    stamps: tuple[Stamp, ...] = ()
    formula: str = ""
    """Which of the handbook's formulas: smooth or medium."""
    cost: float = 0.0
    """How much less likely it is than a law as books print it."""
    needs_laminar: bool = False
    """Whether only laminar cells could tell its temperature."""
    constants: Callable[[Given], Given] = lambda _: {}
    """Those that tell one printed form of the law from another."""


def predict(part: Part, state: Conditions, given: Given, bores: Values, inputs: Values) -> Values:
    """The part's result under these conditions, in its printed unit; NaN where they refuse."""
    assert part.result
    chosen, factor = state.to_si(inputs, part.axis.unit), given.get(FACTOR, 1.0)
    if part.axis.quantity == FLOW:
        found = where_possible(state.at_flow, bores, chosen)[0].gradient * factor
    else:
        found = where_possible(state.at_gradient, bores, chosen / factor)[0].flow
        if CAP in given:
            found = np.minimum(found, velocity_unit(part).to_si(given[CAP]) * section(bores))
    return state.from_si(found, part.result.unit)


def velocity_unit(part: Part) -> Unit:
    return unit("ft/s" if part.customary else "m/s")


class Laws:
    """Builds the laws for one fluid, quickly enough for a search."""

    def __init__(self, catalogue: Catalogue, fluid: str | None) -> None:
        self.catalogue = catalogue
        self.fluid_name = fluid or WATER
        self.nominal = conditions(temperature=COLD, roughness=0, fluid=fluid, catalogue=catalogue)
        """Smooth pipe with cold fluid: the pattern of every law that is tried."""

    def fluid(self, temperature: float) -> Fluid:
        table = self._properties
        density = np.interp(temperature, table.temperature, table.density)
        viscosity = np.interp(temperature, table.temperature, np.log(table.kinematic_viscosity))
        return replace(
            self.nominal.fluid,
            temperature=np.asarray(temperature),
            density=np.asarray(density),
            kinematic_viscosity=np.asarray(np.exp(viscosity)),
        )

    def temperature_of(self, dynamic_viscosity: float) -> float:
        table = self._properties
        falling = table.kinematic_viscosity * table.density
        return float(np.interp(-dynamic_viscosity, -falling, table.temperature))

    def blasius(self, fluid: Fluid) -> PowerLaw:
        power = self._blasius["reynolds_exponent"]
        factor = self._blasius["coefficient"] * (math.pi / 4 * fluid.kinematic_viscosity) ** power
        return PowerLaw(8 / math.pi**2 * fluid.density * factor, 2 - power, 5 - power)

    def families(
        self, guess: float, assumed: float, narrowest: float, pivot: Pivot
    ) -> list[Family]:
        """The temperature is sought from ``guess``; a law that needs none takes ``assumed``."""
        low, high = self._properties.temperature[[0, -1]].tolist()
        heat = Parameter(TEMPERATURE, guess, low, high, unit("°C"), shift=30 - low)
        factor = Parameter(FACTOR, 1, 1e-5, 1e5)

        def fluid(given: Given) -> Fluid:
            found = self.fluid(given.get(TEMPERATURE, assumed))
            if "viscosity" in given:
                viscosity = unit("mm2/s").to_si(given["viscosity"])
                found = replace(found, kinematic_viscosity=np.asarray(viscosity))
            return found

        def built(law: Callable[[Given, Fluid], Law]) -> Callable[[Given], Conditions]:
            return lambda given: self._state(each := fluid(given), law(given, each))

        blasius = built(lambda _, each: self.blasius(each))
        simple = [
            *self._handbook(heat),
            self._colebrook(heat, narrowest, built),
            Family("blasius", (heat,), blasius, (self._blasius.stamp,)),
        ]
        families = simple + [_extended(each, factor) for each in simple]
        viscosity = Parameter("viscosity", 3, 0.1, 100, unit("mm2/s"))
        other_fluid = (simple[2].parameters[0], viscosity, factor)
        families.append(replace(simple[2], parameters=other_fluid, cost=3 * VARIANT_COST))
        power_law = built(lambda given, each: _power_law(given, each, pivot))
        empirical = [
            *self._head_laws(Parameter("hazen_williams", 130, 40, 175), pivot, built),
            *self._head_laws(Parameter("strickler", 110, 30, 200), pivot, built),
            Family("power-law", _POWER_LAW, power_law),
        ]
        families += [
            *empirical,
            *(replace(_extended(each, heat), needs_laminar=True) for each in empirical),
        ]
        return families

    def _state(self, fluid: Fluid, turbulent: Law, laminar: PowerLaw | None = None) -> Conditions:
        laminar = laminar or poiseuille(fluid.density, fluid.kinematic_viscosity)
        return replace(self.nominal, fluid=fluid, laminar=laminar, turbulent=turbulent)

    def _colebrook(self, heat: Parameter, narrowest: float, built: _Builder) -> Family:
        constants, mm = self.catalogue.constants("colebrook-constants"), unit("mm")
        roughest = mm.from_si(narrowest * constants["max_relative_roughness"] * 0.9)
        roughness = Parameter("roughness", min(0.02, roughest), 0, roughest, mm, shift=0.002)

        def law(given: Given, fluid: Fluid) -> Law:
            wall = np.asarray(mm.to_si(max(given["roughness"], 0)))
            return ColebrookLaw(constants, fluid.density, fluid.kinematic_viscosity, wall)

        return Family("colebrook", (roughness, heat), built(law), (constants.stamp,))

    def _handbook(self, heat: Parameter) -> list[Family]:
        constants = self.catalogue.constants("handbook-friction")
        water = self.catalogue.constants("handbook-water")
        low, high = water["min_temperature"], water["max_temperature"]
        heat = replace(heat, start=min(max(heat.start, low), high), low=low, high=high)

        def family(formula: str) -> Family:
            def build(given: Given) -> Conditions:
                celsius = np.asarray(min(max(given[TEMPERATURE], low), high))
                density = handbook_density(water, celsius)
                viscosity = handbook_viscosity(water, celsius)
                fluid = replace(self.fluid(float(celsius)), kinematic_viscosity=viscosity)
                fluid = replace(fluid, density=density) if fluid.substance == WATER else fluid
                turbulent, laminar = (
                    handbook_law(constants, name, density, viscosity)
                    for name in (formula, "laminar")
                )
                return self._state(fluid, turbulent, laminar)

            stamps = constants.stamp, water.stamp
            return Family("handbook", (heat,), build, stamps, formula, VARIANT_COST / 2)

        return [family("smooth"), family("medium")]

    def _head_laws(self, wall: Parameter, pivot: Pivot, built: _Builder) -> Iterator[Family]:
        """In each form that the catalogue has, and with other exponents near the usual ones."""
        method = wall.name.replace("_", "-")
        usual = f"{method}-constants"
        forms = [id for id in self.catalogue.ids_ending("-constants") if id.startswith(method)]

        def family(constants: Constants, *exponents: Parameter) -> Family:
            def head(given: Given, weight: Values) -> PowerLaw:
                law = head_law(constants, np.asarray(given[wall.name]), weight)
                bore, flow = map(np.asarray, pivot)
                return _through(law.gradient(bore, flow), given, pivot) if exponents else law

            def printed(given: Given) -> Given:
                law = head(given, np.asarray(1.0))
                m, n = float(law.flow_exponent), float(law.diameter_exponent)
                k = float(law.coefficient * given[wall.name] ** m)
                return {"coefficient": k, FLOW_EXPONENT: m, DIAMETER_EXPONENT: n}

            build = built(lambda given, fluid: head(given, fluid.density * self.nominal.gravity))
            cost = VARIANT_COST * (constants.stamp.id != usual)
            return Family(
                method, (wall, *exponents), build, (constants.stamp,), cost=cost, constants=printed
            )

        yield from (family(self.catalogue.constants(id)) for id in forms)
        constants = self.catalogue.constants(usual)
        near = ((name, constants[name]) for name in (FLOW_EXPONENT, DIAMETER_EXPONENT))
        yield family(constants, *(Parameter(name, x, x - 0.02, x + 0.02) for name, x in near))

    @cached_property
    def _blasius(self) -> Constants:
        return self.catalogue.constants("blasius-constants")

    @cached_property
    def _properties(self) -> Fluid:
        """The fluid at each whole degree that its table covers."""
        found, _ = where_possible(
            lambda celsius: fluid_properties(self.fluid_name, celsius, catalogue=self.catalogue),
            np.arange(-60.0, 201.0),
        )
        known = np.isfinite(found.density + found.kinematic_viscosity)
        names = ("temperature", "density", "kinematic_viscosity")
        return replace(found, **{name: getattr(found, name)[known] for name in names})


_POWER_LAW = (
    Parameter(FRICTION_FACTOR, 0.025, 1e-7, 1e4),
    Parameter(FLOW_EXPONENT, 1.8, 0.9, 2.3),
    Parameter(DIAMETER_EXPONENT, 4.8, 3.5, 6),
)


def _extended(family: Family, more: Parameter) -> Family:
    return replace(family, parameters=(*family.parameters, more), cost=family.cost + VARIANT_COST)


def _power_law(given: Given, fluid: Fluid, pivot: Pivot) -> PowerLaw:
    bore, flow = pivot
    kinetic = fluid.density * (flow / section(np.asarray(bore))) ** 2 / 2
    return _through(given[FRICTION_FACTOR] / bore * kinetic, given, pivot)


def _through(gradient: Values, given: Given, pivot: Pivot) -> PowerLaw:
    """The law with the given exponents that has this gradient at the pivot."""
    (bore, flow), m, n = pivot, given[FLOW_EXPONENT], given[DIAMETER_EXPONENT]
    return PowerLaw(gradient * bore**n / flow**m, m, n)
