"""Small tables to audit, computed with the `fluids` library and CoolProp's water at 20 °C."""

import csv
import math

from fluids.friction import Clamond

DENSITY, VISCOSITY = 998.21, 1.0034e-6
BORES = (12.0, 16.0, 20.0, 26.0, 33.0)
FLOWS = (200, 250, 300, 400, 500, 600, 800, 1000, 1200, 1500, 2000, 2500)
STATED = {"temperature": 20, "roughness": "0.007mm"}


def velocity(bore, flow):
    """In m/s, from mm and l/h."""
    return flow / 3.6e6 / (math.pi / 4 * (bore / 1000) ** 2)


def gradient(bore, flow, factor=None):
    """In Pa/m. ``factor`` gives Darcy's from the Reynolds number; by default it is Colebrook's."""
    speed = velocity(bore, flow)
    reynolds = speed * bore / 1000 / VISCOSITY
    darcy = factor(reynolds) if factor else Clamond(reynolds, 0.007 / bore)
    return darcy / (bore / 1000) * DENSITY * speed**2 / 2


def pair(bore, flow, law=gradient):
    return [f"{law(bore, flow):.1f}", f"{velocity(bore, flow):.2f}"]


def wide(law=gradient, bores=BORES, flows=FLOWS):
    """Two heading rows; size number i has the columns 2i + 1 and 2i + 2."""
    return [
        ["inner diameter [mm]", *(text for bore in bores for text in (f"{bore:.1f}", ""))],
        ["flow [l/h]", *["gradient [Pa/m]", "velocity [m/s]"] * len(bores)],
        *([f"{q:g}", *(text for bore in bores for text in pair(bore, q, law))] for q in flows),
    ]


def long(law=gradient):
    head = ["inner diameter [mm]", "flow [l/h]", "gradient [Pa/m]", "velocity [m/s]"]
    return [head, *([f"{d:.1f}", str(q), *pair(d, q, law)] for d in BORES for q in FLOWS)]


def saved(folder, rows, name="table.csv"):
    with (folder / name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=";").writerows(rows)
    return folder / name


def found(audit):
    """Each finding as its scope, its cause and its cells."""
    return [(each.scope, each.finding.cause, audit.cell_of(each)) for each in audit.located]
