"""Conditions and methods, against the handbook's examples, fluids, CoolProp and derivations."""

import math

import fluids
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from prontuario.engine import conditions
from prontuario.schemas import ProntuarioError

MM_WATER = 9.80665
METHODS = ["handbook", "colebrook", "hazen-williams", "strickler"]

bores = st.floats(0.005, 0.4)
velocities = st.floats(-3, 0.7).map(lambda power: 10**power)
temperatures = st.floats(0, 95)


def flow_of(bore, velocity):
    return velocity * math.pi * bore**2 / 4


@pytest.mark.parametrize(
    ("series", "celsius", "printed"),
    [("copper", 80, 28.3), ("copper", 10, 39.4), ("steel-mm", 80, 38.3), ("steel-mm", 10, 46.1)],
)
def test_gradient_matches_doninellis_examples(series, celsius, printed):
    # His examples round ρ and ν, which moves the last digit.
    pipe = conditions(series, temperature=celsius).at_flow("20 mm", "800 l/h")
    assert pipe.gradient / MM_WATER == approx(printed, abs=0.1)


def test_strickler_matches_fanizzis_example():
    state = conditions(temperature=20, method="strickler", strickler=140)
    pipe = state.at_flow("57 mm", "10 m3/h")
    assert pipe.gradient / (state.fluid.density * MM_WATER) == approx(0.0173277, rel=1e-4)


def test_hazen_williams_matches_its_form_in_us_units():
    # EPANET's form: h/L = 4.727·Q^1.852 / (C^1.852·d^4.871), in ft³/s and ft.
    state = conditions(temperature=15, method="hazen-williams", hazen_williams=130)
    pipe = state.at_flow("1 ft", "3 cfs")
    slope = pipe.gradient / (state.fluid.density * MM_WATER)
    assert slope == approx(4.727 * (3 / 130) ** 1.852, rel=1e-3)


@given(bores, velocities, temperatures)
def test_colebrook_agrees_with_fluids(bore, velocity, celsius):
    pipe = conditions(temperature=celsius, roughness="0.045mm").at_flow(
        bore, flow_of(bore, velocity)
    )
    reynolds = float(pipe.reynolds)
    expected = 64 / reynolds if reynolds < 2000 else fluids.Colebrook(reynolds, 45e-6 / bore)
    assert pipe.friction_factor == approx(expected, rel=1e-12)


@pytest.mark.parametrize("blend", [False, True])
@pytest.mark.parametrize("method", METHODS)
@given(bore=bores, velocity=velocities, celsius=temperatures)
def test_the_inverse_undoes_the_forward(method, blend, bore, velocity, celsius):
    state = conditions(
        "steel-mm", temperature=celsius, method=method, laminar_limit=2300, blend=blend
    )
    flow = flow_of(bore, velocity)
    assert state.at_gradient(bore, state.at_flow(bore, flow).gradient).flow == approx(
        flow, rel=1e-9
    )


@pytest.mark.parametrize("method", METHODS)
@given(bore=bores, celsius=temperatures)
def test_the_gradient_rises_with_the_flow_and_falls_with_the_bore(method, bore, celsius):
    state = conditions("copper", temperature=celsius, method=method)
    flows = flow_of(bore, np.geomspace(1e-3, 5, 300))
    gradients = state.at_flow(bore, flows).gradient
    assert (np.diff(gradients) > 0).all()
    assert (state.at_flow(bore * 1.01, flows).gradient < gradients).all()


@given(st.floats(10, 5000))
def test_the_result_is_the_same_in_any_units(litres_an_hour):
    metric = conditions("copper", temperature="20 °C").at_flow(
        "25.4 mm", f"{litres_an_hour:.9f} l/h"
    )
    gallons = litres_an_hour / 60 / 3.785411784
    american = conditions("copper", temperature="68 °F").at_flow('1"', f"{gallons:.12f} gpm")
    assert american.gradient == approx(metric.gradient, rel=1e-8)


def test_a_gradient_inside_the_jump_gives_the_flow_at_the_limit():
    state = conditions(temperature=20, roughness="0.007mm")
    limit = 2000 * state.fluid.kinematic_viscosity * math.pi * 0.02 / 4
    below, above = state.at_flow(0.02, [limit * 0.9999, limit * 1.0001]).gradient
    pipe = state.at_gradient(0.02, (below + above) / 2)
    assert above > 1.4 * below
    assert (pipe.reynolds, pipe.regime) == (approx(2000), "transitional")


