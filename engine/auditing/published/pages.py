"""Recomputes the published pressure-drop pages."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from prontuario.engine.auditing.findings import Finding, TableAudit
from prontuario.engine.auditing.verdicts import (
    BLANK_CELL,
    OTHER_REGIME,
    UNEXPLAINED,
    WRONG_DIGIT,
    Verdict,
    cell_verdict,
    decimals_of,
    likely_cause,
)
from prontuario.engine.catalogue.index import Catalogue
from prontuario.engine.catalogue.tables import LAMINAR_MARK, Table
from prontuario.engine.generation.pressure_drop import PressureDropTable, pressure_drop_table
from prontuario.engine.hydraulics.law_forms import section
from prontuario.engine.hydraulics.pipe_flow import LAMINAR
from prontuario.schemas.errors import Fault, FileError, ProntuarioError
from prontuario.schemas.messages import Message
from prontuario.schemas.tables import PageDescriptor

QUANTITIES = ("flow", "velocity")


@dataclass(frozen=True)
class RecomputedPage:
    """A published page beside its regenerated table, and each of its rows' place in that."""

    printed: Table
    computed: PressureDropTable
    rows: list[int]
    columns: list[int]

    def places(self) -> dict[tuple[str, str], tuple[int, int]]:
        """The row and column of the regenerated table for each place that a finding names."""
        names = zip(self.printed.texts("gradient"), self.printed.texts("size"), strict=True)
        return dict(zip(names, zip(self.rows, self.columns, strict=True), strict=True))


@lru_cache(maxsize=64)
def recompute_page(id: str, catalogue: Catalogue) -> RecomputedPage:
    """Only the page's gradients and sizes reach the computation, never its results."""
    descriptor, printed = catalogue.entry(id, PageDescriptor), catalogue.table(id)
    steps, rows = np.unique(printed.numbers("gradient"), return_inverse=True)
    computed = pressure_drop_table(
        descriptor.series,
        temperature=descriptor.temperature,
        steps=[f"{step:.10f} {printed.column('gradient').measure}" for step in steps],
        catalogue=catalogue,
    )
    series, sizes = computed.series, printed.texts("size")
    columns = {}
    for size in dict.fromkeys(sizes):
        try:
            columns[size] = series.column_of(size)
        except ProntuarioError as error:
            line = printed.lines[sizes.index(size)]
            raise FileError(Fault(printed.path, error.message, line, "size")) from None
    return RecomputedPage(printed, computed, rows.tolist(), [columns[size] for size in sizes])


def audit_pages(catalogue: Catalogue) -> list[TableAudit]:
    return [audit_page(id, catalogue) for id in catalogue.ids(PageDescriptor)]


def audit_page(id: str, catalogue: Catalogue) -> TableAudit:
    page = recompute_page(id, catalogue)
    slack = page.computed.recipe.slack
    counts: Counter[Verdict | None] = Counter()
    findings: list[Finding] = []
    for cell in zip(*(_compare(page, each, slack) for each in QUANTITIES), strict=True):
        counts.update(result for result, _ in cell)
        found = [finding for _, finding in cell if finding]
        findings += map(_not_a_slip, found) if len(found) == len(QUANTITIES) else found
    stamps = (page.printed.stamp, *page.computed.stamps)
    return TableAudit.counted(id, page.printed.descriptor.title, counts, findings, stamps)


def _not_a_slip(finding: Finding) -> Finding:
    """Where both numbers of a cell are off, a single changed digit in one is a coincidence."""
    return replace(finding, cause=UNEXPLAINED) if finding.cause == WRONG_DIGIT else finding


def _compare(
    page: RecomputedPage, quantity: str, slack: float
) -> Iterator[tuple[Verdict | None, Finding | None]]:
    """Each cell's verdict, None if it is blank, and its finding if it has one."""
    printed, table, at = page.printed, page.computed, (page.rows, page.columns)
    measure, cells = printed.column(quantity).measure, table.cells
    bores = cells.inner_diameter[at]
    flows = [
        law.flow(bores, cells.gradient[at])
        for law in (table.conditions.laminar, table.conditions.turbulent)
    ]
    laminar, turbulent = (
        table.conditions.from_si(flow if quantity == "flow" else flow / section(bores), measure)
        for flow in flows
    )
    is_laminar = cells.regime_code[at] == LAMINAR
    for gradient, size, text, number, value, other, filled, starred in zip(
        printed.texts("gradient"),
        printed.texts("size"),
        printed.texts(quantity),
        printed.printed(quantity),
        table.conditions.from_si(getattr(cells, quantity)[at], measure).tolist(),
        np.where(is_laminar, turbulent, laminar).tolist(),
        table.filled[at].tolist(),
        is_laminar.tolist(),
        strict=True,
    ):
        result = cell_verdict(text, number, value, slack * value)
        cause, detail = None, None
        if result is None:
            cause = BLANK_CELL if filled else None
        elif result == "differs":
            cause = likely_cause(text, number, value, [other])
        elif quantity == "flow" and text.endswith(LAMINAR_MARK) != starred:
            cause, detail = OTHER_REGIME, Message("audit.wrong_star")
        if cause is None:
            yield result, None
            continue
        decimals = (
            decimals_of(number) if number else getattr(table.units, quantity).rounding.decimals
        )
        computed = value if math.isfinite(value) else None
        place = (printed.id, gradient, size, quantity)
        yield result, Finding(*place, text, computed, cause, str(measure), decimals, detail)
