"""prontuario circuit"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from prontuario.cli import options
from prontuario.cli.main import EXIT_NO
from prontuario.engine.catalogue import Catalogue
from prontuario.engine.circuits.computing import circuit_result
from prontuario.engine.circuits.solving import NoOperatingPointError
from prontuario.engine.language import Language
from prontuario.reports.circuit_files import circuit_content, circuit_page, save_circuit
from prontuario.reports.records import csv_text, json_text
from prontuario.reports.text import document_text


@click.command()
@click.argument("file", type=options.FILE)
@options.temperature_option(required=False)
@options.settings_options
@options.units_option
@options.output_option("html, pdf, xlsx, csv, parquet, json")
@options.format_option
@options.language_option
@options.data_option
def command(
    file: Path,
    units: str,
    output: Path | None,
    output_format: str,
    language: str,
    catalogue: Catalogue,
    blend: bool,
    **overrides: Any,
) -> None:
    """Compute what the circuit in a TOML file loses, or the flow that a head or a pump drives.

    An option replaces the file's key in every section. Exits with 1 if the pump's curve does not
    meet the circuit's. A short file:

    \b
      temperature = "70 °C"
      flow = "800 l/h"
      [[section]]
      series = "copper"
      size = "22"
      length = "12 m"
      fittings = [{ name = "normal-bend", count = 4 }, { kv = 2.5 }]

    \b
    Examples:
      prontuario circuit examples/fanizzi.toml
      prontuario circuit examples/heating-loop.toml --lang it -o loop.pdf
    """
    try:
        result = circuit_result(file, {**overrides, "blend": blend or None}, catalogue)
    except NoOperatingPointError as error:
        options.tell(str(error))
        raise click.exceptions.Exit(EXIT_NO) from None
    if output is None and output_format == "text":
        options.show(
            document_text(circuit_page(result, units=units, language=language, brief=True))
        )
        return
    for message in result.warnings(Language(language, catalogue)):
        options.tell(f"Warning: {message}")
    if output:
        save_circuit(result, output, units=units, language=language)
        options.tell(f"Wrote {output}")
    else:
        csv = output_format == "csv"
        options.show(csv_text(result.records()) if csv else json_text(circuit_content(result)))
