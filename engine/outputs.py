"""Writes outputs whole or not at all, and never over an input."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from prontuario.schemas.errors import ProntuarioError

_MENDS = {
    errno.ENOSPC: "Free some disk space.",
    errno.EACCES: "Close the program that holds it open, or choose another place.",
}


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
        mend = _MENDS.get(error.errno or 0, "Choose another place.")
        raise ProntuarioError(f"{path}: cannot write ({error.strerror or error}). {mend}") from None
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


def _check_replaceable(path: Path, inputs: Iterable[Path]) -> None:
    if any(each.exists() and path.samefile(each) for each in inputs):
        raise ProntuarioError(f"{path}: this is an input. Give the output another name.")
    if not path.is_file():
        raise ProntuarioError(f"{path}: this is not a plain file. Give the output another name.")
    if not path.stat().st_mode & 0o222:
        raise ProntuarioError(f"{path}: the file is read-only. Allow writing, or name another.")
    path.open("ab").close()  # fails now, and not after other files are replaced, if it is locked
