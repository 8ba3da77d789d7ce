"""Released calls, arguments, commands and flags stay. A new one is added to the list on purpose."""

import inspect
import re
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


def by_name(lines):
    """Each name with its arguments or flags. A later line adds to an earlier one of its name."""
    found = {}
    for line in lines:
        name, parts = re.fullmatch(r"(prontuario\.\S+|[a-z ]+?(?= -|$))(.*)", line).groups()
        found.setdefault(name, []).extend(parts.split())
    return found


def test_the_public_surface_is_the_promised_one():
    promised, actual = by_name(PROMISED.read_text("utf-8").splitlines()), by_name(surface())
    assert {k: sorted(v) for k, v in actual.items()} == {k: sorted(v) for k, v in promised.items()}


def test_released_arguments_keep_their_order():
    actual = by_name(surface())
    for line in PROMISED.read_text("utf-8").splitlines():
        ((name, parts),) = by_name([line]).items()
        assert [each for each in actual[name] if each in parts] == parts
