import csv
from functools import partial

import fluids
import numpy as np
import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest
from folders import ROOT
from numpy.testing import assert_allclose
from pytest import approx

from prontuario.engine.schedules import sources
from prontuario.engine.schedules.schedule import compute_schedule
from prontuario.schemas.errors import ProntuarioError, ProntuarioWarning

HEAD = "inner_diameter_mm,flow_l_h,temperature_c,roughness_mm"
RESULTS = ["velocity_m_s", "reynolds", "regime", "friction_factor", "gradient_pa_m", "problem"]
DENSITY, VISCOSITY = 998.21, 1001.6e-6  # IAPWS, 20 °C
EXAMPLE = ROOT / "examples" / "schedule.csv"


def peer(bore=20, litres=800, roughness=0.007):
    """The gradient that fluids gives at 20 °C."""
    mass = litres / 3.6e6 * DENSITY
    return approx(fluids.one_phase_dP(mass, DENSITY, VISCOSITY, bore / 1e3, roughness / 1e3), 2e-4)


def frame(**columns):
    usual = {"inner_diameter_mm": 20, "flow_l_h": 800, "temperature_c": 20, "roughness_mm": 0.007}
    return pd.DataFrame({k: v for k, v in (usual | columns).items() if v is not None})


@pytest.fixture
def batch(cli, tmp_path):
    """Runs batch on the text of a CSV, and gives its outcome and the rows that it wrote."""

    def run(text, *arguments, encoding="utf-8"):
        source, output = tmp_path / "in.csv", tmp_path / "out.csv"
        source.write_bytes(text.encode(encoding))
        outcome = cli("batch", source, "-o", output, *arguments)
        if not output.exists():
            return outcome, None
        with output.open(encoding="utf-8", newline="") as file:
            return outcome, list(csv.DictReader(file))

    return run


def test_agrees_with_fluids_and_keeps_the_users_columns(batch):
    outcome, rows = batch(f"code,{HEAD}\n007,20.0,800,20,0.007\n1e3,50,60,20,0.045\n")
    assert outcome.code == 0
    assert list(rows[0]) == ["code", *HEAD.split(","), *RESULTS]
    assert [(row["code"], row["inner_diameter_mm"]) for row in rows] == [
        ("007", "20.0"),
        ("1e3", "50"),
    ]
    assert [float(row["gradient_pa_m"]) for row in rows] == [peer(), peer(50, 60, 0.045)]
    assert [row["regime"] for row in rows] == ["turbulent", "laminar"]
    assert "method: colebrook" in outcome.err


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("-20,800,20,0.007", "above zero"),
        ("20,,20,0.007", "flow is missing"),
        ("20,n/a,20,0.007", "flow is missing"),
        ("20,abc,20,0.007", 'flow_l_h: "abc" is not a number'),
        ("20,inf,20,0.007", "not a number"),
        ("20,1e300,20,0.007", "too extreme"),
        ("20,800 mm,20,0.007", "not a unit of flow"),
        ("20,800,400,0.007", "400"),
        ("20,800,20,5", "0.05 of the bore"),
        ("20,800,20,-1", "negative"),
        ("20,800,20,0,007", "5 cells under 4 headings"),
        ("20,800,20", "3 cells under 4 headings"),
    ],
)
def test_a_bad_row_gets_its_reason_and_spoils_no_other(batch, row, reason):
    outcome, rows = batch(f"{HEAD}\n20,800,20,0.007\n{row}\n20,800,20,0.007\n")
    assert outcome.code == 1
    assert "3 rows, 1 with a problem" in outcome.err
    assert reason in rows[1]["problem"]
    assert {rows[1][name] for name in RESULTS[:-1]} == {""}
    assert [(float(each["gradient_pa_m"]), each["problem"]) for each in rows[::2]] == [
        (peer(), "")
    ] * 2


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
def test_reads_what_an_italian_excel_saves(batch, encoding):
    text = (
        "Rete più lunga;;;;\r\n\r\nTratto;Diametro interno [mm];Portata (mc/h);Temperatura °C;"
        "Rugosità mm\r\nè;20;0,8;20;0,007\r\n;;;;\r\nb;2 cm;798,57 kg/h;68 °F;7 µm\r\n"
    )
    outcome, (first, blank, last) = batch(text, encoding=encoding)
    assert (outcome.code, first["Tratto"], blank["problem"]) == (0, "è", "")
    assert ("is read as Windows-1252" in outcome.err) == (encoding == "cp1252")
    assert [float(row["gradient_pa_m"]) for row in (first, last)] == [peer(), peer()]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEAD}\n20,1.200,20,0\n", "--decimal"),
        ("inner_diameter_mm,flow,temperature_c,roughness_mm\n20,800,20,0\n", "need a unit"),
        ("inner_diameter_mm,flow_l_h,roughness_mm\n20,800,0\n", "--temperature"),
        ("inner_diameter_mm,flow_l_h,temperature_c\n20,800,20\n", "--roughness"),
        (f"{HEAD},flow_l_s\n20,800,20,0,1\n", "both give the flow"),
        (f"{HEAD},reynolds\n20,800,20,0,1\n", "name of a result"),
        (f'{HEAD},note\n20,800,20,0,"open\n20,800,20,0,b\n', "quote"),
        ("", "empty"),
    ],
)
def test_an_unusable_file_writes_nothing(batch, text, message):
    outcome, rows = batch(text)
    assert (outcome.code, rows) == (2, None)
    assert message in outcome.err


