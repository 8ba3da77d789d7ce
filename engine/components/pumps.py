"""Pumps, by their curve. Everything is in SI."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from prontuario.schemas.circuits import Pump
from prontuario.schemas.units import Values


@dataclass(frozen=True)
class Pumps:
    """The curve of all the pumps together, straight between its points."""

    given: Pump
    flows: Values
    pressures: Values

    @property
    def in_parallel(self) -> int:
        return self.given.count if self.given.arrangement == "parallel" else 1

    @property
    def in_series(self) -> int:
        return self.given.count // self.in_parallel

    def pressure(self, flow: Values) -> Values:
        return np.asarray(np.interp(flow, self.flows, self.pressures))
