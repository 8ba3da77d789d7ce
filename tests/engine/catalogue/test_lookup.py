"""Expected values are the sources' cells, or straight lines between them worked by hand."""

import warnings

import numpy as np
import pandas as pd
import pytest
from data_folders import own_table, spoiled
from folders import FORMATS
from pytest import approx

from prontuario.engine.catalogue.index import Catalogue, bundled
from prontuario.engine.catalogue.lookups import look_up
from prontuario.engine.questions import lookup
from prontuario.schemas.errors import ProntuarioError, ProntuarioWarning
from prontuario.schemas.tables import TableDescriptor

ALPHA = "external-heat-transfer pipe=bare water=70C air=15C diameter=45mm"


@pytest.mark.parametrize(
    ("line", "value", "unit"),
    [
        ("roughness-correction diameter=50mm roughness=0.35mm velocity=1.5m/s", 1.3775, ""),
        ("antifreeze material=steel glycol=32%", 1.128, ""),
        ("antifreeze material=Acciaio glycol=32% --column protection_temperature", -17, "°C"),
        ("conical-contraction length_ratio=0.125 angle=50deg", 0.1775, ""),
        (ALPHA, 12.125, "kcal/(h·m²·°C)"),
        (f"{ALPHA} --unit W/m2K", 12.125 * 1.163, "W/(m²·K)"),
        ("xi-by-bore fitting=tight-bend diameter=17mm", 2.0, ""),
        ("xi-by-bore fitting=tight-bend diameter=18mm", 1.5, ""),
        ("xi-by-bore fitting=tight-bend diameter=54mm", 1.0, ""),
        ("xi-by-bore fitting=tight-bend diameter=54,1mm", 0.8, ""),
        ("xi-by-steel-size fitting=tight-u-bend inches=1", 2.0, ""),
        ("roughness-correction diameter=4cm roughness=1mm velocity=1m/s", 1.90, ""),
        ("air-entrainment diameter=27.4mm angle=30deg", 0.70, "m/s"),
        ("air-entrainment diameter=20mm angle=90deg", 0.95, "m/s"),
        ("air-entrainment-factors temperature=176F", 1, ""),
        ("support-spacing-steel inches=6", 4.0, "m"),
        ("rounded-contraction radius_ratio=0.7", 0.03, ""),
        ("local-losses velocity=3.9m/s xi=15", 11304, "mm w.c."),
        ("pump-efficiency pump=circulator power=100W", 10, "%"),
        ("pipe-figures name=mild_steel_coating --unit um", 150, "µm"),
        ("plastics-use material=pb use=hot-water", "limited", ""),
        ("antifreeze material=steel glycol=50% --outside clamp", 1.18, ""),
        ("antifreeze material=steel glycol=50% --outside extrapolate", 1.20, ""),
    ],
)
def test_values(cli, line, value, unit):
    done = cli("lookup", *line.split(), "--format", "json")
    assert (done.code, done.err) == (0, "")
    assert list(done.json) == ["value", "unit", "trace"]
    assert (done.json["value"], done.json["unit"]) == (approx(value), unit)
    assert cli("lookup", *line.split(), "--lang", "it").code == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("roughness-correction diameter=50mm roughness=0.35mm velocity=3m/s", "0.5 to 2 m/s"),
        (ALPHA.replace("70C", "25C"), "from 0 to 10 and from 40 to 140 °C"),
        (ALPHA.replace("70C", "10C"), "water 10 °C, covers air from 20 to 35"),
        (ALPHA.replace("45mm", "45"), "needs a unit"),
        (f"{ALPHA} --unit bar", "not a unit of heat transfer"),
        (f"{ALPHA} --column alpha", "coefficient"),
        ("antifreeze material=stel glycol=32%", 'Did you mean "steel"'),
        ("antifreeze material=steel glicol=32%", 'Did you mean "glycol"'),
        ("antifreeze material=steel", "glycol=15%"),
        ("antifreez", 'Did you mean "antifreeze"'),
        ("xi-by-steel-size fitting=tight-bend inches=33.7mm", "inches"),
    ],
)
def test_refusals(cli, line, message):
    done = cli("lookup", *line.split())
    assert (done.code, done.out) == (2, "")
    assert message in done.err


def test_the_trace_accounts_for_the_value():
    found = lookup("conical-contraction", length_ratio=0.125, angle="50 deg")
    trace = found.trace()
    cells = {(cell["length_ratio"], cell["angle_deg"]): cell["chi"] for cell in trace["cells"]}
    assert cells == {(0.1, 40): 0.22, (0.1, 60): 0.18, (0.15, 40): 0.16, (0.15, 60): 0.15}
    assert [cell["weight"] for cell in trace["cells"]] == approx([0.25] * 4)
    assert trace["version"] == bundled().table("conical-contraction").descriptor.version
    assert (trace["loss"]["velocity"], trace["loss"]["ratio"]) == ("narrow", "areas")


def test_the_trace_tells_of_gaps_and_of_going_outside():
    def notes(bore, **options):
        found = lookup("xi-by-bore", fitting="enlargement", diameter=bore, **options)
        assert found.trace()["loss"]["velocity"] == "unstated"
        return " ".join(found.trace()["notes"])

    assert notes("16 mm") == notes("60 mm") == notes("16 mm", outside="clamp") == ""
    assert "between two bands" in notes("17 mm")
    assert "as asked" in notes("5 mm", outside="clamp")


