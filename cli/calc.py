"""prontuario calc"""

from __future__ import annotations

import click

from prontuario.cli import options
from prontuario.engine.catalogue import Catalogue
from prontuario.engine.language import Language
from prontuario.engine.rules.calculation import evaluate
from prontuario.engine.rules.registry import list_rules, load_rule
from prontuario.reports.pages.calculation import calculation_blocks
from prontuario.reports.pages.rules import rule_help_blocks, rule_list_blocks
from prontuario.reports.records import Records, as_rows, csv_text, json_text
from prontuario.reports.text import blocks_text


@click.command("calc", add_help_option=False)
@click.argument("rule", required=False)
@click.argument("inputs", nargs=-1, metavar="NAME=VALUE...")
@click.option(
    "--unit",
    "units",
    metavar="UNIT",
    multiple=True,
    help="Give results in this unit; repeat it for other quantities. [default: the source's]",
)
@options.format_option
@options.language_option
@options.data_option
@click.option(
    "-h", "--help", "wants_help", is_flag=True, help="Show this, or a rule's formula and inputs."
)
def command(
    rule: str | None,
    inputs: tuple[str, ...],
    units: tuple[str, ...],
    output_format: str,
    language: str,
    catalogue: Catalogue,
    wants_help: bool,
) -> None:
    """Apply one formula, and show the working. Alone, list the rules.

    \b
    Examples:
      prontuario calc
      prontuario calc heat-loss --help
      prontuario calc reynolds flow=800l/h inner_diameter=20mm temperature=80
      prontuario calc kv-loss flow=6000l/h kv=14m3/h --unit kPa
    """
    words = Language(language, catalogue)
    if rule is None:
        options.show(
            click.get_current_context().get_help() if wants_help else _listing(words, output_format)
        )
        return
    if wants_help:
        chosen = load_rule(rule, catalogue)
        options.show(blocks_text(rule_help_blocks(chosen, words)))
        options.show(f"\n{words.say('rules.example')}\n  {chosen.example()}")
        return
    calculation = evaluate(rule, options.assignments(inputs), catalogue)
    if output_format == "json":
        options.show(json_text(calculation.to_dict(units)))
    elif output_format == "csv":
        options.show(csv_text(calculation.records(units)))
    else:
        options.show(blocks_text(calculation_blocks(calculation, words, units)))
    for message in calculation.warnings(words):
        options.tell(words.say("rules.warning", message=message))


def _listing(language: Language, output_format: str) -> str:
    if output_format == "text":
        return blocks_text(rule_list_blocks(language))
    rules = list_rules(catalogue=language.catalogue)
    records: Records = {
        "rule": [rule.name for rule in rules],
        "chapter": [rule.description.chapter for rule in rules],
        "title": [language.tell(rule.description.title) for rule in rules],
    }
    return csv_text(records) if output_format == "csv" else json_text(as_rows(records))
