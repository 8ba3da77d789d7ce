"""Matches findings with the errata that acknowledge them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import tomli_w

from prontuario.engine.auditing.findings import Audit, Finding
from prontuario.schemas.base import FORMAT_VERSION
from prontuario.schemas.errata import Erratum

_MATCHED = ("table", "row", "column", "quantity", "printed")


def acknowledge(audit: Audit, errata: Iterable[Erratum]) -> Audit:
    """The audit with its known findings marked, and with the errata that match none."""
    known = {_identity(erratum): erratum for erratum in errata}

    def marked(finding: Finding) -> Finding:
        erratum = known.get(_identity(finding))
        return replace(finding, acknowledged=True, note=erratum.note) if erratum else finding

    found = {_identity(finding) for finding in audit.findings}
    audited = {table.table for table in audit.tables}
    return Audit(
        tuple(replace(each, findings=tuple(map(marked, each.findings))) for each in audit.tables),
        tuple(each for key, each in known.items() if key not in found and each.table in audited),
    )


def errata_text(findings: Iterable[Finding]) -> str:
    """An errata file that acknowledges these findings."""
    known = [dict(zip(_MATCHED, _identity(finding), strict=True)) for finding in findings]
    return tomli_w.dumps({"format_version": FORMAT_VERSION, "kind": "errata", "known": known})


def _identity(each: Finding | Erratum) -> tuple[str, ...]:
    return tuple(getattr(each, name) for name in _MATCHED)
