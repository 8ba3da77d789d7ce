"""Runs the commands and the code of the README, the manual and every --help."""

import re
import shlex
import shutil

import click
import pytest
from folders import ROOT

from prontuario.cli.main import COMMANDS, prontuario

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def run_line(cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)

    def run(line):
        expected = re.search(r"# exit (\d)", line)
        outcome = cli(*shlex.split(line, comments=True)[1:])
        assert outcome.code == (int(expected[1]) if expected else 0), f"{line}\n{outcome.err}"

    return run


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_runs_and_its_links_hold(page, run_line):
    text, names = page.read_text(encoding="utf-8"), {}
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "console":
            for line in re.findall(r"^\$ (prontuario.*)", block.replace("\\\n", ""), re.MULTILINE):
                run_line(line)
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def command_paths():
    for name in COMMANDS:
        yield [name]
        command = prontuario.get_command(click.Context(prontuario), name)
        yield from ([name, each] for each in getattr(command, "commands", ()))


@pytest.mark.parametrize("path", [[], *command_paths()], ids=" ".join)
def test_each_help_has_examples_that_run(path, cli, run_line):
    examples = re.findall(
        r"^ +(prontuario .*)", cli(*path, "--help").out.replace("\\\n", ""), re.MULTILINE
    )
    assert examples
    for line in examples:
        run_line(line)
