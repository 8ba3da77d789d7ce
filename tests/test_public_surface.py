"""Released calls, arguments, commands and flags stay. A new one is added to the list on purpose."""

import inspect
from pathlib import Path

import click

from prontuario import engine, reports, schemas
from prontuario.cli.main import COMMANDS, prontuario

PROMISED = Path(__file__).with_name("public-surface.txt")


def surface():
    for package in (engine, reports, schemas):
        for name in package.__all__:
            item = getattr(package, name)
            arguments = () if package is schemas else inspect.signature(item).parameters
            yield " ".join([f"{package.__name__}.{name}", *arguments])
    for name in COMMANDS:
        command = prontuario.get_command(click.Context(prontuario), name)
        for below, each in {"": command, **getattr(command, "commands", {})}.items():
            flags = sorted(flag for option in each.params for flag in option.opts if flag[0] == "-")
            yield " ".join(filter(None, ["prontuario", name, below, *flags]))


def test_the_public_surface_is_the_promised_one():
    assert sorted(surface()) == PROMISED.read_text(encoding="utf-8").splitlines()
