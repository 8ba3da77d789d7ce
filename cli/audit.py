"""prontuario audit"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from prontuario.cli import options, printing
from prontuario.cli.user_table_audit import audit_users_file, file_options
from prontuario.engine.catalogue.index import Catalogue
from prontuario.engine.catalogue.language import Language
from prontuario.reports.render.text import document_text
from prontuario.schemas.errors import ProntuarioError
from prontuario.schemas.messages import Option


@click.command()
@click.argument("file", required=False, type=options.FILE)
@click.option(
    "--only", metavar="GROUP", help="Without FILE: pressure-drop, derived, examples or reference."
)
@click.option("--no-errata", is_flag=True, help="Without FILE: count every finding as new.")
@file_options
@options.output_option("html, pdf, xlsx, csv, json; without FILE also toml, an errata file")
@options.format_option
@options.language_option
@options.data_option
def command(
    file: Path | None,
    only: str | None,
    no_errata: bool,
    output: Path | None,
    output_format: str,
    language: Language,
    catalogue: Catalogue,
    **of_file: Any,
) -> None:
    """Recompute the bundled publications, or your own pressure-drop table in FILE.

    Exits 1 on any finding that no errata file acknowledges.

    \b
    Examples:
      prontuario audit --only pressure-drop
      prontuario audit -o audit.html --lang it
      prontuario audit examples/pressure-drops.csv --fit  # exit 1
    """
    if file is not None:
        if only or no_errata:
            raise ProntuarioError("commands.bundled_only")
        shared: dict[str, Any] = {"language": language, "output_format": output_format}
        audit_users_file(file, catalogue=catalogue, output=output, **shared, **of_file)
        return
    for name, value in of_file.items():
        if value is not None and value is not False:
            raise ProntuarioError("commands.needs_file", option=Option(name))

    from prontuario.engine.auditing.published.catalogue_audit import audit
    from prontuario.reports.export.audits import save_audit
    from prontuario.reports.pages.audit import audit_summary

    audited = audit(only=only, errata=not no_errata, catalogue=catalogue)
    if output:
        save_audit(audited, output, language=language, catalogue=catalogue)
        printing.wrote(output)
    printing.show_as(
        output_format,
        text=lambda: document_text(audit_summary(audited, language)),
        csv=audited.records,
        json=audited.to_dict,
    )
    for each in audited.unused_errata:
        place = ", ".join(filter(None, (each.table, each.row, each.column, each.quantity)))
        printing.tell("commands.unused_erratum", place=place)
    if audited.new_findings:
        printing.exit_no()