def test_the_blend_removes_the_jump_and_leaves_both_ends_alone():
    plain, blended = (conditions(temperature=20, roughness=0, blend=each) for each in (False, True))
    flows = np.linspace(1000, 5000, 4001) * plain.fluid.kinematic_viscosity * math.pi * 0.02 / 4
    smooth, stepped = blended.at_flow(0.02, flows).gradient, plain.at_flow(0.02, flows).gradient
    assert (smooth[1:] / smooth[:-1]).max() < 1.002
    assert smooth[:1000] == approx(stepped[:1000])
    assert smooth[3001:] == approx(stepped[3001:])


@pytest.mark.parametrize("method", METHODS)
def test_zero_reverse_and_missing_flows(method):
    state = conditions("copper", temperature=50, method=method)
    gradient = np.asarray(state.at_flow("20mm", pd.Series([0, 2e-4, -2e-4, None])).gradient)
    assert gradient[0] == 0
    assert gradient[2] == -gradient[1] < 0
    assert np.isnan(gradient[3])
    assert state.at_gradient("20mm", gradient).flow == approx([0, 2e-4, -2e-4, np.nan], nan_ok=True)


def test_the_handbook_multiplies_by_its_factors():
    def gradient(**settings):
        state = conditions("steel-mm", temperature=50, **settings)
        return state.at_flow("50mm", flow_of(0.05, 1.0)).gradient

    assert gradient(roughness="0.5mm") / gradient() == approx(1.45)  # Tab. 1: 50 mm, 1 m/s
    assert gradient(fluid="ethylene-glycol:30") / gradient() == approx(1.12)  # Liquidi antigelo


def test_scaled_pipe_is_solved_both_ways():
    state = conditions("steel-mm", temperature=50, roughness="0.35mm")
    flow = flow_of(0.05, 1.5)
    assert state.at_gradient(0.05, state.at_flow(0.05, flow).gradient).flow == approx(
        flow, rel=1e-10
    )


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"temperature": 96}, "0 to 95 °C"),
        ({"temperature": -1}, "0 to 95 °C"),
        ({"temperature": 151, "method": "colebrook"}, "to 150 °C"),
        ({"temperature": -20, "method": "colebrook", "fluid": "ethylene-glycol:30"}, "freezes"),
        ({"fluid": "propylene-glycol:30"}, 'method="colebrook"'),
        ({"fluid": "ethylene-glycol"}, "ethylene-glycol:30"),
        ({"fluid": "ethylene-glycol:90", "method": "colebrook"}, "10 to 60"),
        ({"fluid": "watr"}, 'Did you mean "water"'),
        ({"roughness": "0.1mm"}, "0.02 to 0.09 mm"),
        ({"roughness": "0.007"}, "needs a unit"),
        ({"roughness": "2mm", "method": "colebrook"}, "0.05 of the bore"),
        ({"roughness": "0.01mm", "method": "strickler"}, "would ignore `roughness`"),
        ({"laminar_limit": -5}, "laminar limit"),
    ],
)
def test_what_a_method_does_not_cover_is_refused(settings, said):
    with pytest.raises(ProntuarioError, match=said):
        conditions("copper", **{"temperature": 20} | settings).at_flow("20mm", "800l/h")


def test_a_negative_diameter_is_refused():
    with pytest.raises(ProntuarioError, match="above zero; got -20 mm"):
        conditions("copper", temperature=20).at_flow(["20mm", "-20mm"], "800l/h")


def test_changing_a_results_array_spoils_no_later_result():
    """Doninelli's copper example loses 28.3 mm w.c./m, and his polynomial gives 971.68 kg/m³."""
    first = conditions("copper", temperature=80, method="handbook")
    for array in (first.fluid.density, first.fluid.kinematic_viscosity, *first.parameters.values()):
        array *= 2
    again = conditions("copper", temperature=80, method="handbook")
    assert again.fluid.density == pytest.approx(971.68, abs=0.01)
    assert again.at_flow("20 mm", "800 l/h").gradient == pytest.approx(28.3 * 9.81, abs=1)
