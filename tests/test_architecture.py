"""Imports run one way, quick commands stay light, and the public names hold."""

import ast
import doctest
import importlib
import pkgutil
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter

import pytest
from folders import ROOT

LAYERS = ["data", "schemas", "engine", "reports", "cli"]
SOURCES = {
    ".".join(("prontuario", *path.relative_to(ROOT).with_suffix("").parts)): ast.parse(
        path.read_bytes()
    )
    for layer in LAYERS
    for path in (ROOT / layer).rglob("*.py")
}


def imported(nodes):
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("prontuario"):
            yield from (node.module, *(f"{node.module}.{each.name}" for each in node.names))


def test_imports_run_one_way():
    for module, tree in SOURCES.items():
        allowed = LAYERS[: LAYERS.index(module.split(".")[1]) + 1]
        for name in imported(ast.walk(tree)):
            assert name == "prontuario" or name.split(".")[1] in allowed, f"{module} imports {name}"


def test_no_modules_import_each_other():
    graph = {module: set(imported(tree.body)) & SOURCES.keys() for module, tree in SOURCES.items()}
    assert set(TopologicalSorter(graph).static_order()) == SOURCES.keys()


def test_the_wheel_lists_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"][
        "packages"
    ]
    assert set(listed) == {module.rpartition(".")[0] for module in SOURCES}


@pytest.mark.parametrize(
    "line",
    [
        "--help",
        "table copper -t 65",
        "size copper --flow 800l/h -t 80 --max-gradient 30mmwc/m",
        "lookup antifreeze material=steel glycol=32%",
        "calc",
    ],
)
def test_quick_commands_load_no_heavy_library(line):
    heavy = {"pandas", "pyarrow", "scipy", "jinja2", "typst", "rich"}
    program = (
        f"import sys; from prontuario.cli.main import run; assert run({line.split()}) == 0; "
        f"sys.exit(', '.join({heavy} & sys.modules.keys()) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("layer", ["schemas", "engine", "reports"])
def test_every_public_name_loads_and_is_documented(layer):
    package = importlib.import_module(f"prontuario.{layer}")
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    modules = {each.name for each in pkgutil.iter_modules(package.__path__)}
    for name in package.__all__:
        assert getattr(package, name).__doc__, name
        assert f"`{name}" in manual, name
        assert name not in modules, f"{name} would be hidden by the module of that name"


def test_the_examples_in_docstrings_hold():
    results = {module: doctest.testmod(importlib.import_module(module)) for module in SOURCES}
    assert [module for module, result in results.items() if result.failed] == []
    assert sum(result.attempted for result in results.values()) > 0
