"""Times one call at a time, in a loop over varying inputs, against `fluids` in the same run."""

from __future__ import annotations

import math
import sys
import time
from collections.abc import Callable

import fluids
import numpy as np

from prontuario.engine import calc, friction_factor, lookup, size_pipe

ROUNDS = 7
BORES = [0.008, 0.01, 0.012, 0.013, 0.016, 0.02, 0.025, 0.032, 0.039, 0.051]


def peer_size(share: float) -> float:
    """What a user of `fluids` writes: the loss of each size, with the water's properties given."""
    losses = [
        fluids.one_phase_dP(0.05 + 0.4 * share, 983.2, 4.66e-4, bore, 1.5e-6) for bore in BORES
    ]
    return next(bore for bore, loss in zip(BORES, losses, strict=True) if loss < 300)


def microseconds(count: int, *calls: Callable[[float], object]) -> list[float]:
    """The best time of one call of each. No input repeats, so no cache can answer for a call."""
    random, best = np.random.default_rng(0), [math.inf] * len(calls)
    for _ in range(ROUNDS):
        for place, call in enumerate(calls):
            shares = random.random(count).tolist()
            start = time.perf_counter()
            for share in shares:
                call(share)
            best[place] = min(best[place], (time.perf_counter() - start) * 1e6 / count)
    return best


def main() -> int:
    ours, theirs = microseconds(
        20_000,
        lambda x: friction_factor(1e4 + 1e6 * x, 1e-3 * x),
        lambda x: fluids.friction_factor(1e4 + 1e6 * x, 1e-3 * x),
    )
    met = ours / theirs <= 5
    print(
        f"friction_factor: {ours / theirs:.2f} times fluids.friction_factor ({ours:.2f} against "
        f"{theirs:.2f} µs); target at most 5: {'met' if met else 'MISSED'}"
    )
    calls: dict[str, Callable[[float], object]] = {
        "size_pipe": lambda x: (
            size_pipe("copper", flow=5e-5 + 4e-4 * x, temperature=60, max_gradient=300).size
        ),
        "size_pipe by Colebrook, at a new temperature each time": lambda x: (
            size_pipe(
                "multilayer", flow=5e-5 + 4e-4 * x, temperature=20 + 50 * x, max_gradient=300
            ).size
        ),
        "lookup, two keys": lambda x: (
            lookup("antifreeze", material="steel", glycol=0.2 + 0.2 * x).value
        ),
        "lookup, three keys": lambda x: (
            lookup(
                "roughness-correction", diameter=0.05, roughness=3e-4 + 1e-4 * x, velocity=0.6 + x
            ).value
        ),
        "calc": lambda x: calc("kv-loss", flow=1e-3 * x, kv=4e-3)["loss"],
        "calc, through other rules": lambda x: calc(
            "local-loss", xi=2, flow=1e-3 * x, inner_diameter=0.02, temperature=20 + 50 * x
        )["loss"],
    }
    peer, *times = microseconds(300, peer_size, *calls.values())
    print(f"Against the losses of ten sizes by fluids.one_phase_dP ({peer:.1f} µs):")
    for name, spent in zip(calls, times, strict=True):
        print(f"{spent / peer:6.1f} times  {spent:6.0f} µs  {name}")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
