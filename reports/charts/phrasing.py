"""Quantities and scales in a chart's words."""

from __future__ import annotations

from prontuario.engine.catalogue.digits import significant
from prontuario.engine.catalogue.language import Language
from prontuario.reports.charts.diagram import Scale
from prontuario.schemas.units import Unit


def figure(value: float, language: Language, digits: int = 3) -> str:
    """To so many significant digits; three is finer than a chart is read."""
    return language.number(significant(value, digits))


def amount(value: float, measure: Unit, language: Language, digits: int = 3) -> str:
    """A value that is already in this unit, and the unit."""
    return f"{figure(value, language, digits)} {language.unit(measure)}"


def scale(quantity: str, measure: Unit, factor: float, language: Language) -> Scale:
    return Scale(language.say(f"charts.{quantity}", unit=language.unit(measure)), factor)
