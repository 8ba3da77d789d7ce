"""The table command. Expected numbers are Doninelli's printed cells, or derivations."""

import csv
import io
import math
from functools import partial

import openpyxl
import pandas as pd
import pytest
from pytest import approx

from prontuario.engine import Catalogue, pressure_drop_table
from prontuario.schemas.tables import SeriesDescriptor


def rows_of(outcome):
    assert outcome.code == 0, outcome.err
    return list(csv.DictReader(io.StringIO(outcome.out)))


def test_csv_has_the_contracted_columns_and_the_printed_value(cli):
    rows = rows_of(cli("table", "copper", "--temperature", 80, "--format", "csv", "--lang", "it"))
    assert (
        ",".join(rows[0]) == "size,inner_diameter_mm,gradient_mmwc_m,flow_l_h,velocity_m_s,regime"
    )
    (cell,) = (row for row in rows if (row["size"], row["gradient_mmwc_m"]) == ("22", "30"))
    assert float(cell["flow_l_h"]) == approx(826, abs=0.5)
    assert float(cell["velocity_m_s"]) == approx(0.73, abs=0.005)


def test_an_unprinted_temperature_lies_between_the_printed_ones():
    flows = [pressure_drop_table("copper", temperature=t).values("flow")[5:] for t in (50, 65, 80)]
    assert ((flows[0] < flows[1]) & (flows[1] < flows[2])).all()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["copper", "-t", 120], "from 0 to 95 °C"),
        (["coper", "-t", 20], 'No series "coper". Did you mean "copper"'),
        (["pe100", "-t", 20], '"pe100-sdr11" or "pe100-sdr17"'),
        (["copper", "-t", 20, "--units", "imperial"], "No unit system"),
        (["copper", "-t", 20, "--lang", "xx"], "No language"),
        (["copper", "-t", 20, "--steps", "0"], "above zero"),
        (["copper", "-t", 20, "-o", "table.doc"], ".html, .pdf"),
    ],
)
def test_unusable_input_exits_2_and_says_why(cli, arguments, said):
    outcome = cli("table", *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert said in outcome.err


@pytest.mark.parametrize(
    ("units", "gradient", "flow", "litres_an_hour"),
    [
        ("si", "gradient_pa_m", "flow_l_s", 3600),
        ("mbar", "gradient_mbar_m", "flow_kg_h", 1000 / 971.6),  # ρ from the polynomial at 80 °C
        ("us", "gradient_ft_100ft", "flow_gpm", 227.1247),
        ("us-psi", "gradient_psi_100ft", "flow_gpm", 227.1247),
    ],
)
def test_every_unit_system_gives_the_printed_cell(units, gradient, flow, litres_an_hour):
    frame = pressure_drop_table(
        "copper", temperature=80, units=units, steps=["30 mmwc/m"]
    ).to_frame()
    cell = frame.set_index("size").loc["42"]
    expected = {
        "gradient_pa_m": 294.2,
        "gradient_mbar_m": 2.942,
        "gradient_ft_100ft": 3 * 1000 / 971.6,  # a head of hot water, not a pressure
        "gradient_psi_100ft": 294.2 * 30.48 / 6894.757,
    }
    assert cell[gradient] == approx(expected[gradient], rel=2e-4)
    assert cell[flow] * litres_an_hour == approx(5060, abs=1)


@pytest.mark.parametrize(
    "steps", ["400,800", "400 800", "400, 800", "0,4 m3/h; 0,8 m3/h", "0,4; 0,8 m3/h"]
)
def test_flows_as_rows_on_the_users_steps(cli, steps):
    rows = rows_of(
        cli("table", "copper", "-t", 80, "--rows", "flow", "--steps", steps, "--format", "csv")
    )
    gradients = {
        row["flow_l_h"]: float(row["gradient_mmwc_m"]) for row in rows if row["size"] == "22"
    }
    assert gradients == approx({"400": 28.3 / 2**1.75, "800": 28.3}, abs=0.1)


def test_a_decimal_comma_in_the_steps_is_not_taken_for_a_separator(cli):
    outcome = cli("table", "copper", "-t", 80, "--steps", "2,5", "--format", "csv")
    assert outcome.code == 2
    assert "2; 5" in outcome.err


def test_every_file_format_holds_the_same_numbers(cli, tmp_path):
    readers = {
        "csv": pd.read_csv,
        "parquet": pd.read_parquet,
        "xlsx": partial(pd.read_excel, engine="openpyxl"),
    }
    expected = pressure_drop_table("steel-inch", temperature=50).to_frame()
    for extension, read in readers.items():
        assert cli("table", "steel-inch", "-t", 50, "-o", tmp_path / f"t.{extension}").code == 0
        pd.testing.assert_frame_equal(
            read(tmp_path / f"t.{extension}"), expected, check_dtype=False
        )
    grid = openpyxl.load_workbook(tmp_path / "t.xlsx").worksheets[1]
    assert (grid["A6"].value, round(grid["D6"].value)) == (2, 92)  # Tab. 4: 1/2" at 2 mm w.c./m


def test_every_series_has_a_table_and_keeps_its_three_diameters_apart():
    for id in Catalogue().ids(SeriesDescriptor):
        table = pressure_drop_table(id, temperature=20)
        assert all(0 < each.inner_diameter < each.outer_diameter for each in table.series.pipes)
        frame = table.to_frame()
        area = math.pi / 4 * (frame.inner_diameter_mm / 1000) ** 2
        assert (frame.flow_l_h / 3.6e6 / area).tolist() == approx(frame.velocity_m_s.tolist())


def test_what_made_a_csv_goes_to_standard_error(cli):
    said = cli("table", "copper", "-t", 80, "--format", "csv").err
    assert all(each in said for each in ("water at 80 °C", "Doninelli", "0.0015 mm", "copper 1 ("))
