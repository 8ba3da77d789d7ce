"""What the results of all calls share: frames, display in a notebook, warnings and settings."""

from tomllib import loads
from xml.etree import ElementTree

import pandas as pd
import pytest
from folders import EXAMPLES

from prontuario import engine
from prontuario.engine.auditing.findings import Finding
from prontuario.reports import save_circuit, sizing_chart
from prontuario.schemas.errors import ProntuarioError, ProntuarioWarning

LIMIT = {"temperature": 80, "max_gradient": "30 mm w.c./m"}
CIRCUIT = 'temperature = "70 °C"\nflow = "800 l/h"\nseries = "copper"\nsource = "doninelli"\n'
SECTION = '[[section]]\nsize = "{}"\nlength = "2 m"\nfittings = ["normal-bend", "tight-bend"]\n'

RESULTS = {
    "one size": lambda: engine.size_pipe("copper", flow="800 l/h", **LIMIT),
    "no size": lambda: engine.size_pipe("copper", flow="800 m3/h", **LIMIT),
    "sizes": lambda: engine.size_pipe("copper", flow=["300 l/h", "800 m3/h"], **LIMIT),
    "lookup": lambda: engine.lookup("antifreeze", material="steel", glycol=["20%", "32%"]),
    "calc": lambda: engine.calc("kv-loss", flow="6000 l/h", kv="14 m3/h"),
    "table": lambda: engine.Catalogue().table("antifreeze"),
    "regenerate": lambda: engine.regenerate("copper-dimensions"),
    "colebrook": lambda: engine.compare_with_colebrook("pex", temperatures=[50]),
    "antifreeze": lambda: engine.compare_antifreeze(temperatures=[10]),
    "data": lambda: engine.compare_data(engine.Catalogue(), engine.Catalogue()),
    "circuit": lambda: engine.compute_circuit(EXAMPLES / "fanizzi.toml"),
    "audit": lambda: engine.audit(only="examples"),
}


def displayed(result):
    return ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")


@pytest.fixture
def circuit_file(tmp_path):
    def write(text):
        (tmp_path / "circuit.toml").write_text(text, encoding="utf-8")
        return tmp_path / "circuit.toml"

    return write


@pytest.mark.filterwarnings("ignore::prontuario.schemas.errors.ProntuarioWarning")
@pytest.mark.parametrize("name", RESULTS)
def test_a_result_displays_its_frame_under_a_short_line(name):
    result = RESULTS[name]()
    page, frame = displayed(result), result.to_frame()
    assert page.find("p").text == repr(result)
    assert len(repr(result)) < 200
    assert [each.text for each in page.iterfind(".//thead//th")][1:] == list(frame.columns)
    assert len(page.findall(".//tbody/tr")) == len(frame)


@pytest.mark.filterwarnings("ignore::prontuario.schemas.errors.ProntuarioWarning")
def test_a_users_text_stays_text_in_a_notebook(circuit_file):
    named = CIRCUIT + SECTION.format(22) + 'name = "<script>"'
    page = displayed(engine.compute_circuit(circuit_file(named)))
    assert "<script>" in [cell.text for cell in page.iter("td")]


def test_a_lookup_keeps_the_index_of_its_series():
    """Or assigning its column to the user's frame would pair the wrong rows."""
    frame = pd.DataFrame({"glycol": ["30%", "20%"]}, index=[1, 0])
    found = engine.lookup("antifreeze", material="steel", glycol=frame.glycol)
    assert frame.assign(read=found.to_frame().iloc[:, 1]).read.tolist() == [30, 20]
    with pytest.raises(ProntuarioError, match="different indexes"):
        engine.lookup("antifreeze", material=pd.Series(["steel"] * 2), glycol=frame.glycol)


def test_a_warning_points_at_the_users_line(circuit_file):
    with pytest.warns(ProntuarioWarning) as caught:
        engine.compute_circuit(circuit_file(CIRCUIT + SECTION.format(42)))
        frame = pd.DataFrame({"size": ["22"], "flow_l_h": 800, "temperature_c": 60})
        engine.compute_schedule(frame, series="copper", temperature=80)
    assert len(caught) > 1
    assert {each.filename for each in caught} == {__file__}


