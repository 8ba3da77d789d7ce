"""The registry of friction laws: against `fluids`, and the same in every command."""

import math

import fluids
import numpy as np
import pytest
from folders import EXAMPLES
from pytest import approx

from prontuario import engine
from prontuario.engine.catalogue.index import bundled
from prontuario.engine.hydraulics.law_forms import Medium
from prontuario.engine.hydraulics.laws import LAWS
from prontuario.schemas import ProntuarioError

PEERS = {
    "colebrook": fluids.Colebrook,
    "haaland": fluids.Haaland,
    "swamee-jain": fluids.Swamee_Jain_1976,
    "churchill": fluids.Churchill_1977,
}
EXPLICIT = ["haaland", "swamee-jain", "churchill"]
WATER = engine.fluid_properties("water", 60)
DENSITY, VISCOSITY = float(WATER.density), float(WATER.kinematic_viscosity)
WALLS = {"": 0.0, "roughness": 4.5e-5, "hazen_williams": 130.0, "strickler": 110.0}


def peer_gradient(method, bore, flow, roughness):
    velocity = flow / (math.pi / 4 * bore**2)
    reynolds = velocity * bore / VISCOSITY
    laminar = reynolds < 2000 and method != "churchill"
    factor = 64 / reynolds if laminar else PEERS[method](reynolds, roughness / bore)
    return factor / bore * DENSITY * velocity**2 / 2


def points(least_reynolds, count=300):
    random = np.random.default_rng(7)
    bores = 10 ** random.uniform(-2, 0, count)
    reynolds = 10 ** random.uniform(math.log10(least_reynolds), 8, count)
    roughness = bores * 10 ** random.uniform(-6, -1.31, count) * (random.random(count) > 0.1)
    return bores, reynolds * VISCOSITY * math.pi / 4 * bores, roughness, reynolds


@pytest.mark.parametrize("method", PEERS)
def test_a_method_agrees_with_fluids_both_ways(method):
    bores, flows, roughness, _ = points(1)
    expected = [peer_gradient(method, *each) for each in np.c_[bores, flows, roughness].tolist()]
    state = engine.conditions(temperature=60, method=method, roughness=roughness)
    assert state.at_flow(bores, flows).gradient == approx(expected, rel=1e-11)
    assert state.at_gradient(bores, expected).flow == approx(flows, rel=1e-11)


@pytest.mark.parametrize("method", PEERS)
def test_its_rules_agree_with_fluids(method):
    bores, flows, roughness, reynolds = points(1 if method == "churchill" else 2001)
    expected = list(map(PEERS[method], reynolds.tolist(), (roughness / bores).tolist()))
    pipe = {"roughness": roughness, "inner_diameter": bores}
    factor = engine.calc(f"{method}-factor", reynolds=reynolds, **pipe)
    loss = engine.calc(f"{method}-loss", flow=flows, temperature=60, **pipe)
    assert factor["friction_factor"] == approx(expected, rel=1e-11)
    assert loss["friction_factor"] == approx(expected, rel=1e-11)


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_every_law_has_an_inverse_and_a_derivative(law):
    """The derivative, integrated from one flow to twice that flow, gives the rise in gradient."""
    medium = Medium(WATER.density, WATER.kinematic_viscosity, 9.80665)
    built = law.build(bundled().constants(law.constants), medium, np.asarray(WALLS[law.wall]))
    bore, flows = np.asarray(0.02), np.linspace(2e-4, 4e-4, 2001)
    gradients = built.gradient(bore, flows)
    assert built.flow(bore, gradients) == approx(flows, rel=1e-12)
    rise = np.trapezoid(built.derivative(bore, flows), flows)
    assert rise == approx(gradients[-1] - gradients[0], rel=1e-7)


