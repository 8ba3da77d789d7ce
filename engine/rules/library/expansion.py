"""Rules for thermal expansion, from Doninelli, "Dilatazione termica"."""

from __future__ import annotations

import numpy as np

from prontuario.engine.rules.rule_data import Results, RuleData
from prontuario.schemas.units import Values


def thermal_expansion(
    expansion_coefficient: Values,
    length: Values,
    installation_temperature: Values,
    temperature: Values,
) -> Values:
    """ΔL = α·L·ΔT; negative if the pipe runs colder than it was laid."""
    return expansion_coefficient * length * (temperature - installation_temperature)


def expansion_coefficient(material: str, data: RuleData) -> Values:
    """α from Tab. 1."""
    return data.look_up("expansion-coefficients", "coefficient", material=material)


def expansion_loop(
    shape: str, outer_diameter: Values, elongation: Values, pretension: Values, data: RuleData
) -> Results:
    """A reconstruction of the lost diagrams from their six readings: arm = k·√(De·ΔL).

    A pretension leaves the loop the larger of its two shares of the movement to absorb.
    """
    absorbed = np.abs(elongation) * np.maximum(pretension, 1 - pretension)
    arm = data.constants[f"{shape}_loop"] * np.sqrt(outer_diameter * absorbed)
    width = arm * data.constants["u_loop_width"] if shape == "u" else None
    return {"arm": arm, "width": width, "absorbed": absorbed}


RULES = (thermal_expansion, expansion_coefficient, expansion_loop)
