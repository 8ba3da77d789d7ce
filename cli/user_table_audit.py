"""``prontuario audit FILE``: the options and the run of an audit of the user's own table."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from prontuario.cli import printing
from prontuario.cli.options import FILE, F, decimal_option, settings_options, temperature_option
from prontuario.engine.catalogue.index import Catalogue
from prontuario.engine.catalogue.language import Language


def file_options(command: F) -> F:
    """The options that only the audit of a FILE takes."""
    options = [
        click.option("--fit", is_flag=True, help="Recover the law that FILE was computed with."),
        click.option("--page", type=click.IntRange(min=1), metavar="N", help="The page of a PDF."),
        click.option("--sheet", metavar="NAME", help="The sheet of a workbook. [default: first]"),
        click.option(
            "--layout", type=FILE, metavar="FILE.toml", help="What the headings do not say."
        ),
        click.option("--series", metavar="SERIES", help="Gives the bores of the table's sizes."),
        click.option(
            "--inner-diameter",
            metavar="LENGTH",
            multiple=True,
            callback=lambda context, option, bores: bores or None,
            help="The bore, such as 16mm. Repeat it for each size, in the table's order.",
        ),
        decimal_option,
        temperature_option(required=False),
        settings_options,
    ]
    for option in reversed(options):
        command = option(command)
    return command


def audit_users_file(
    path: Path,
    *,
    catalogue: Catalogue,
    language: Language,
    output_format: str,
    output: Path | None,
    **options: Any,
) -> None:
    """Audit the table in ``path``, print or save the report, and exit with 1 on any finding."""
    from prontuario.engine.auditing.user_tables.audit import audit_file
    from prontuario.reports.export.marked_workbook import save_file_audit
    from prontuario.reports.pages.user_table import file_audit_document
    from prontuario.reports.render.text import document_text

    audit = audit_file(path, catalogue=catalogue, **options)
    if output:
        save_file_audit(audit, output, language=language, catalogue=catalogue)
        printing.wrote(output)
    printing.show_as(
        output_format,
        text=lambda: document_text(file_audit_document(audit, language, with_grids=False)),
        csv=audit.records,
        json=audit.to_dict,
    )
    if audit.findings:
        printing.exit_no()
