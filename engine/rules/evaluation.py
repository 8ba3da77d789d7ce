"""Applies a rule. An input that is not given may be computed first, by another rule."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from prontuario.engine.arrays import common_shape, shared_index
from prontuario.engine.catalogue.index import Catalogue
from prontuario.engine.pipes.series import Series, load_series
from prontuario.engine.rules.inputs import ABSURD, Array, check_range, read_input
from prontuario.engine.rules.registry import DATA_PARAMETER, RULE_SUFFIX, Rule, load_rule
from prontuario.engine.rules.rule_data import RuleData
from prontuario.engine.rules.trace import Calculation, Step
from prontuario.schemas.errors import ProntuarioError, unknown_name
from prontuario.schemas.messages import Message


def evaluate(
    name: str,
    inputs: Mapping[str, Any],
    catalogue: Catalogue,
    conventions: Mapping[str, float] = {},
    series: Series | None = None,
) -> Calculation:
    """Apply a rule under a source's conventions. Its warnings are on the result alone."""
    rule = load_rule(name, catalogue)
    accepted = rule.accepted
    given = {key: value for key, value in inputs.items() if value is not None}
    for key in given:
        if key not in accepted:
            raise unknown_name("names.input_of", key, accepted, id=name)
    values = {key: read_input(key, accepted[key], value) for key, value in given.items()}
    # A list that a rule takes as a whole lies along the last axis.
    common_shape(
        **{key: each[..., 0] if accepted[key].many else each for key, each in values.items()}
    )
    _check_material(rule, values.get("series"))
    run = _Run(values, conventions, series)
    run.apply(rule)
    if ignored := [key for key in given if key not in run.used]:
        raise ProntuarioError("rules.ignored", rule=name, inputs=ignored, example=rule.example())
    return Calculation.of(tuple(run.steps.values()), shared_index(*given.values()))


def check_rule(id: str, catalogue: Catalogue) -> None:
    """Raise what using the description with this id would raise, by running its example."""
    rule = load_rule(id.removesuffix(RULE_SUFFIX), catalogue)
    rule.constants()
    evaluate(rule.name, rule.description.example, catalogue)


def _needed_inputs(rule: Rule) -> list[str]:
    """The inputs that a rule cannot do without."""
    inputs = rule.description.inputs.items()
    return [name for name, each in inputs if each.default is None and not each.optional]


@dataclass
class _Run:
    given: Mapping[str, Array]
    conventions: Mapping[str, float]
    series: Series | None
    used: set[str] = field(default_factory=set)
    steps: dict[str, Step] = field(default_factory=dict)

    def apply(
        self, rule: Rule, inherited: Mapping[str, Array] = {}, within: tuple[str, ...] = ()
    ) -> Step:
        """``inherited`` holds the defaults of the rules ``within`` which this one runs."""
        if rule.name in self.steps:
            return self.steps[rule.name]
        declared, within = rule.description.inputs, (*within, rule.name)
        defaults = {name: each.copy() for name, each in rule.defaults.items()}
        known = {**defaults, **inherited, **self.given}
        inputs: dict[str, Array] = {}
        for name, each in declared.items():
            if name in known:
                inputs[name] = known[name]
                self.used.add(name)
            elif provider := self._provider(rule, name, known, within):
                inputs[name] = self.apply(provider, known, within).results[name]
            elif each.optional:
                continue
            else:
                raise _lacking(rule, name)
            check_range(rule.name, name, each, inputs[name])
        data = RuleData(rule.catalogue, rule.description.constants, self.conventions, self.series)
        self.steps[rule.name] = Step(rule, inputs, _results(rule, inputs, data), data)
        return self.steps[rule.name]

    def _provider(
        self, rule: Rule, name: str, known: Collection[str], within: tuple[str, ...]
    ) -> Rule | None:
        """Of the rules that can compute an input, the first that uses most of what was given."""
        able = [
            each
            for each in rule.providers(name)
            if each.name not in within
            and all(
                needed in known or self._provider(each, needed, known, (*within, each.name))
                for needed in _needed_inputs(each)
            )
        ]
        return max(
            able, key=lambda each: len(each.description.inputs.keys() & self.given), default=None
        )


def _check_material(rule: Rule, series: Array | None) -> None:
    allowed = rule.description.materials
    for name in dict.fromkeys(series.ravel().tolist()) if allowed and series is not None else ():
        material = name and load_series(name, catalogue=rule.catalogue).descriptor.material
        if material and material not in allowed:
            raise ProntuarioError(
                "rules.other_material",
                rule=rule.name,
                allowed=list(allowed),
                series=name,
                material=material,
            )


def _lacking(rule: Rule, name: str) -> ProntuarioError:
    ways = [Message("rules.or_from", inputs=_needed_inputs(each)) for each in rule.providers(name)]
    return ProntuarioError(
        "rules.needs", rule=rule.name, ways=[name, *dict.fromkeys(ways)], example=rule.example()
    )


def _results(rule: Rule, inputs: Mapping[str, Array], data: RuleData) -> dict[str, Array]:
    """A function takes each name as one string, so points are grouped by their names."""
    declared = rule.description.inputs
    names = [key for key in inputs if declared[key].type == "text" and not declared[key].many]
    if all(inputs[key].ndim == 0 and inputs[key].item() for key in names):
        return _call(rule, {**inputs, **{key: inputs[key].item() for key in names}}, data)
    if any(declared[key].many for key in inputs):
        raise ProntuarioError("rules.one_name", rule=rule.name, names=names)
    points = dict(zip(inputs, np.broadcast_arrays(*inputs.values()), strict=True))
    shape = points[names[0]].shape
    results: dict[str, Array] = {}
    for group in dict.fromkeys(zip(*(points[key].ravel().tolist() for key in names), strict=True)):
        if not all(group):
            continue
        chosen = dict(zip(names, group, strict=True))
        mask = np.all([points[key] == text for key, text in chosen.items()], axis=0)
        part = {key: values[mask] for key, values in points.items()} | chosen
        for key, values in _call(rule, part, data).items():
            if key not in results:
                is_text = values.dtype.kind == "U"
                results[key] = np.full(
                    shape, "" if is_text else np.nan, object if is_text else float
                )
            results[key][mask] = values
    results = {k: each.astype(str) if each.dtype == object else each for k, each in results.items()}
    return results or {key: np.full(shape, np.nan) for key in rule.description.results}


def _call(rule: Rule, inputs: Mapping[str, Any], data: RuleData) -> dict[str, Array]:
    arguments = {**inputs, DATA_PARAMETER: data}
    with np.errstate(all="ignore"):
        returned = rule.function(**{name: arguments.get(name) for name in rule.parameters})
    declared = rule.description.results
    named = returned if isinstance(returned, Mapping) else {next(iter(declared)): returned}
    if unknown := named.keys() ^ declared.keys():
        raise rule.fault("results", Message("rules.other_results", name=min(unknown)))
    results = {name: np.asarray(named[name]) for name in declared if named[name] is not None}
    for name, values in results.items():
        if values.dtype.kind == "f" and np.count_nonzero(np.abs(values) > ABSURD):
            raise ProntuarioError("rules.absurd_result", rule=rule.name, name=name)
    return results
