"""Hostile text, failing outputs, odd consoles and inputs past the limits."""

import errno
import os
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from documents import html_tables, pdf_pages

from prontuario.engine import load_series

PRONTUARIO = [sys.executable, "-c", "from prontuario.cli.main import main; main()"]
HOSTILE = ["<script>", '#read("x")', "=1+1", "$a_b$", "@x *b* {y}"]


@pytest.fixture
def hostile_sizes(tmp_path):
    rows = [
        f'"{label.replace(chr(34), chr(34) * 2)}",{20 + 9 * i},2' for i, label in enumerate(HOSTILE)
    ]
    path = tmp_path / "misure dell’impianto è.csv"
    head = ["name,</title><script>", "roughness,0.007 mm", "size,outer_diameter_mm,wall_mm"]
    path.write_text("\n".join([*head, *rows]), encoding="utf-8")
    return path


def test_labels_stay_text_in_every_table_format(cli, hostile_sizes, tmp_path):
    out = {each: tmp_path / "città 1" / f"t.{each}" for each in ("html", "pdf", "xlsx", "csv")}
    for path in out.values():
        assert cli("table", hostile_sizes, "-t", 20, "-o", path).code == 0
    assert html_tables(out["html"])[0][0][1:] == HOSTILE
    assert out["html"].read_text(encoding="utf-8").count("<script>") == 1  # the page's own
    assert all(label in pdf_pages(out["pdf"])[0] for label in [*HOSTILE, "</title><script>"])
    cells = [cell for sheet in openpyxl.load_workbook(out["xlsx"]) for row in sheet for cell in row]
    assert set(HOSTILE) <= {cell.value for cell in cells}
    assert all(cell.data_type != "f" for cell in cells)
    starts = {line.split(",")[0] for line in out["csv"].read_text(encoding="utf-8").splitlines()}
    assert {"'=1+1", "'@x *b* {y}"} <= starts


def test_labels_and_titles_stay_text_in_charts_and_books(cli, hostile_sizes, tmp_path):
    assert cli("chart", hostile_sizes, "-t", 20, "-o", tmp_path / "c.svg").code == 0
    drawn = {"".join(each.itertext()) for each in ElementTree.parse(tmp_path / "c.svg").iter()}
    assert set(HOSTILE) <= drawn
    title = " ".join(HOSTILE)
    book = f"title = '{title}'\nseries = ['{hostile_sizes.name}']\ntemperatures = [20]"
    (tmp_path / "book.toml").write_text(book, encoding="utf-8")
    assert cli("build", tmp_path / "book.toml", "-o", tmp_path).code == 0
    assert title in " ".join(pdf_pages(tmp_path / "handbook.pdf")[0].split())
    assert (tmp_path / "handbook.html").read_text(encoding="utf-8").count("<script>") == 1


def test_an_output_never_replaces_an_input(cli, hostile_sizes):
    outcome = cli("table", hostile_sizes, "-t", 20, "-o", hostile_sizes)
    assert (outcome.code, "is an input" in outcome.err) == (2, True)
    assert len(load_series(hostile_sizes).pipes) == len(HOSTILE)


@pytest.fixture
def earlier_book(tmp_path):
    """A book file, and a folder that holds the outputs of an earlier build."""
    (tmp_path / "book.toml").write_text(
        'title = "T"\nseries = ["copper"]\ntemperatures = [20]\ncharts = false'
    )
    (tmp_path / "out").mkdir()
    for name in ("handbook.html", "handbook.pdf"):
        (tmp_path / "out" / name).write_text("earlier")
    yield "build", tmp_path / "book.toml", "-o", tmp_path / "out"
    assert [path.read_text() for path in (tmp_path / "out").iterdir()] == ["earlier"] * 2


