"""The registry of friction laws. Tables, sizing, circuits, ``calc`` and the fit all take from it.

A law's constants, range and citation are in its table of constants, and its printed formula is in
the description of its rule.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from prontuario.engine.catalogue.index import Constants
from prontuario.engine.hydraulics.colebrook import colebrook_factor
from prontuario.engine.hydraulics.law_forms import (
    ColebrookLaw,
    DarcyLaw,
    Factor,
    Law,
    Medium,
    PowerLaw,
    poiseuille,
)
from prontuario.schemas.units import Values, unit


@dataclass(frozen=True)
class FrictionLaw:
    name: str
    """What a method's file gives as its ``law``, and what the fit reports."""
    rule: str
    """The rule that states it, and applies it in ``calc``."""
    constants: str
    """The id of its table of constants. A method may name another."""
    build: Callable[[Constants, Medium, Values], Law]
    """Makes the law for a fluid and a wall."""
    wall: str = ""
    """The one of `WALL_PARAMETERS` that it takes, if any."""
    regime: Literal["laminar", "turbulent", "every"] = "turbulent"
    factor: Factor | None = None
    """Its formula, if that gives Darcy's factor from the roughness."""


def haaland(reynolds: Values, roughness: Values, k: Constants) -> Values:
    """1/√f = −1.8·log₁₀((ε/(3.7·D))^1.11 + 6.9/Re)."""
    rough = (roughness / k["roughness_divisor"]) ** k["roughness_exponent"]
    return (k["coefficient"] * np.log10(rough + k["reynolds_coefficient"] / reynolds)) ** -2.0


def swamee_jain(reynolds: Values, roughness: Values, k: Constants) -> Values:
    """1/√f = −2·log₁₀(ε/(3.7·D) + (6.97/Re)^0.9)."""
    viscous = (k["reynolds_coefficient"] / reynolds) ** k["reynolds_exponent"]
    return (k["coefficient"] * np.log10(roughness / k["roughness_divisor"] + viscous)) ** -2.0


def churchill(reynolds: Values, roughness: Values, k: Constants) -> Values:
    """f = 8·((8/Re)¹² + (A + B)^−1.5)^(1/12): A rules turbulent flow, and B the transition."""
    viscous = (k["reynolds_coefficient"] / reynolds) ** k["reynolds_exponent"]
    turbulent = k["coefficient"] * np.log(viscous + k["roughness_coefficient"] * roughness)
    inner, outer = k["inner_exponent"], k["outer_exponent"]
    both = np.abs(turbulent) ** inner + (k["transition_reynolds"] / reynolds) ** inner
    return 8 * ((8 / reynolds) ** outer + both ** -k["sum_exponent"]) ** (1 / outer)


def _by_factor(
    name: str, factor: Factor, form: type[DarcyLaw] = DarcyLaw, **more: Any
) -> FrictionLaw:
    build = partial(form, name.title(), factor)
    return FrictionLaw(
        name, f"{name}-loss", f"{name}-constants", build, "roughness", factor=factor, **more
    )


def _by_head(name: str) -> FrictionLaw:
    """J = k · (Q/C)^m / D^n, in metres of fluid a metre."""

    def build(k: Constants, medium: Medium, wall: Values) -> PowerLaw:
        m, n = k["flow_exponent"], k["diameter_exponent"]
        return PowerLaw(medium.density * medium.gravity * k["coefficient"] / wall**m, m, n)

    return FrictionLaw(name, f"{name}-loss", f"{name}-constants", build, name.replace("-", "_"))


def handbook_formula(name: str, k: Constants, medium: Medium, _: object = None) -> PowerLaw:
    """Doninelli's formula 6.2 (``laminar``), 9.2 (``smooth``) or 11.2 (``medium``).

    He prints them for mm w.c./m, l/h and mm.
    """
    m, n = k[f"{name}_flow_exponent"], k[f"{name}_diameter_exponent"]
    units = unit("mm w.c./m").factor * unit("mm").factor ** n / unit("l/h").factor ** m
    fluid = medium.viscosity ** k[f"{name}_viscosity_exponent"] * medium.density
    return PowerLaw(k[f"{name}_coefficient"] * units * fluid, m, n)


def _blasius(k: Constants, medium: Medium, _: Values) -> PowerLaw:
    """f = 0.3164/Re^0.25, unrounded. The handbook's formula 9.2 rounds it."""
    power = k["reynolds_exponent"]
    factor = k["coefficient"] * (math.pi / 4 * medium.viscosity) ** power
    return PowerLaw(8 / math.pi**2 * medium.density * factor, 2 - power, 5 - power)


LAWS = {
    law.name: law
    for law in (
        FrictionLaw(
            "laminar",
            "laminar-loss",
            "pipe-flow",
            lambda k, medium, _: poiseuille(medium),
            regime="laminar",
        ),
        FrictionLaw(
            "smooth", "blasius-loss", "handbook-friction", partial(handbook_formula, "smooth")
        ),
        FrictionLaw(
            "medium",
            "medium-roughness-loss",
            "handbook-friction",
            partial(handbook_formula, "medium"),
        ),
        FrictionLaw("blasius", "", "blasius-constants", _blasius),
        _by_factor("colebrook", colebrook_factor, ColebrookLaw),
        _by_factor("haaland", haaland),
        _by_factor("swamee-jain", swamee_jain),
        _by_factor("churchill", churchill, regime="every"),
        _by_head("hazen-williams"),
        _by_head("strickler"),
    )
}
NO_WALL = np.zeros(())
"""For a law that takes none."""