def test_arrays_lists_and_series():
    frame = pd.DataFrame({"material": ["steel", "copper", None], "glycol": ["32%", "15 %", "20%"]})
    found = lookup("antifreeze", **frame)
    assert found.value == approx([1.128, 1.08, np.nan], nan_ok=True)
    assert found.to_frame()["protection_temperature_c"].tolist()[:2] == approx([-17, -5])
    assert len(found.to_dict()["trace"]) == 3
    grid = lookup("antifreeze", material=[["steel"], ["copper"]], glycol=np.array([0.15, 0.45]))
    assert grid.value.tolist() == [[1.06, 1.18], [1.08, 1.30]]
    with pytest.raises(ProntuarioError, match="indexes"):
        lookup("antifreeze", material=frame["material"], glycol=frame["glycol"][::-1])


def test_si_does_not_hang_on_the_unit_asked_for():
    assert lookup("expansion-coefficients", material="steel").si == approx(11.4e-6)
    found = lookup("recommended-velocities", material="copper", role="main", unit="cm/s")
    assert (found.value, found["max_velocity"], found.si) == approx((90, 120, 0.9))


def test_constants_of_different_units_are_not_mixed():
    with pytest.raises(ProntuarioError, match="differ in unit"):
        lookup("pipe-figures", name=["mild_steel_coating", "mild_steel_coil_length"])


def test_a_dash_stays_missing(cli):
    with pytest.warns(ProntuarioWarning, match="missing"):
        assert np.isnan(lookup("xi-by-bore", fitting="angle-lockshield", diameter="70mm").value)
    line = ["lookup", "data-sheet-gradual-enlargement", "angle=45deg", "velocity_ratio=0.6"]
    assert (cli(*line).code, cli(*line, "--format", "json").json["value"]) == (1, None)
    assert "mancante" in cli(*line, "--lang", "it").out


def test_a_swapped_tee_warns_and_keeps_the_printed_value():
    with pytest.warns(ProntuarioWarning, match=r"reads 3\.0, where the audit gives 1\.0"):
        found = lookup("fanizzi-equivalent-length", fitting=["elbow-90", "tee-run"], dn=50)
    assert (found.value.tolist(), found.recomputed.tolist()) == ([1.5, 3.0], [1.5, 1.0])
    assert [len(found.trace(point)["warnings"]) for point in (0, 1)] == [0, 1]


def test_a_wrong_printed_cell_gives_the_recomputed_value_beside_it(cli):
    """Tab. 1 reads 7,3 between 8,6 and 8,1 in its row, and 8,8 and 8,0 in its column."""
    line = ["external-heat-transfer", "pipe=insulated", "water=140", "air=10", "diameter=30mm"]
    done = cli("lookup", *line, "--format", "json")
    assert (done.json["value"], done.json["trace"]["recomputed"]) == (7.3, approx(8.3, abs=0.1))
    assert "7,3" in done.err
    assert "7,3" in done.json["trace"]["warnings"][0]


def test_a_mended_cell_no_longer_warns(tmp_path):
    corrected = spoiled(tmp_path, "fanizzi-gradual-enlargement", "1/2,0.50", "1/2,0.13")
    with warnings.catch_warnings(action="error"):
        found = lookup("fanizzi-gradual-enlargement", diameter_ratio=0.5, catalogue=corrected)
    assert found.value == 0.13


def test_words_are_not_interpolated(tmp_path):
    columns = ('name = "x", lookup = "linear"', 'name = "grade", type = "text"')
    mine = own_table(tmp_path, "x,grade\n1,a\n2,a\n3,b\n", *columns)
    assert lookup("mine", x=[1.5, 2.5, 3], catalogue=mine).value.tolist() == ["a", None, "b"]


def test_every_table_gives_back_its_own_cells():
    for descriptor in bundled().entries(TableDescriptor):
        if descriptor.layout.only or not descriptor.chapter:
            continue
        table, keys = bundled().table(descriptor.id), {}
        for key in descriptor.keys:
            if key.type == "text":
                keys[key.name] = table.texts(key.name)
            else:
                low, high = (table.si(key.fields[end]) for end in (0, -1))
                keys[key.name] = np.where(np.isnan(high), low * 2, (low + high) / 2)
        found = look_up(table, keys, bundled())
        for column in descriptor.values:
            if column.type != "text" and column.name in found.measures:
                assert found[column.name] == approx(table.numbers(column.name), nan_ok=True)


def test_every_loss_coefficient_says_what_it_refers_to():
    for each in bundled().entries(TableDescriptor):
        if {"xi", "k", "chi", "length_ratio"} & {column.name for column in each.values}:
            assert each.loss, each.id
            assert set(each.loss.exceptions) <= set(each.keys[0].labels)
            if each.id.endswith(("enlargement", "contraction")):
                assert each.loss.ratio, each.id


def test_the_first_format_of_a_descriptor_opens():
    sample = Catalogue(FORMATS / "v1/tables")
    found = lookup("reducers", fitting="Cono", diameter="20mm", ratio=8**0.5, catalogue=sample)
    assert found.value == approx((0.1 * 0.4) ** 0.5)
