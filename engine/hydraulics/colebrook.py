"""Colebrook's equation, solved to machine precision.

With F = ln(10) / (2·√f), it reads F + ln(k + a·F) = 0, where k stands for the roughness and a
for the viscosity (D. Clamond, "Efficient resolution of the Colebrook equation"). Its left side
rises and is concave, so Newton's method is safe.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from prontuario.engine.arrays import common_shape, in_blocks, shared_index
from prontuario.engine.catalogue.index import Catalogue, Constants, in_use
from prontuario.schemas.errors import ProntuarioError, refuse
from prontuario.schemas.messages import Message
from prontuario.schemas.quantities import Given, to_si
from prontuario.schemas.units import Values

LAMINAR_PRODUCT = 64
"""f·Re in laminar flow, from Hagen and Poiseuille's exact solution."""

_HALF_LN_10 = math.log(10) / 2
_QUICK_REYNOLDS = (1e3, 1e12)
"""Where the steps of `_quick_root` reach machine precision."""
_TYPICAL_ROOT = 6.0
_SAFE_STEPS = 8


def friction_factor(
    reynolds: Given,
    relative_roughness: Given,
    *,
    laminar_limit: float | None = None,
    catalogue: Catalogue | None = None,
) -> Any:
    """Darcy's friction factor: 64/Re below ``laminar_limit`` (2000), and Colebrook's from there.

    Numbers give a number, lists and arrays an array, and a Series a Series. The sign of Re is
    ignored. The factor is NaN where an input is missing, and where nothing flows.

    >>> round(friction_factor(1e5, 1e-4), 6), friction_factor(500, 1e-4)
    (0.018514, 0.128)
    """
    catalogue = in_use(catalogue)
    constants = catalogue.constants("colebrook-constants")
    if laminar_limit is None:
        laminar_limit = catalogue.constants("pipe-flow")["laminar_limit"]
    if not 0 <= laminar_limit < math.inf:
        raise ProntuarioError("hydraulics.negative_limit", limit=laminar_limit)
    index = shared_index(reynolds, relative_roughness)
    numbers = to_si(reynolds, "number", "reynolds")
    roughness = to_si(relative_roughness, "number", "relative_roughness")
    common_shape(reynolds_numbers=numbers, roughnesses=roughness)
    check_relative_roughness(roughness, constants)
    factor = colebrook_factor(numbers, roughness, constants, laminar_limit)
    if index is not None and factor.shape == index.shape:
        import pandas as pd

        return pd.Series(factor, index, name="friction_factor")
    return factor if factor.ndim else float(factor)


def check_relative_roughness(
    relative_roughness: Values, constants: Constants, law: str = "Colebrook"
) -> None:
    most = constants["max_relative_roughness"]
    refuse(
        (relative_roughness < 0) | (relative_roughness > most * (1 + 1e-12)),
        relative_roughness,
        lambda value: Message("hydraulics.relative_roughness", law=law, most=most, value=value),
    )


def colebrook_factor(
    reynolds: Values, relative_roughness: Values, constants: Constants, laminar_limit: float = 0
) -> Values:
    """f in 1/√f = −2·log₁₀(ε/(3.7·D) + 2.51/(Re·√f)), or 64/Re below the limit. Checks nothing."""

    def solve(signed: Values, roughness: Values) -> Values:
        reynolds = np.abs(signed)
        rough = roughness * (1 / constants["roughness_divisor"])
        viscous = constants["reynolds_coefficient"] / _HALF_LN_10 / reynolds
        root = _quick_root(rough, viscous)
        low, high = _QUICK_REYNOLDS
        rare = np.flatnonzero((reynolds < max(low, laminar_limit)) | (reynolds > high))
        is_laminar = reynolds[rare] < laminar_limit
        laminar, extreme = rare[is_laminar], rare[~is_laminar]
        if extreme.size:
            root[extreme] = _safe_root(rough[extreme], viscous[extreme])
        factor = np.square(np.divide(_HALF_LN_10, root, out=root), out=root)
        known = (reynolds[laminar] > 0) & ~np.isnan(rough[laminar])
        factor[laminar] = np.where(known, LAMINAR_PRODUCT / reynolds[laminar], np.nan)
        return factor

    return in_blocks(solve, reynolds, relative_roughness)


def _quick_root(rough: Values, viscous: Values) -> Values:
    """Finds the root in single precision, which is twice as fast, then doubles its digits."""
    k, a = rough.astype(np.float32), viscous.astype(np.float32)
    guess = -np.log(k + a * _TYPICAL_ROOT)
    return _newton(_newton(guess, k, a, steps=2).astype(np.float64), rough, viscous, steps=1)


def _safe_root(rough: Values, viscous: Values) -> Values:
    """The root at any Reynolds number. As ln x ≤ x − 1, the steps start below it and only rise."""
    return _newton((1 - rough) / (1 + viscous), rough, viscous, steps=_SAFE_STEPS)


def _newton(root: NDArray[Any], k: NDArray[Any], a: NDArray[Any], steps: int) -> NDArray[Any]:
    """Improves ``root`` in place."""
    total, step = np.empty_like(root), np.empty_like(root)
    for _ in range(steps):
        np.multiply(a, root, out=total)
        total += k
        np.log(total, out=step)
        step += root
        step *= total
        total += a
        step /= total
        root -= step
    return root
