"""Writes outputs whole or not at all, and never over an input."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import TypeVar

from prontuario.schemas.errors import ProntuarioError, system_reason
from prontuario.schemas.messages import Message

_FIXES = {errno.ENOSPC: "files.free_space", errno.EACCES: "files.close_program"}

Writers = Mapping[str, Callable[[], bytes]]
"""For each extension, what makes the file's content."""
T = TypeVar("T")


@contextmanager
def atomic_output(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """A temporary file to fill, which takes the place of ``path`` if the block ends well."""
    draft = None
    try:
        target = path.resolve()
        if target.exists():
            _check_replaceable(path, inputs)
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{secrets.token_hex(6)}.part{path.suffix}")
        draft.touch()
        yield draft
        with draft.open("ab") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        fix = Message(_FIXES.get(error.errno or 0, "files.other_place"))
        raise ProntuarioError(
            "files.unwritable", path=path, reason=system_reason(error), fix=fix
        ) from None
    finally:
        if draft is not None:
            with suppress(OSError):
                draft.unlink(missing_ok=True)


def write_files(contents: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write several files. None is replaced until all are drafted."""
    inputs = list(inputs)
    with ExitStack() as drafts:
        for path, content in contents.items():
            drafts.enter_context(atomic_output(path, inputs)).write_bytes(content)


def save_as(path: str | PathLike[str], writers: Writers, inputs: Iterable[Path] = ()) -> None:
    write_files({Path(path): writer_for(Path(path), writers)()}, inputs)


def writer_for(path: Path, writers: Mapping[str, T]) -> T:
    """The writer that a file's extension picks."""
    if path.suffix.lower() not in writers:
        raise ProntuarioError("files.unknown_extension", path=path, extensions=list(writers))
    return writers[path.suffix.lower()]


def _check_replaceable(path: Path, inputs: Iterable[Path]) -> None:
    own = path.stat()
    if any(_is_same(own, each) for each in inputs):
        raise ProntuarioError("files.is_an_input", path=path)
    if not path.is_file():
        raise ProntuarioError("files.not_a_file", path=path)
    if not path.stat().st_mode & 0o222:
        raise ProntuarioError("files.read_only", path=path)
    path.open("ab").close()  # fails now, and not after other files are replaced, if it is locked


def _is_same(status: os.stat_result, other: Path) -> bool:
    try:
        return os.path.samestat(status, other.stat())
    except (OSError, ValueError):
        return False
