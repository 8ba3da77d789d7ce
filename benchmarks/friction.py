"""Times the friction factor and gradient-to-flow against `fluids`, side by side on one core."""

from __future__ import annotations

import math
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import fluids
import fluids.numba_vectorized
import fluids.vectorized
import mpmath
import numpy as np
from scipy.optimize import brentq

from prontuario.engine.hydraulics.colebrook import friction_factor
from prontuario.engine.hydraulics.methods import conditions

POINTS = 10_000_000
ROUNDS = 5
ROUGHNESS = 4.5e-5


def nanoseconds_a_point(*contenders: tuple[Callable[[], object], int]) -> list[float]:
    """The best wall time of each. They take turns, so that a busy spell hits them all."""
    best = [math.inf] * len(contenders)
    for _ in range(ROUNDS):
        for place, (run, points) in enumerate(contenders):
            start = time.perf_counter()
            run()
            best[place] = min(best[place], (time.perf_counter() - start) * 1e9 / points)
    return best


def report(name: str, ours: float, theirs: float, target: float) -> bool:
    met = theirs / ours >= target
    print(
        f"{name}: {theirs / ours:,.1f} times ({ours:.1f} against {theirs:,.0f} ns a point); "
        f"target at least {target:,}: {'met' if met else 'MISSED'}"
    )
    return met


def exact_factor(reynolds: float, roughness: float) -> float:
    with mpmath.workdps(40):
        rough, viscous = roughness / mpmath.mpf("3.7"), mpmath.mpf("2.51") / reynolds
        return float(mpmath.findroot(lambda x: x + 2 * mpmath.log10(rough + viscous * x), 7) ** -2)


@contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def time_friction_factor(random: np.random.Generator) -> list[bool]:
    reynolds = 10 ** random.uniform(3.6, 8, POINTS)
    roughness = 10 ** random.uniform(-6, -1.31, POINTS)
    few = POINTS // 50
    with one_core():
        ours, vectorized, compiled = nanoseconds_a_point(
            (lambda: friction_factor(reynolds, roughness), POINTS),
            (lambda: fluids.vectorized.Clamond(reynolds[:few], roughness[:few]), few),
            (lambda: fluids.numba_vectorized.Clamond(reynolds, roughness, False), POINTS),
        )
    together, alone = nanoseconds_a_point(
        (lambda: friction_factor(reynolds, roughness), POINTS),
        (lambda: fluids.numba_vectorized.Clamond(reynolds, roughness, False), POINTS),
    )
    print(
        f"friction_factor on {len(os.sched_getaffinity(0))} cores, against numba on its one: "
        f"{alone / together:.1f} times ({together:.1f} ns a point); no target"
    )
    sample = slice(None, None, POINTS // 2000)
    exact = list(map(exact_factor, reynolds[sample].tolist(), roughness[sample].tolist()))
    error = np.abs(friction_factor(reynolds, roughness)[sample] / exact - 1).max()
    print(
        f"friction_factor, largest relative error against mpmath on {len(exact):,} points: "
        f"{error:.1e}; target under 1e-14: {'met' if error < 1e-14 else 'MISSED'}"
    )
    return [
        error < 1e-14,
        report("one core: friction_factor against fluids.vectorized.Clamond", ours, vectorized, 40),
        report(
            "one core: friction_factor against fluids.numba_vectorized.Clamond", ours, compiled, 2
        ),
    ]


def time_gradient_to_flow(random: np.random.Generator) -> bool:
    water = conditions(temperature=60, roughness=ROUGHNESS)
    density = float(water.fluid.density)
    viscosity = density * float(water.fluid.kinematic_viscosity)
    bores, gradients = random.uniform(0.02, 0.3, POINTS), random.uniform(20, 2000, POINTS)
    few = 5000

    def peer_flow(bore: float, gradient: float) -> float:
        def excess(flow: float) -> float:
            loss = fluids.one_phase_dP(flow * density, density, viscosity, bore, ROUGHNESS, L=1)
            return float(loss - gradient)

        return float(brentq(excess, 1e-7, 10))

    def peer() -> list[float]:
        return list(map(peer_flow, bores[:few].tolist(), gradients[:few].tolist()))

    np.testing.assert_allclose(water.at_gradient(bores[:few], gradients[:few]).flow, peer(), 1e-7)
    with one_core():
        ours, theirs = nanoseconds_a_point(
            (lambda: water.at_gradient(bores, gradients).flow, POINTS), (peer, few)
        )
    return report("one core: gradient to flow against fluids with brentq", ours, theirs, 1000)


if __name__ == "__main__":
    generator = np.random.default_rng(0)
    sys.exit(not all([*time_friction_factor(generator), time_gradient_to_flow(generator)]))
