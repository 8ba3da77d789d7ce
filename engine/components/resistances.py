"""A fitting's loss by one method, and where its figure comes from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from prontuario.engine.catalogue.lookups import Lookup
from prontuario.engine.rules.library import local_losses
from prontuario.engine.rules.trace import Calculation
from prontuario.schemas.base import Text
from prontuario.schemas.messages import Message
from prontuario.schemas.units import Values

Kind = Literal["k", "kv", "kv001", "le", "le_d"]
Words = str | Message | Text

LENGTHS = ("le", "le_d")

_RULES = {"k": "local-loss", "kv": "kv-loss", "kv001": "kv001-loss"}


@dataclass(frozen=True)
class Stream:
    """The flow through a section, in SI."""

    inner_diameter: float
    density: Values
    flow: Values
    velocity: Values
    gradient: Values


@dataclass(frozen=True, eq=False)
class Resistance:
    """A coefficient in SI. With neither a look-up nor a calculation, it is the user's own."""

    kind: Kind
    value: float
    lookup: Lookup | None = None
    calculation: Calculation | None = None

    @property
    def rule(self) -> str:
        """The rule that turns it into a loss."""
        return _RULES.get(self.kind, "equivalent-length-loss")

    @property
    def lookups(self) -> list[Lookup]:
        steps = self.calculation.steps if self.calculation else ()
        own = [self.lookup] if self.lookup else []
        return [*own, *(found for step in steps for found in step.data.lookups)]

    def loss(self, stream: Stream) -> Values:
        """In Pa, with the sign of the flow."""
        value = np.asarray(self.value)
        match self.kind:
            case "k":
                return local_losses.local_loss(value, stream.density, stream.velocity)
            case "kv":
                return local_losses.kv_loss(stream.flow, value)
            case "kv001":
                return local_losses.kv001_loss(stream.flow, value)
            case "le_d":
                value = local_losses.equivalent_length(value, np.asarray(stream.inner_diameter))
        return local_losses.equivalent_length_loss(stream.gradient, value)


@dataclass(frozen=True)
class Item:
    """Fittings of one kind in a section, or the change of section at its inlet."""

    title: Words
    count: int
    direct: Resistance
    """What the total counts."""
    equivalent: Resistance
    """What the equivalent-length method counts: the same, if no length is known."""
    upstream: bool = False
    """Whether it refers to the stream of the previous section."""
    is_change: bool = False
