"""A pressure-drop table is a recipe, and recipes have versions and a lock as tables do."""

import shutil

import pytest
from folders import FORMATS
from pytest import approx

from prontuario import engine, reports
from prontuario.engine.catalogue.index import bundled
from prontuario.schemas import ProntuarioError

COPPER = """
kind = "recipe"
rule = "pipe-flow"
series = "copper"
inputs = { temperature = "80 °C" }
axes = [{ gradient = [30, 200] }]
blank_above = { velocity = "1.5 m/s" }
columns = [
  { name = "size" },
  { name = "gradient", unit = "mm w.c./m" },
  { name = "flow" },
  { name = "law" },
]
"""


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def recipe(tmp_path):
    (tmp_path / "mine-recipe.toml").write_text(COPPER, encoding="utf-8")
    return tmp_path / "mine-recipe.toml"


def cells_of(recipe):
    table = engine.regenerate("mine", catalogue=engine.Catalogue(recipe.parent))
    return {tuple(row[:2]): row[2:] for row in zip(*table.cells.values(), strict=True)}


def test_an_ordinary_recipe_gives_the_handbooks_pressure_drops(recipe):
    """Doninelli's copper at 80 °C has 826 l/h at 0.73 m/s; at 200 mm w.c./m it passes 2 m/s."""
    cells = cells_of(recipe)
    assert cells["22", 30] == (approx(826, abs=0.5), "blasius-loss")
    assert cells["22", 200] == (None, None)


def test_the_method_may_be_an_axis(recipe):
    edit(
        recipe,
        "{ gradient = [30, 200] }",
        '{ method = ["handbook", "haaland"], gradient = [30, 31] }',
    )
    assert [cells_of(recipe)["22", each][1] for each in (30, 31)] == [
        "blasius-loss",
        "haaland-loss",
    ]


@pytest.mark.parametrize(
    ("new", "said"), [("velocty = 1", "Did you mean"), ("velocity = 1", "needs a unit")]
)
def test_a_faulty_limit_is_refused(recipe, new, said):
    edit(recipe, 'velocity = "1.5 m/s"', new)
    with pytest.raises(ProntuarioError, match=said):
        cells_of(recipe)


def test_a_table_names_its_rule_and_its_recipe():
    table = engine.pressure_drop_table("copper", temperature=80)
    assert table.calculation.rule.name == "pipe-flow"
    stamp = table.to_dict()["recipe"]
    assert (stamp["id"], stamp["version"]) == ("handbook-steps", "1")
    assert (
        f"handbook-steps 1 ({stamp['hash'][:7]})" in reports.table_page(table).blocks[0].notes[-1]
    )


def test_a_changed_recipe_needs_a_new_version_which_lock_records(cli, recipe):
    folder = recipe.parent
    assert "mine-recipe 1" in cli("data", "check", folder).err
    assert "Locked mine-recipe 1" in cli("data", "lock", folder).out
    edit(recipe, "rule =", 'title = "Words move no number"\nrule =')
    assert cli("data", "check", folder).code == 0
    edit(recipe, "80 °C", "70 °C")
    checked = cli("data", "check", folder)
    assert checked.code == 1 and "version is still 1" in checked.out
    edit(recipe, "rule =", "version = 2\nrule =")
    assert "Locked mine-recipe 2" in cli("data", "lock", folder).out
    assert (
        cli("data", "show", "mine-recipe", "--data", folder, "--format", "json").json["version"]
        == "2"
    )


def test_a_copy_is_held_to_the_bundled_lock_only_if_it_states_its_version(tmp_path):
    """Copies made when recipes had no version were free to differ, and still are."""
    copy = tmp_path / "handbook-steps.toml"
    shutil.copy(bundled().path("handbook-steps"), copy)
    edit(copy, '"4 m/s"', '"3 m/s"')
    assert len(engine.check_data(engine.Catalogue(tmp_path)).faults) == 1
    edit(copy, 'version = "1"\n', "")
    assert engine.check_data(engine.Catalogue(tmp_path)).faults == []


def test_a_lock_of_format_version_1_takes_recipes_and_keeps_its_tables(tmp_path):
    folder = shutil.copytree(FORMATS / "v1" / "own" / "data", tmp_path / "data")
    before = {line for line in (folder / "lock.toml").read_text().splitlines() if "sample" in line}
    locked = engine.lock_data(engine.Catalogue(folder))
    assert [(each.id, each.version) for each in locked] == [("sample-steps", "1")]
    assert before < set((folder / "lock.toml").read_text().splitlines())


@pytest.mark.parametrize(("version", "code"), [(1, 0), (2, 2)])
def test_a_book_may_pin_a_recipe(cli, tmp_path, version, code):
    book = tmp_path / "book.toml"
    head = 'title = "T"\nseries = ["pex"]\ntemperatures = [60]\ncharts = false\n'
    book.write_text(f"{head}pins.handbook-steps = {version}")
    built = cli("build", book, "-o", tmp_path)
    assert (built.code, "pins handbook-steps to version 2" in built.err) == (code, code == 2)