def test_never_replaces_its_input(cli, tmp_path):
    source = tmp_path / "in.csv"
    source.write_text(text := f"{HEAD}\n20,800,20,0\n")
    assert cli("batch", source, "-o", source).code == 2
    assert source.read_text() == text


def test_zero_and_reverse_flow_in_a_frame_that_keeps_its_index():
    given = frame(flow_l_h=[0, 800, -800, None], length_m=10, xi=2).set_axis(list("ddba"))
    computed = compute_schedule(given)
    pd.testing.assert_frame_equal(computed[given.columns], given)
    zero, forward, reverse, missing = computed.total_loss_pa
    assert (zero, reverse, np.isnan(missing)) == (0, -forward, True)
    assert (forward - DENSITY * computed.velocity_m_s.iloc[1] ** 2) / 10 == peer()


@pytest.mark.parametrize("heading", ["Σξ", "sum_xi", "Somma csi"])
def test_the_sum_of_xi_goes_by_many_names(heading):
    computed = compute_schedule(frame(**{heading: [2]}))
    assert computed.local_loss_pa[0] == approx(DENSITY * computed.velocity_m_s[0] ** 2, rel=1e-5)


def test_each_row_has_its_own_series_size_and_fluid():
    """Doninelli's copper example, 28.3 mm w.c./m, and his factor of 1.19 for 30 % glycol."""
    given = pd.DataFrame({"series": ["copper", "Copper", "copper", "coper", "other.csv", None]})
    given = given.assign(size=[22, "22", 23, 22, 22, 22], flow_l_h=800)
    given["fluid"] = [None, "ethylene-glycol:30", *["water"] * 4]
    computed = compute_schedule(given, temperature=80)
    assert (computed.gradient_pa_m[:2] / 9.80665).tolist() == approx([28.3, 28.3 * 1.19], abs=0.1)
    reasons = ['named "23"', 'Did you mean "copper"', 'No series "other.csv"', "series is missing"]
    assert all(part in problem for part, problem in zip(reasons, computed.problem[2:], strict=True))


def test_a_size_and_a_bore_must_agree():
    computed = compute_schedule(frame(size="22", inner_diameter_mm=[20, 22]), series="copper")
    assert computed.problem.isna().tolist() == [True, False]


