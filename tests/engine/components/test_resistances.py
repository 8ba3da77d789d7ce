"""Each kind of coefficient, on arrays, against `fluids` and the definitions."""

import math

import fluids
import numpy as np
import pytest
from pytest import approx

from prontuario.engine.components.resistances import Resistance, Stream

BORE, DENSITY, KV = 0.02, 980.0, 2.5 / 3600
FLOWS = np.array([-KV, 0, KV / 2, KV])
VELOCITIES = FLOWS / (math.pi / 4 * BORE**2)
GRADIENTS = np.array([-900.0, 0, 250, 900])


@pytest.mark.parametrize(
    ("kind", "value", "pascals"),
    [
        ("k", 1.5, [np.sign(v) * fluids.dP_from_K(1.5, DENSITY, v) for v in VELOCITIES]),
        ("kv", KV, [-1e5, 0, 0.25e5, 1e5]),  # Kv is the flow that loses 1 bar
        ("kv001", KV, [-1e3, 0, 0.25e3, 1e3]),  # and this, a hundredth of a bar
        ("le", 1.2, 1.2 * GRADIENTS),
        ("le_d", 30, 30 * BORE * GRADIENTS),
    ],
)
def test_a_loss_follows_its_definition_and_the_sign_of_the_flow(kind, value, pascals):
    stream = Stream(BORE, np.asarray(DENSITY), FLOWS, VELOCITIES, GRADIENTS)
    assert Resistance(kind, value).loss(stream) == approx(pascals)
