"""Makes the data folders that the tests of tables use."""

import shutil

from prontuario.engine.catalogue.index import Catalogue, bundled

HEAD = 'version = "1"\ntitle = "Mine"\nsource = { work = "A test" }\ndecimal = "."\n'


def own_table(folder, rows, *columns, more=""):
    """A catalogue with the table "mine". Each column is the inside of a TOML inline table."""
    listed = ", ".join(f"{{ {column} }}" for column in columns)
    (folder / "mine.toml").write_text(f"{HEAD}{more}\ncolumns = [{listed}]\n", encoding="utf-8")
    (folder / "mine.csv").write_text(rows, encoding="utf-8")
    return Catalogue(folder)


def spoiled(folder, id, right, wrong):
    """A catalogue in which one piece of a bundled table's file reads otherwise."""
    shutil.copy(bundled().path(id), folder)
    text = bundled().table(id).path.read_text(encoding="utf-8")
    assert text.count(right) == 1
    (folder / f"{id}.csv").write_text(text.replace(right, wrong), encoding="utf-8")
    return Catalogue(folder)
