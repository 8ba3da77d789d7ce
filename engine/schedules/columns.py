"""Tells which of a schedule's columns give which quantity."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from prontuario.engine.catalogue.index import Catalogue
from prontuario.engine.pipes.materials import WALL_PARAMETERS
from prontuario.engine.reading.headings import Wanted, fold, match_heading
from prontuario.engine.reading.near_misses import near_miss
from prontuario.engine.reading.records import Found
from prontuario.schemas.errors import ProntuarioError
from prontuario.schemas.messages import term
from prontuario.schemas.quantities import FLOW_DIMENSIONS

QUANTITIES: Mapping[str, tuple[str, ...]] = {
    "inner_diameter": ("length",),
    "flow": FLOW_DIMENSIONS,
    "temperature": ("temperature",),
    **{name: (dimension,) for name, dimension in WALL_PARAMETERS.items()},
    "length": ("length",),
    "xi": ("number",),
}
"""The columns of numbers, with the dimensions that each may have."""

LABELS = ("series", "size", "method", "fluid")

RESULTS = ("velocity_m_s", "reynolds", "regime", "friction_factor", "gradient_pa_m", "problem")
FURTHER_RESULTS = ("series_bore_mm", "friction_loss_pa", "local_loss_pa", "total_loss_pa")


def wanted_columns(catalogue: Catalogue) -> list[Wanted]:
    return [
        Wanted(name, QUANTITIES.get(name, ()), catalogue.synonyms.get(name, ()))
        for name in (*QUANTITIES, *LABELS)
    ]


def kept_columns(headings: Sequence[str]) -> list[int]:
    """The places of the user's own columns. The results of an earlier run give way to new ones."""
    results = [heading for heading in headings if heading in RESULTS + FURTHER_RESULTS]
    if results and not set(RESULTS) <= set(results):
        raise ProntuarioError("schedules.named_like_result", heading=results[0])
    return [place for place, heading in enumerate(headings) if heading not in results]


def find_columns(
    headings: Sequence[str], wanted: Sequence[Wanted], given: Collection[str]
) -> dict[str, Found]:
    """The columns by quantity. ``given`` names what the options supply."""
    matches: dict[str, list[Found]] = {}
    for place, heading in enumerate(headings):
        if match := match_heading(heading.strip(), wanted):
            matches.setdefault(match[0].name, []).append(Found(place, heading, match[1]))
    if "series" not in {*matches, *given}:
        matches.pop("size", None)  # without a series it is a mere label
    columns = {name: _one_of(name, found) for name, found in matches.items()}
    needs = {"flow": {"flow"}, "pipe": {"inner_diameter", "size"}, "temperature": {"temperature"}}
    for lacking, names in needs.items():
        if not names & {*columns, *given}:
            raise ProntuarioError(f"schedules.no_{lacking}", headings=", ".join(headings))
    return columns


def near_misses(
    headings: Sequence[str], catalogue: Catalogue, columns: Mapping[str, Found]
) -> dict[str, str]:
    """Unread headings that look like a column which the schedule lacks, with that one's name."""
    read = {found.index for found in columns.values()}
    absent = [each for each in wanted_columns(catalogue) if each.name not in {*columns, "size"}]
    return {
        heading: name
        for place, heading in enumerate(headings)
        if place not in read and heading not in RESULTS + FURTHER_RESULTS
        if (name := near_miss(heading, absent, catalogue.hints))
    }


def _one_of(name: str, found: Sequence[Found]) -> Found:
    """Of two columns of labels, such as "pipe" and "size", the one that bears the very name."""
    exact = [each for each in found if name in LABELS and fold(each.heading) == name]
    first, *others = exact or found
    if others:
        raise ProntuarioError(
            "schedules.two_columns",
            first=first.heading,
            second=others[0].heading,
            quantity=term(name),
        )
    return first