@pytest.mark.parametrize(
    ("failure", "code", "said"),
    [
        (KeyboardInterrupt(), 130, "Interrupted"),
        (OSError(errno.ENOSPC, "No space left on device"), 2, "Free some disk space"),
        (PermissionError(errno.EACCES, "Permission denied"), 2, "Close the program"),
    ],
)
def test_a_failed_write_leaves_earlier_outputs_whole(
    cli, earlier_book, monkeypatch, failure, code, said
):
    write = Path.write_bytes

    def fail_halfway(path, content):
        write(path, content[: len(content) // 2])
        if path.suffix == ".pdf":
            raise failure

    monkeypatch.setattr(Path, "write_bytes", fail_halfway)
    outcome = cli(*earlier_book)
    assert (outcome.code, said in outcome.err) == (code, True)


@pytest.mark.parametrize("name", ["handbook.html", "handbook.pdf"])
def test_one_read_only_output_stops_both(cli, earlier_book, name):
    (earlier_book[-1] / name).chmod(0o444)
    outcome = cli(*earlier_book)
    assert (outcome.code, "read-only" in outcome.err) == (2, True)


def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*PRONTUARIO, "table", "steel-mm", "-t", "20"], stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert done.stderr == b""


@pytest.mark.parametrize(("encoding", "degrees"), [("cp1252", "80 °C"), ("ascii", "80 deg C")])
def test_a_narrow_console_gets_what_it_can_show(encoding, degrees):
    command = [*PRONTUARIO, "table", "copper", "-t", "80", "--lang", "it"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding}
    )
    text = done.stdout.decode(encoding)
    assert (done.returncode, degrees in text, "rho = 971,7" in text, "?" in text) == (
        0,
        True,
        True,
        False,
    )


def test_redirected_csv_is_utf8_with_composed_accents_whatever_the_console(tmp_path):
    sizes = "roughness,0 mm\nsize,outer_diameter_mm,wall_mm\nø20 piu\u0300,20,2"
    (tmp_path / "a.csv").write_text(sizes, encoding="utf-8")
    command = [*PRONTUARIO, "table", tmp_path / "a.csv", "-t", "20", "--format", "csv"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert done.stdout.decode().splitlines()[1].startswith("ø20 più,16,")


def huge_file(folder):
    with (folder / "a.csv").open("wb") as file:
        file.truncate(2_000_000_000)
    return ["table", "a.csv", "-t", "20"]


def packed_workbook(folder):
    archive = zipfile.ZipFile(folder / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w") as part:
        for _ in range(210):
            part.write(b" " * 1_000_000)
    return ["audit", "a.xlsx"]


def sparse_workbook(folder):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = 1
    workbook.save(folder / "a.xlsx")
    return ["table", "a.xlsx", "-t", "20"]


def many_cells(folder):
    steps = f"steps = {list(range(1, 20_000))}"
    (folder / "a.toml").write_text(
        f'title = "T"\nseries = ["steel-mm"]\ntemperatures = [20]\n{steps}'
    )
    return ["build", "a.toml"]


def many_pages(folder):
    steps = f"steps = {list(range(1, 8_000))}"
    (folder / "a.toml").write_text(
        f'title = "T"\nseries = ["steel-mm"]\ntemperatures = {[20] * 900}\n{steps}'
    )
    return ["build", "a.toml"]


def many_sections(folder):
    section = '[[section]]\ninner_diameter = "20 mm"\nlength = "1 m"\nroughness = "0 mm"\n'
    (folder / "a.toml").write_text('temperature = 20\nflow = "1 m3/h"\n' + section * 20_000)
    return ["circuit", "a.toml"]


@pytest.mark.skipif(sys.platform != "linux", reason="caps the process with setrlimit")
@pytest.mark.parametrize(
    "make", [huge_file, packed_workbook, sparse_workbook, many_cells, many_pages, many_sections]
)
def test_past_a_limit_comes_a_refusal_within_caps_on_memory_and_time(make, tmp_path):
    caps = (
        "import resource as r; r.setrlimit(r.RLIMIT_DATA, (700 << 20,) * 2); "
        "r.setrlimit(r.RLIMIT_CPU, (20, 20)); "
    )
    command = [*PRONTUARIO[:2], caps + PRONTUARIO[2], *make(tmp_path)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "the limit is" in done.stderr) == (2, True), done.stderr
