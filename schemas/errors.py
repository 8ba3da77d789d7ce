"""The errors that bad input raises. Their text is written for the user."""

from __future__ import annotations

import difflib
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

MAPPING = Path("<mapping>")
"""Stands for the file, where its keys are given in Python."""


class ProntuarioError(ValueError):
    """Input that cannot be used. The message names the place and the fix."""


class ProntuarioWarning(UserWarning):
    """A result that stands, but that the user should look at twice."""


def warn(*messages: str, depth: int = 1) -> None:
    """Give a `ProntuarioWarning` for each message, from the user's line ``depth`` calls up."""
    for message in messages:
        warnings.warn(message, ProntuarioWarning, stacklevel=depth + 2)


class RangeError(ProntuarioError):
    """Values that a table or a method does not cover.

    ``rejected`` marks them among the inputs, and ``reason`` explains one by its flat index.
    """

    def __init__(self, rejected: NDArray[np.bool_], reason: Callable[[int], str]) -> None:
        super().__init__(reason(int(np.argmax(rejected))))
        self.rejected = rejected
        self.reason = reason


def refuse(rejected: ArrayLike, values: ArrayLike, reason: Callable[[float], str]) -> None:
    """Raise `RangeError` if any value is rejected. ``reason`` explains one such value."""
    if np.any(rejected):
        mask, shown = np.broadcast_arrays(np.asarray(rejected, dtype=bool), np.asarray(values))
        raise RangeError(mask, lambda index: reason(float(shown.flat[index])))


@dataclass(frozen=True)
class Fault:
    """One thing wrong at one place of a file."""

    file: Path
    message: str
    line: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [str(self.file)]
        if self.line is not None:
            place.append(f"line {self.line}")
        if self.column is not None:
            has_keys = self.file.suffix == ".toml" or self.file == MAPPING
            place.append(f'{"key" if has_keys else "column"} "{self.column}"')
        return f"{', '.join(place)}: {self.message}"


class FileError(ProntuarioError):
    """Every fault found in a file."""

    _SHOWN = 20

    def __init__(self, *faults: Fault) -> None:
        lines = [str(fault) for fault in faults[: self._SHOWN]]
        if len(faults) > self._SHOWN:
            lines.append(f"... and {len(faults) - self._SHOWN} more.")
        super().__init__("\n".join(lines))
        self.faults = faults


def unknown_name(what: str, name: str, known: Iterable[str], see: str = "") -> ProntuarioError:
    """The error for a name that is not known. It suggests; it never picks.

    >>> print(unknown_name("series", "coper", ["copper", "pex"], "prontuario data list"))
    No series "coper". Did you mean "copper"? See: prontuario data list
    """
    names = list(known)
    folded = name.casefold()
    close = [each for each in names if folded and each.casefold().startswith(folded)]
    close += difflib.get_close_matches(folded, names, n=3)
    parts = [f'No {what} "{name}".']
    if close:
        quoted = [f'"{each}"' for each in list(dict.fromkeys(close))[:5]]
        parts.append(f"Did you mean {' or '.join(quoted)}?")
    if see:
        parts.append(f"See: {see}")
    elif names:
        parts.append(f"Choose from: {', '.join(names)}.")
    return ProntuarioError(" ".join(parts))


def option_name(setting: str) -> str:
    """A setting as the command line spells it, for a message.

    >>> option_name("hazen_williams")
    '--hazen-williams'
    """
    return "--" + setting.replace("_", "-")
