"""data list, show, check, lock, export and diff."""

import json

import pytest
from pytest import approx

from prontuario.engine import Catalogue, check_data
from prontuario.schemas.tables import Descriptor


@pytest.fixture
def copper(cli, tmp_path):
    """A data folder that holds the copper series alone."""
    assert cli("data", "export", "copper", "-o", tmp_path / "mine").code == 0
    return tmp_path / "mine"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def test_the_bundled_data_is_sound_and_wholly_locked():
    check = check_data()
    assert (check.faults, check.unlocked, check.unlocked_recipes) == ([], [], [])


def test_list_and_show(cli):
    listed = {each["id"]: each for each in cli("data", "list", "--format", "json").json}
    assert "Doninelli" in listed["copper"]["source"]
    assert cli("data", "show", "copper", "--format", "csv").out.splitlines()[6] == "22,22,20"
    assert "1,194" in cli("data", "show", "copper").out  # Tab. 1: the section of size 42


def test_a_check_reports_every_fault_with_its_file_line_and_column(cli, copper):
    rows = [
        "size,outer_diameter_mm,inner_diameter_mm",
        "a,22,28",
        "b,x,10",
        "c,-4,2",
        "d,9,8",
        "d,9,8",
        "e,,3",
    ]
    (copper / "copper.csv").write_text("\n".join(rows))
    (copper / "other.toml").write_text(
        'kind = "series"\nversion = 1\ntitel = "x"\nmaterial = "copper"'
    )
    outcome = cli("data", "check", "--data", copper, "--format", "json")
    places = {
        (each["file"].split("mine")[1][1:], each["line"], each["column"])
        for each in outcome.json["faults"]
    }
    assert outcome.code == 1
    assert places == {
        ("copper.csv", 2, "inner_diameter_mm"),
        ("copper.csv", 3, "outer_diameter_mm"),
        ("copper.csv", 4, "outer_diameter_mm"),
        ("copper.csv", 6, "size"),
        ("copper.csv", 7, "outer_diameter_mm"),
        ("other.toml", 1, "title"),
        ("other.toml", 1, "source"),
        ("other.toml", 3, "titel"),
    }


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('material = "copper"', 'material = "coper"', 'Did you mean "copper"'),
        ('method = "handbook"', 'method = "moody"', 'No method "moody"'),
        ('kind = "series"', 'kind = "serie"', 'Did you mean "series"'),
        ('kind = "series"', "kind = series", "not valid TOML"),
        ("format_version = 1", "format_version = 7", "Upgrade Prontuario"),
        ('kind = "series"', 'kind = "series"\nfile = "../outside.csv"', "outside the data folder"),
    ],
)
def test_a_faulty_descriptor_is_explained(cli, copper, old, new, said):
    edit(copper / "copper.toml", old, new)
    outcome = cli("data", "check", copper)
    assert outcome.code == 1
    assert said in outcome.out
    assert cli("table", "copper", "-t", 20, "--data", copper).code == 2


def test_a_link_cannot_lead_out_of_the_data_folder(cli, copper):
    (copper / "copper.csv").rename(copper.parent / "outside.csv")
    (copper / "copper.csv").symlink_to(copper.parent / "outside.csv")
    assert "outside the data folder" in cli("data", "show", "copper", "--data", copper).err


def test_a_table_without_its_descriptor_is_not_ignored(cli, copper):
    (copper / "copper.toml").unlink()
    assert "has no descriptor" in cli("table", "copper", "-t", 20, "--data", copper).err


def test_changed_content_needs_a_new_version_which_lock_records(cli, copper):
    edit(copper / "copper.csv", "22,22,20", "22,22,19.6")
    assert "its version is still 1" in cli("data", "check", copper).out
    assert cli("data", "lock", copper).code == 2
    edit(copper / "copper.toml", 'version = "1"', 'version = "2"')
    assert "Locked copper 2" in cli("data", "lock", copper).out
    assert cli("data", "check", copper).code == 0
    edit(copper / "copper.csv", "22,22,19.6", "22,22,19.8")
    assert cli("data", "check", copper).code == 1


def test_the_hash_follows_the_content_and_not_the_way_it_is_saved(cli, copper):
    text = (copper / "copper.csv").read_text()
    (copper / "copper.csv").write_text(
        text.replace(",", ";").replace("\n", ",0\r\n").replace("mm,0", "mm"), "utf-16"
    )
    assert cli("data", "check", copper).code == 0
    edit(copper / "copper.toml", 'material = "copper"', 'material = "steel"')
    assert cli("data", "check", copper).code == 1


@pytest.mark.parametrize("file_format", ["csv", "parquet", "xlsx"])
def test_every_table_exports_and_loads_back_equal(cli, tmp_path, file_format):
    assert cli("data", "export", "-o", tmp_path, "--format", file_format).code == 0
    before, after = Catalogue(), Catalogue(tmp_path)
    for id in before.ids(Descriptor):
        assert after.table(id).path == tmp_path / f"{id}.{file_format}"
        assert after.table(id).cells == before.table(id).cells, id
        assert after.table(id).stamp == before.table(id).stamp


def test_an_export_spares_its_inputs_and_other_files(cli, copper):
    assert "is an input" in cli("data", "export", "copper", "-o", copper, "--data", copper).err
    (copper / "pex.toml").write_text('title = "My book"')
    assert cli("data", "export", "pex", "-o", copper).code == 2
    assert (copper / "pex.toml").read_text() == 'title = "My book"'


def test_a_diff_names_the_cell_and_the_tables_that_move(cli, copper, tmp_path):
    (tmp_path / "old").mkdir()
    edit(copper / "copper.csv", "22,22,20", "22,22,20.2")
    found = cli("data", "diff", tmp_path / "old", copper, "--format", "json").json
    assert [list(each.values()) for each in found["changes"]] == [
        ["copper", "size=22", "inner_diameter_mm", 20, 20.2]
    ]
    moves = {each["table"]: each for each in found["moves"]}
    assert {"copper-10", "copper-50", "copper-80"} < moves.keys()
    assert all("copper" in table for table in moves)
    # Formula 9.2: at one gradient the flow goes with the bore to the power 4.75/1.75.
    assert moves["copper-80"]["largest_percent"] == approx(100 * (1.01 ** (4.75 / 1.75) - 1))
    assert moves["copper-80"]["moved"] == 2 * 26
    assert "2.74" in cli("data", "diff", tmp_path / "old", copper).out


def test_json_schemas_describe_the_keys_that_users_write(cli, tmp_path):
    assert cli("data", "schemas", "-o", tmp_path).code == 0
    book = json.loads((tmp_path / "book.schema.json").read_text(encoding="utf-8"))
    assert book["required"] == ["title"]
    assert {"logo", "colour", "series", "format_version"} <= book["properties"].keys()
    assert (tmp_path / "circuit.schema.json").exists()
