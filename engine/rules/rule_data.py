"""A rule's way to the data. It notes what the rule reads, for the trace."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from prontuario.engine.catalogue.index import Catalogue, Constants
from prontuario.engine.catalogue.lookups import Lookup, look_up
from prontuario.engine.catalogue.tables import Stamp
from prontuario.engine.hydraulics.pipe_flow import PipeFlow
from prontuario.engine.pipes.series import Series, load_series
from prontuario.schemas.messages import Message
from prontuario.schemas.units import Values

Results = Mapping[str, ArrayLike | None]
"""What a rule with several results returns. None is a result that its inputs do not settle."""

_GENERAL_CONSTANTS = "pipe-flow"


class RuleFunction(NamedTuple):
    """A rule whose function takes ``**keywords``, so that its signature does not name them."""

    name: str
    call: Callable[..., Any]
    keywords: tuple[str, ...] = ()


@dataclass
class RuleData:
    """What a rule gets as its parameter ``data``. ``conventions`` stand in for constants."""

    catalogue: Catalogue
    constant_ids: tuple[str, ...]
    conventions: Mapping[str, float]
    own_series: Series | None = None
    """One that the caller has loaded, perhaps from a file. It stands in for its id."""
    pipe_flow: PipeFlow | None = None
    """The working of a rule that covers every regime."""
    lookups: list[Lookup] = field(default_factory=list)
    stamps: list[Stamp] = field(default_factory=list)
    cautions: list[Message] = field(default_factory=list)
    followed: set[str] = field(default_factory=set)
    """The names that a convention could have stood in for."""

    @cached_property
    def constants(self) -> Constants:
        """The coefficients of the tables that the rule's description names."""
        tables = [self._table(id) for id in self.constant_ids]
        values = {
            name: self._by_convention(name, value)
            for table in tables
            for name, value in table.values.items()
        }
        return Constants(tables[0].table, values)

    @property
    def pi(self) -> float:
        return self._by_convention("pi", math.pi)

    @property
    def gravity(self) -> float:
        return self._by_convention("gravity", self.standard_gravity)

    @property
    def standard_gravity(self) -> float:
        return self._table(_GENERAL_CONSTANTS)["gravity"]

    def look_up(self, table: str, column: str, **keys: ArrayLike) -> Values:
        """A column of a table at these keys, all in SI."""
        found = look_up(self.catalogue.table(table), keys, self.catalogue, column=column)
        self.lookups.append(found)
        self.stamps.append(found.stamp)
        return np.asarray(found.si)

    def series(self, name: str) -> Series:
        own = self.own_series
        series = own if own and own.id == name else load_series(name, catalogue=self.catalogue)
        self.stamps.append(series.table.stamp)
        return series

    def _table(self, id: str) -> Constants:
        constants = self.catalogue.constants(id)
        self.stamps.append(constants.stamp)
        return constants

    def _by_convention(self, name: str, value: float) -> float:
        self.followed.add(name)
        return self.conventions.get(name, value)