@pytest.mark.parametrize("method", EXPLICIT)
def test_it_serves_every_command_that_takes_a_method(cli, tmp_path, method):
    options = ["--method", method, "--roughness", "0.045mm", "-t", 60]
    expected = approx(peer_gradient(method, 0.02, 800 / 3.6e6, 4.5e-5), rel=1e-10)

    def json(*line):
        return cli(*line, *options, "--format", "json").json

    cells = json("table", "copper", "--rows", "flow", "--steps", 800, "--units", "technical")[
        "cells"
    ]
    assert [each["gradient_mmwc_m"] * 9.80665 for each in cells if each["size"] == "22"] == [
        expected
    ]
    sized = json("size", "copper", "--flow", "800l/h", "--max-velocity", "0.8m/s")
    assert (sized["size"], sized["gradient_pa_m"]) == ("22", expected)

    circuit = tmp_path / "circuit.toml"
    circuit.write_text(
        'temperature = 20\nflow = "800 l/h"\n[[section]]\ninner_diameter = "20 mm"\nlength = "1 m"'
    )
    assert json("circuit", circuit)["total_pa"] == expected
    assert cli("circuit", circuit, *options, "-o", tmp_path / "sheet.html").code == 0
    assert f"{method}-loss" in (tmp_path / "sheet.html").read_text("utf-8")
    assert json("circuit", EXAMPLES / "heating-loop.toml")["sections"][0]["method"] == method

    (tmp_path / "in.csv").write_text("inner_diameter_mm,flow_l_h\n20,800\n")
    cli("batch", tmp_path / "in.csv", *options, "-o", tmp_path / "out.csv")
    assert float((tmp_path / "out.csv").read_text().split()[1].split(",")[6]) == expected
    assert cli("chart", "copper", *options, "-o", tmp_path / "chart.svg").code == 0
    assert method.title() in (tmp_path / "chart.svg").read_text("utf-8")

    book = tmp_path / "book.toml"
    book.write_text(f'title = "T"\nseries = ["pex"]\ntemperatures = [60]\nmethod = "{method}"')
    assert cli("build", book, "-o", tmp_path, "--lang", "it").code == 0


@pytest.mark.parametrize("method", PEERS)
def test_the_audit_holds_a_table_to_the_law_and_the_fit_names_it(cli, tmp_path, method):
    lines = ["inner diameter [mm],flow [l/h],gradient [Pa/m]"]
    for bore in (12, 20, 32, 50):
        for velocity in (0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3):
            flow = float(f"{velocity * math.pi / 4 * bore**2 * 3.6:.2g}")
            gradient = peer_gradient(method, bore / 1000, flow / 3.6e6, 4.5e-5)
            lines.append(f"{bore},{flow:g},{gradient:.2f}")
    path = tmp_path / "table.csv"
    path.write_text("\n".join(lines))
    assert cli("audit", path, "--method", method, "--roughness", "0.045mm", "-t", 60).code == 0
    audit = engine.audit_file(path, fit=True)
    assert (audit.fit.method, audit.findings) == (method, [])
    assert audit.fit.parameters["roughness_mm"] == approx(0.045, rel=0.01)


def test_churchill_has_no_jump_unless_a_limit_is_asked_for():
    flows = 2000 * VISCOSITY * math.pi / 4 * 0.02 * np.array([0.999999, 1.5])
    own, limited = (
        engine.conditions(temperature=60, method="churchill", roughness=0, **more).at_flow(
            0.02, flows
        )
        for more in ({}, {"laminar_limit": 3500})
    )
    assert own.rule.tolist() == ["churchill-loss"] * 2
    assert limited.friction_factor == approx(64 / limited.reynolds)


@pytest.mark.parametrize("method", EXPLICIT[:2])
def test_a_formula_is_refused_where_it_makes_no_sense(method):
    never_laminar = engine.conditions(temperature=60, method=method, roughness=0, laminar_limit=0)
    for call in (never_laminar.at_flow, never_laminar.at_gradient):
        with pytest.raises(ProntuarioError, match="not used below Re 100"):
            call(0.02, 1e-7)
    assert never_laminar.at_flow(0.02, 0).gradient == 0
    with pytest.raises(ProntuarioError, match=f"{method.title()}'s equation covers a roughness"):
        engine.conditions(temperature=60, method=method, roughness="2 mm").at_flow(0.02, 1e-4)


@pytest.mark.parametrize(
    ("series", "settings", "rules"),
    [
        ("copper", {}, ["laminar-loss", "blasius-loss"]),
        ("steel-mm", {}, ["laminar-loss", "medium-roughness-loss"]),
        ("steel-mm", {"method": "haaland"}, ["laminar-loss", "haaland-loss"]),
        ("copper", {"method": "hazen-williams", "laminar_limit": 0}, ["hazen-williams-loss"] * 2),
    ],
)
def test_each_point_names_the_rule_of_its_law(series, settings, rules):
    pipe = engine.conditions(series, temperature=60, **settings).at_flow(0.02, [1e-6, 3e-4, None])
    assert pipe.rule.tolist() == [*rules, ""]


def test_a_method_with_an_unknown_law_is_refused_at_its_key(tmp_path):
    text = 'kind = "method"\ntitle = "M"\nlaw = "halland"\nconstants = "haaland-constants"'
    (tmp_path / "mine.toml").write_text(text)
    (fault,) = engine.check_data(engine.Catalogue(tmp_path)).faults
    assert (fault.line, fault.column) == (3, "law") and 'mean "haaland"' in fault.message
