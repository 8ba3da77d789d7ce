"""Checks a data folder, and ties each table's version to its content in a lock file."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from prontuario.data import BUNDLED_DATA
from prontuario.engine.catalogue.index import LOCK_FILE, Catalogue, Stored, index_folder
from prontuario.engine.catalogue.tables import Stamp, Table
from prontuario.engine.maintenance.entry_checks import check_references
from prontuario.engine.outputs import write_files
from prontuario.engine.results import Result, with_warnings
from prontuario.schemas.base import FORMAT_VERSION
from prontuario.schemas.errors import Fault, FileError, ProntuarioError
from prontuario.schemas.lock import Lock
from prontuario.schemas.messages import Message
from prontuario.schemas.tables import Descriptor
from prontuario.schemas.toml_file import key_fault, load_toml


@dataclass(frozen=True)
class DataCheck(Result):
    """What a check found. A table that is merely ``unlocked`` has no fault."""

    files: int
    faults: list[Fault]
    unlocked: list[Stamp]


@with_warnings
def check_data(catalogue: Catalogue | None = None) -> DataCheck:
    """Every fault of a catalogue's own folder, or of the bundled data if it has none."""
    catalogue = catalogue or Catalogue()
    folder = catalogue.folder or BUNDLED_DATA
    index, faults = index_folder(folder)
    if not index and not faults:
        raise ProntuarioError("catalogue.empty_folder", folder=folder)
    resolvable, unlocked = not faults, []
    try:
        locks = [_read_lock(folder), _read_lock(BUNDLED_DATA)]
    except FileError as error:
        faults, locks = [*faults, *error.faults], []
    for stored in index.values():
        try:
            if isinstance(stored.entry, Descriptor):
                table = catalogue.load(stored)
                hashes = [lock.tables.get(table.id, {}).get(table.stamp.version) for lock in locks]
                faults += _changed(stored, table, [each for each in hashes if each])
                unlocked += [] if any(hashes) else [table.stamp]
            if resolvable:
                check_references(stored.entry, catalogue)
        except FileError as error:
            faults += error.faults
        except ProntuarioError as error:
            faults.append(Fault(stored.path, error.message, 1))
    return DataCheck(len(index), list(dict.fromkeys(faults)), unlocked)


@with_warnings
def lock_data(catalogue: Catalogue | None = None) -> list[Stamp]:
    """Record the versions that are new, and return them. A version once recorded stays."""
    catalogue = catalogue or Catalogue()
    check = check_data(catalogue)
    if check.faults:
        raise FileError(*check.faults)
    folder = catalogue.folder or BUNDLED_DATA
    tables = {id: dict(versions) for id, versions in _read_lock(folder).tables.items()}
    for stamp in check.unlocked:
        tables.setdefault(stamp.id, {})[stamp.version] = stamp.hash
    lines = [
        "# Written by `prontuario data lock`: the content hash of each version of each table.",
        f"format_version = {FORMAT_VERSION}",
        "\n[tables]",
        *(
            f'"{id}"."{version}" = "{digest}"'
            for id, versions in sorted(tables.items())
            for version, digest in versions.items()
        ),
    ]
    if check.unlocked:
        write_files({folder / LOCK_FILE: "\n".join([*lines, ""]).encode()})
    return check.unlocked


def _read_lock(folder: Path) -> Lock:
    path = folder / LOCK_FILE
    return load_toml(path, Lock) if path.exists() else Lock()


def _changed(stored: Stored, table: Table, hashes: list[str]) -> Iterator[Fault]:
    """A user's own lock speaks first, so that a later release cannot spoil their versions."""
    if hashes and hashes[0] != table.stamp.hash:
        message = Message(
            "catalogue.same_version", name=table.path.name, version=table.stamp.version
        )
        yield key_fault(stored.path, ("version",), message)
