"""The plot of a circuit's and a pump's curves."""

from xml.etree import ElementTree

import numpy as np
import pytest
from folders import ROOT
from pytest import approx

from prontuario.engine.questions import compute_circuit
from prontuario.reports.export.circuits import circuit_page
from prontuario.reports.model.document import Figure

pytestmark = pytest.mark.filterwarnings("ignore::prontuario.schemas.errors.ProntuarioWarning")


def test_the_plotted_operating_point_lies_on_both_curves():
    page = circuit_page(compute_circuit(ROOT / "examples" / "heating-loop.toml"), language="it")
    (figure,) = (block for block in page.blocks if isinstance(block, Figure))
    drawn = {each.get("class"): each for each in ElementTree.fromstring(figure.svg).iter()}
    x, y = (float(drawn["operating"].get(name)) for name in ("cx", "cy"))
    for kind in ("system", "pump"):
        points = [map(float, pair.split(",")) for pair in drawn[kind].get("d")[1:].split()]
        assert np.interp(x, *zip(*points, strict=True)) == approx(y, abs=0.05)
