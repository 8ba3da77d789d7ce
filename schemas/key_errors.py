"""Gives an error its place: the key of a TOML file that led to it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from prontuario.schemas.errors import FileError, ProntuarioError
from prontuario.schemas.messages import at, in_file
from prontuario.schemas.toml_file import key_fault


def key_error(path: Path, *keys: str | int, message: str) -> FileError:
    return FileError(key_fault(path, keys, message))


@contextmanager
def errors_at(path: Path, *keys: str | int, subject: str = "") -> Iterator[None]:
    """Report the block's error at this key, unless it already names a file of its own."""
    try:
        yield
    except FileError:
        raise
    except ProntuarioError as error:
        message = at(subject, error.message) if subject else error.message
        raise key_error(path, *keys, message=in_file(message)) from None