def test_an_option_fills_empty_cells_and_says_so():
    with pytest.warns(ProntuarioWarning, match="only where"):
        computed = compute_schedule(frame(roughness_mm=[None, 0.045]), roughness="0.007 mm")
    assert computed.gradient_pa_m.tolist() == [peer(), peer(roughness=0.045)]
    with pytest.raises(ProntuarioError, match="400"):
        compute_schedule(frame(temperature_c=None, flow_l_h=[1, 2]), temperature=400)


def test_warns_of_a_column_whose_unit_is_unknown():
    with pytest.warns(ProntuarioWarning, match='"roughness_thou" is not read'):
        compute_schedule(frame(roughness_mm=None, roughness_thou=[8]), series="copper")


@pytest.mark.parametrize("first", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize("second", ["csv", "xlsx", "parquet"])
def test_any_output_can_be_computed_again(cli, tmp_path, first, second):
    once, twice = tmp_path / f"a.{first}", tmp_path / f"b.{second}"
    assert cli("batch", EXAMPLE, "-o", once).code == cli("batch", once, "-o", twice).code == 0
    text = {"dtype": {"code": str}}
    readers = {"csv": pd.read_csv, "xlsx": partial(pd.read_excel, engine="openpyxl")}
    read = readers[second](twice, **text) if second in readers else pd.read_parquet(twice)
    expected = compute_schedule(pd.read_csv(EXAMPLE, **text))
    assert (list(read.columns), read.code[4]) == (list(expected.columns), "007")
    assert_allclose(read.total_loss_pa, expected.total_loss_pa, rtol=1e-12)


def test_text_is_never_a_formula(batch, cli, tmp_path):
    _, (row,) = batch(f'=head,note,{HEAD}\n=1+1,"a,""b""",20,-800,20,0\n')
    assert (row["'=head"], row["note"], row["flow_l_h"]) == ("'=1+1", 'a,"b"', "-800")
    cli("batch", tmp_path / "in.csv", "-o", tmp_path / "out.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]
    assert (cells[0].value, cells[0].data_type, cells[3].value) == ("=1+1", "s", -800)


def test_a_long_csv_keeps_every_row_past_a_late_fault(batch):
    rows = [f"{i:06},{'x' * 200},20,800,20,0.007" for i in range(12_000)]
    rows[11_000] += ",7"
    rows[11_500] = rows[11_500].replace("x", "è")
    outcome, written = batch(
        "\n".join(["Title", "", f"code,note,{HEAD}", *rows]), encoding="cp1252"
    )
    assert [row["code"] for row in written] == [f"{i:06}" for i in range(12_000)]
    assert [i for i, row in enumerate(written) if row["problem"]] == [11_000]
    assert (outcome.code, written[11_500]["note"][0]) == (1, "è")


def test_the_decimal_mark_may_show_only_in_a_later_block(batch, monkeypatch):
    monkeypatch.setattr(sources, "BLOCK_ROWS", 2)
    _, rows = batch(HEAD.replace(",", ";") + "\n20;800;20;0" * 3 + "\n20;1.200;20;0,007")
    assert float(rows[3]["gradient_pa_m"]) == peer(litres=1200)


@pytest.mark.parametrize("count", [0, 25])
def test_parquet_streams_in_blocks_and_keeps_its_types(cli, tmp_path, monkeypatch, count):
    monkeypatch.setattr(sources, "BLOCK_ROWS", 10)
    given = frame(
        flow_l_h=np.arange(count) * 100 + 500, day=pd.Timestamp("2024-05-01").as_unit("us")
    )
    given.to_parquet(source := tmp_path / "in.parquet")
    output = tmp_path / "out.parquet"
    assert cli("batch", source, "-o", output).code == 0
    read = pd.read_parquet(output)
    pd.testing.assert_frame_equal(read[given.columns], given)
    assert read.gradient_pa_m.tolist() == [peer(litres=each) for each in given.flow_l_h]
    assert b"colebrook" in pyarrow.parquet.read_metadata(output).metadata[b"prontuario"]
