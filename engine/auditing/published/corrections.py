"""Gives the wrong cells of a look-up the figures that the audit computes for them."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from prontuario.engine.auditing.findings import Finding
from prontuario.engine.auditing.published.derived import audit_derived_table
from prontuario.engine.auditing.published.pages import audit_page
from prontuario.engine.auditing.published.reference_checks import (
    audit_reference_table,
    is_reference,
)
from prontuario.engine.catalogue.index import Catalogue
from prontuario.engine.catalogue.lookups import Lookup
from prontuario.engine.catalogue.misprints import WrongCell
from prontuario.schemas.tables import PageDescriptor


def with_corrections(found: Lookup) -> Lookup:
    """An erratum that the audit no longer bears out is dropped."""
    findings = _findings(found.table.id, found.catalogue)
    wrong: dict[int, list[WrongCell]] = {}
    for row, cells in found.wrong.items():
        for cell in cells:
            if of := findings.get((cell.table, cell.row, cell.column, cell.quantity)):
                known = replace(cell, computed=of.computed, rounding=of.rounding, detail=of.detail)
                wrong.setdefault(row, []).append(known)
    return found.with_wrong(wrong)


@lru_cache(maxsize=256)
def _findings(id: str, catalogue: Catalogue) -> dict[tuple[str, ...], Finding]:
    descriptor = catalogue.table(id).descriptor
    audit = audit_page if isinstance(descriptor, PageDescriptor) else audit_derived_table
    audit = audit_reference_table if is_reference(descriptor) else audit
    return {finding.place: finding for finding in audit(id, catalogue).findings}
