import fluids
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from prontuario.engine.hydraulics.sizing import size_pipe
from prontuario.engine.pipes.series import load_series
from prontuario.schemas.errors import ProntuarioError, ProntuarioWarning

COPPER = ("size", "copper", "-t", 80)
LIMIT = ("--max-gradient", "30mmwc/m")


def test_the_handbooks_copper_example(cli):
    """Doninelli: 800 l/h at 80 °C in a bore of 20 mm lose 28.3 mm w.c./m."""
    result = cli(*COPPER, "--flow", "800l/h", *LIMIT, "--format", "json").json
    assert (result["size"], result["inner_diameter_mm"]) == ("22", 20)
    assert result["gradient_pa_m"] / 9.80665 == approx(28.3, abs=0.1)
    assert result["velocity_m_s"] == approx(800 / 3.6e6 / (np.pi * 0.01**2))
    verdicts = {each["size"]: (each["passes"], each["exceeds"]) for each in result["candidates"]}
    assert (verdicts["18"], verdicts["28"]) == ((False, "gradient"), (True, ""))


def test_says_why_each_neighbour_fails_or_passes(cli):
    out = cli(*COPPER, "--flow", "800l/h", *LIMIT, "--max-velocity", "1m/s").out
    assert "fails: gradient above 30.0 mm w.c./m, velocity above 1.00 m/s" in out
    assert "Size 22: bore 20 mm" in out
    assert "0,71 m/s" in cli(*COPPER, "--flow", "800l/h", *LIMIT, "--lang", "it").out


def test_takes_the_smallest_that_passes_and_not_the_nearest():
    """The handbook's table gives size 22 a flow of 826 l/h at 30 mm w.c./m."""
    sizing = size_pipe("copper", temperature=80, flow=["825 l/h", "827 l/h"], max_gradient=LIMIT[1])
    assert sizing.size.tolist() == ["22", "28"]


@given(st.floats(50, 20_000), st.floats(50, 1000))
def test_agrees_with_a_search_through_fluids(litres, limit):
    flow = litres / 3.6e6
    given = {"method": "colebrook", "laminar_limit": 2040}  # the limit that fluids uses
    sizing = size_pipe("steel-inch", temperature=60, flow=flow, max_gradient=limit, **given)
    density, viscosity = 983.20, 466.03e-6  # IAPWS, 60 °C
    gradients = {
        pipe.size: fluids.one_phase_dP(
            flow * density, density, viscosity, pipe.inner_diameter, 45e-6
        )
        for pipe in load_series("steel-inch").pipes
    }
    smallest = {next(k for k, r in gradients.items() if r <= limit * by) for by in (0.999, 1.001)}
    assert sizing.size in smallest


@pytest.mark.parametrize(
    ("role", "size"), [("main", "18"), ("secondary", "22"), ("terminal", "28")]
)
def test_a_role_limits_the_velocity(role, size):
    """Copper may reach 1.2, 0.9 and 0.5 m/s; 800 l/h run at 1.11, 0.71 and 0.45 m/s."""
    assert size_pipe("copper", temperature=80, flow="800 l/h", role=role).size == size


def test_a_mass_flow_or_a_power_gives_the_volume_flow():
    """IAPWS water at 80 °C: 971.79 kg/m³ and 4196.8 J/(kg·K)."""
    common = {"temperature": 80, "max_velocity": 1, "method": "colebrook"}
    assert size_pipe("copper", flow="971.79 kg/h", **common).flow == approx(1 / 3600, rel=1e-4)
    heat = size_pipe("copper", power="20 kW", delta_t="20 K", **common)
    assert heat.flow == approx(1000 / 971.79 / 4196.8, rel=1e-4)


def test_zero_reverse_and_missing_duties_keep_their_index():
    flows = pd.Series([0, 800, -800, None, 1e5], list("abcde")) / 3.6e6
    frame = size_pipe("copper", temperature=80, flow=flows, max_gradient=LIMIT[1]).to_frame()
    assert frame["size"].fillna("").to_dict() == dict(a="10", b="22", c="22", d="", e="")  # noqa: C408
    assert frame.gradient_pa_m["a"] == 0
    assert frame.gradient_pa_m["c"] == -frame.gradient_pa_m["b"]


def test_exits_with_one_if_nothing_fits(cli):
    outcome = cli(*COPPER, "--flow", "80m3/h", *LIMIT, "--format", "json")
    assert (outcome.code, outcome.json["size"]) == (1, None)
    assert "No size of copper fits" in outcome.err


def test_a_size_that_the_method_does_not_cover_is_not_taken_for_a_failure():
    """The handbook's factors for scaled pipe span 0.5 to 2 m/s."""
    scaled = {"temperature": 80, "flow": "2000 l/h", "roughness": "0.5 mm"}
    with pytest.raises(ProntuarioError, match="cannot be judged"):
        size_pipe("steel-inch", max_gradient=20, **scaled)
    with pytest.warns(ProntuarioWarning, match="cannot be judged"):
        assert size_pipe("steel-inch", max_velocity=3, **scaled).size == '3/4"'


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--flow", "800l/h"], "Give a limit"),
        (["--flow", "800", *LIMIT], "needs a unit"),
        (["--power", "5kW", *LIMIT], "--delta-t"),
        (["--flow", "1l/s", "--power", "5kW", "--delta-t", 10, *LIMIT], "one way"),
        (["--power", "5kW", "--delta-t", 0, *LIMIT], "above zero"),
        (["--flow", "1l/s", "--max-velocity", "-1m/s"], "above zero"),
        (["--flow", "1l/s", "--role", "mian"], 'Did you mean "main"'),
        (["--flow", "1l/s", *LIMIT, "--roughness", "9mm", "--method", "colebrook"], "0.05"),
    ],
)
def test_refuses(cli, arguments, message):
    outcome = cli(*COPPER, *arguments)
    assert outcome.code == 2
    assert message in outcome.err
