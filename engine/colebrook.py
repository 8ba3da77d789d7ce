"""Colebrook's equation, solved to machine precision."""

from __future__ import annotations

import math

import numpy as np

from prontuario.engine.catalogue import Constants
from prontuario.schemas.errors import refuse
from prontuario.schemas.units import Values


def colebrook_factor(reynolds: Values, relative_roughness: Values, constants: Constants) -> Values:
    """Darcy's factor f in 1/√f = −2·log₁₀(ε/(a·D) + b/(Re·√f)), at any Reynolds number.

    Two steps of D. Clamond, "Efficient resolution of the Colebrook equation".
    """
    scaled = reynolds * (math.log(10) / (2 * constants["reynolds_coefficient"]))
    rough = relative_roughness * scaled / constants["roughness_divisor"]
    logarithm = np.log(scaled)
    root = logarithm - 0.2
    for _ in range(2):
        total = rough + root
        error = (np.log(total) + root - logarithm) / (1 + total)
        root = root - (1 + total + error / 2) * error * total / (
            1 + total + error * (1 + error / 3)
        )
    return np.asarray((math.log(10) / 2 / root) ** 2)


def check_relative_roughness(relative_roughness: Values, constants: Constants) -> None:
    most = constants["max_relative_roughness"]
    refuse(
        (relative_roughness < 0) | (relative_roughness > most * (1 + 1e-12)),
        relative_roughness,
        lambda value: (
            f"Colebrook's equation covers a roughness from 0 to {most:g} of the bore; "
            f"got {value:.4g}. Check the roughness and its unit."
        ),
    )
