import fluids
import mpmath
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx

from prontuario.engine.hydraulics.colebrook import friction_factor
from prontuario.engine.hydraulics.methods import conditions
from prontuario.schemas.errors import ProntuarioError


def sample(count, low, high):
    random = np.random.default_rng(1)
    roughness = 10 ** random.uniform(-9, np.log10(0.05), count)
    roughness[::5], roughness[1::5] = 0, 0.05
    return 10 ** random.uniform(low, high, count), roughness


def exact(reynolds, roughness):
    """Colebrook's equation in closed form, through Lambert's W."""
    with mpmath.workdps(80):
        half = mpmath.log(10) / 2
        k, a = roughness / mpmath.mpf("3.7"), mpmath.mpf("2.51") / half / reynolds
        return float((half / (mpmath.lambertw(mpmath.exp(k / a) / a) - k / a)) ** 2)


def test_agrees_with_fluids():
    reynolds, roughness = sample(2000, 3.31, 8)
    expected = list(map(fluids.friction.Clamond, reynolds.tolist(), roughness.tolist()))
    assert_allclose(friction_factor(reynolds, roughness), expected, rtol=1e-12)


@pytest.mark.parametrize("decades", [(-12, 0), (0, 3), (3, 3.5), (3.5, 12), (12, 45)])
def test_agrees_with_mpmath_at_any_reynolds_number(decades):
    reynolds, roughness = sample(150, *decades)
    expected = list(map(exact, reynolds.tolist(), roughness.tolist()))
    assert_allclose(friction_factor(reynolds, roughness, laminar_limit=0), expected, rtol=1e-14)


def test_is_poiseuilles_below_the_laminar_limit():
    assert friction_factor(500, 1e-4) == 0.128
    assert friction_factor(2000, 1e-4) == approx(exact(2000, 1e-4))
    assert friction_factor(2200, 1e-4, laminar_limit=2320) == 64 / 2200


def test_a_missing_value_or_no_flow_spoils_no_neighbour():
    factors = friction_factor([1e5, None, 0, 500, 1e5, -1e5], [1e-4, 0, 0, np.nan, None, 1e-4])
    assert_allclose(factors, [exact(1e5, 1e-4), *[np.nan] * 4, exact(1e5, 1e-4)])
    assert np.isnan(friction_factor(0, 0, laminar_limit=0))


def test_keeps_the_form_of_its_inputs():
    assert isinstance(friction_factor(1e5, 0), float)
    assert friction_factor([[1e4], [1e5]], [0, 1e-4, 1e-3]).shape == (2, 3)
    assert friction_factor([], 0).shape == (0,)
    series = friction_factor(pd.Series([500, pd.NA], ["a", "b"], dtype="Int64"), 0)
    assert series["a"] == 0.128
    assert np.isnan(series["b"])


def test_blocks_and_threads_change_nothing_and_leave_the_inputs_alone():
    reynolds, roughness = sample(600_001, 2, 8)
    whole = friction_factor(reynolds, roughness)
    assert_array_equal(whole[::997], friction_factor(reynolds[::997], roughness[::997]))
    assert_array_equal((reynolds, roughness), sample(600_001, 2, 8))


@pytest.mark.parametrize(
    ("reynolds", "roughness", "message"),
    [
        (1e5, -1e-4, "from 0 to 0.05"),
        (1e5, [0, 0.06], "got 0.06"),
        (np.inf, 0, "finite"),
        ([1e4, 1e5], [0, 0, 0], "one for each"),
        (pd.Series([1e4, 1e5]), pd.Series([0, 0.01], [1, 0]), "different indexes"),
    ],
)
def test_refuses(reynolds, roughness, message):
    with pytest.raises(ProntuarioError, match=message):
        friction_factor(reynolds, roughness)


def test_the_colebrook_method_holds_in_creeping_flow_if_never_laminar():
    water = conditions(temperature=20, roughness=1e-5, laminar_limit=0)
    pipe = water.at_flow(0.02, [1e-9, 1e-8, 1e-7])
    assert_allclose(pipe.friction_factor, [exact(each, 5e-4) for each in pipe.reynolds], 1e-12)
    assert_allclose(water.at_gradient(0.02, pipe.gradient).flow, pipe.flow, 1e-10)


def test_a_pipe_flow_keeps_the_index_and_ignores_later_changes_to_its_inputs():
    water = conditions(temperature=20, roughness=0)
    assert list(water.at_flow(0.02, pd.Series([1e-4, 0], ["a", "b"])).to_frame().index) == [*"ab"]
    flows = np.array([np.pi * 1e-4])
    pipe = water.at_flow(0.02, flows)
    flows[:] = 0
    assert pipe.velocity == approx([1])


def test_one_point_at_a_time_agrees_with_fluids():
    random = np.random.default_rng(5)
    for reynolds, roughness in (10 ** random.uniform([0, -9], [13, -1.31], (2000, 2))).tolist():
        expected = 64 / reynolds if reynolds < 2000 else fluids.Clamond(reynolds, roughness)
        assert friction_factor(reynolds, roughness) == pytest.approx(expected, rel=1e-13)
        alone, among = (
            friction_factor(each, 0, laminar_limit=0) for each in (reynolds, [reynolds])
        )
        assert alone == pytest.approx(among[0], rel=1e-14)
