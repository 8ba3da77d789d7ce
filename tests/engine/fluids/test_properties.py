"""Water and glycols, against CoolProp."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from prontuario.engine import fluid_properties


def test_glycol_has_its_known_properties():
    fluid = fluid_properties("ethylene-glycol:30", 10)
    assert (fluid.density, fluid.kinematic_viscosity) == approx((1048.8, 2.784e-6), rel=2e-4)


def coolprop(name, celsius):
    density, viscosity, heat = (
        PropsSI(each, "T", celsius + 273.15, "P", 5e5, name) for each in "DVC"
    )
    return density, viscosity / density, heat


def test_water_agrees_with_coolprop():
    for celsius in np.random.default_rng(1).uniform(0.01, 150, 100):
        fluid = fluid_properties("water", celsius)
        found = fluid.density, fluid.kinematic_viscosity, fluid.specific_heat
        assert found == approx(coolprop("Water", celsius), rel=1e-3)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("ethylene-glycol", "AEG"),
        ("propylene-glycol", "APG"),
        ("ethylene-glycol-by-mass", "MEG"),
        ("propylene-glycol-by-mass", "MPG"),
    ],
)
def test_glycols_agree_with_coolprop(name, code):
    random = np.random.default_rng(2)
    for share in random.uniform(10, 60, 150).round(1):
        mixture = f"INCOMP::{code}[{share / 100}]"
        coldest = max(PropsSI("T_freeze", "T", 300, "P", 1e5, mixture), PropsSI("Tmin", mixture))
        celsius = random.uniform(coldest - 273.15 + 2, 99)
        fluid = fluid_properties(f"{name}:{share}", celsius)
        found = fluid.density, fluid.kinematic_viscosity, fluid.specific_heat
        assert found == approx(coolprop(mixture, celsius), rel=1e-3)
