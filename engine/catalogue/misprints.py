"""Tells which of some cells the errata know to be wrong. A table is audited only if one is."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from prontuario.engine.auditing.findings import Audit, Finding, TableAudit
from prontuario.engine.catalogue.index import Catalogue
from prontuario.engine.catalogue.places import cell_place
from prontuario.engine.catalogue.tables import Table
from prontuario.schemas.base import Entry
from prontuario.schemas.errata import Errata, Erratum
from prontuario.schemas.tables import PageDescriptor

_ERRATA_ENDING = "errata"
"""How the id of an errata file ends, so that no other file need be read."""


def known_faults(
    table: Table, rows: Iterable[int], catalogue: Catalogue
) -> dict[int, list[Finding]]:
    """The acknowledged findings of those of the rows that have any."""
    listed = {(each.row, each.column) for each in _errata(table.id, catalogue)}
    places = {row: cell_place(table, row) for row in rows} if listed else {}
    found = {
        row: [each for each in _findings(table.id, catalogue) if (each.row, each.column) == place]
        for row, place in places.items()
        if place in listed
    }
    return {row: findings for row, findings in found.items() if findings}


@lru_cache(maxsize=256)
def _errata(id: str, catalogue: Catalogue) -> list[Erratum]:
    files = (catalogue.entry(each, Entry) for each in catalogue.ids_ending(_ERRATA_ENDING))
    known = (erratum for file in files if isinstance(file, Errata) for erratum in file.known)
    return [erratum for erratum in known if erratum.table == id]


@lru_cache(maxsize=256)
def _findings(id: str, catalogue: Catalogue) -> list[Finding]:
    from prontuario.engine.auditing.errata import acknowledge

    audit = acknowledge(Audit((_audit(id, catalogue),)), _errata(id, catalogue))
    return [finding for finding in audit.findings if finding.acknowledged]


def _audit(id: str, catalogue: Catalogue) -> TableAudit:
    """Each auditor is imported when needed, since most look-ups need none."""
    from prontuario.engine.auditing.published.reference_checks import (
        audit_reference_table,
        is_reference,
    )

    descriptor = catalogue.table(id).descriptor
    if is_reference(descriptor):
        return audit_reference_table(id, catalogue)
    if isinstance(descriptor, PageDescriptor):
        from prontuario.engine.auditing.published.pages import audit_page

        return audit_page(id, catalogue)
    from prontuario.engine.auditing.published.derived import audit_derived_table

    return audit_derived_table(id, catalogue)