def test_a_circuit_warns_in_the_readers_language(cli, circuit_file):
    path = circuit_file(CIRCUIT + SECTION.format(42))
    assert cli("circuit", path, "--format", "csv", "--lang", "it").err.startswith("Attenzione: ")


@pytest.mark.parametrize("keyword", [{"role": "main"}, {"rougness": None}])
def test_a_circuit_refuses_a_keyword_that_is_no_setting(keyword):
    with pytest.raises(TypeError, match=min(keyword)):
        engine.compute_circuit(EXAMPLES / "fanizzi.toml", **keyword)


@pytest.mark.filterwarnings("ignore::prontuario.schemas.errors.ProntuarioWarning")
def test_repeated_fittings_are_looked_up_once_and_lose_what_each_does_alone(circuit_file):
    def compute(*sizes):
        return engine.compute_circuit(circuit_file(CIRCUIT + "".join(map(SECTION.format, sizes))))

    whole, small, large = compute(12, 35, 12, 35), compute(12), compute(35)
    assert whole.total == pytest.approx(2 * (small.total + large.total))
    alone = small.equivalent_total + large.equivalent_total
    assert whole.equivalent_total == pytest.approx(2 * alone)
    assert len(whole.lookups) == len(small.lookups) + len(large.lookups)


@pytest.mark.filterwarnings("ignore::prontuario.schemas.errors.ProntuarioWarning")
def test_a_circuit_finds_a_file_of_sizes_by_a_windows_path(circuit_file, tmp_path):
    (tmp_path / "pipes").mkdir()
    (tmp_path / "pipes" / "sizes.csv").write_text("size,outer_diameter_mm,wall_mm\n22,22,1\n")
    text = CIRCUIT.replace('"copper"', "'pipes\\sizes.csv'\nroughness = '0.007 mm'")
    result = engine.compute_circuit(circuit_file(text + SECTION.format(22)))
    assert result.records()["inner_diameter_mm"] == [20]


def test_a_finding_with_very_many_decimals_can_be_printed():
    finding = Finding("table", "1", "", "value", "1e-20", 0.5, "unexplained", decimals=20)
    assert float(finding.rounding.text(finding.computed)) == pytest.approx(0.5)


@pytest.mark.filterwarnings("ignore::prontuario.schemas.errors.ProntuarioWarning")
def test_a_circuit_may_be_a_mapping_with_the_files_keys(tmp_path):
    path = EXAMPLES / "heating-loop.toml"
    keys = loads(path.read_text(encoding="utf-8"))
    result = engine.compute_circuit(keys)
    assert result.records() == engine.compute_circuit(path).records()
    for _ in ("new", "replaced"):
        save_circuit(result, tmp_path / "loop.csv")
    for fault in ({"length": "-1 m"}, {"fittings": ["nothing"]}):
        with pytest.raises(ProntuarioError, match=r'^<mapping>, key "section\[1\]\.'):
            engine.compute_circuit(keys | {"section": [keys["section"][0] | fault]})


def test_findings_keep_their_released_name():
    audit = engine.audit_file(EXAMPLES / "pressure-drops.csv", fit=True)
    assert [each.finding for each in audit.doubts] == list(audit.findings) != []
    keys = {"pipe": "insulated", "water": 140, "air": 10, "diameter": "30 mm"}
    with pytest.warns(ProntuarioWarning):
        assert len(engine.lookup("external-heat-transfer", **keys).doubts) == 1


def test_a_chart_carries_its_warnings():
    with pytest.warns(ProntuarioWarning) as caught:
        chart = sizing_chart("copper", temperature=60, method="colebrook", roughness="0.55 mm")
    assert chart.warnings() == [str(each.message) for each in caught]
    assert "L’equazione di Colebrook" in chart.warnings("it")[0]
