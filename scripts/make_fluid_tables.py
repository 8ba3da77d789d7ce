"""Write the fluid property tables of ``data/reference/fluids`` from CoolProp.

Run it from the project's root, raise the version of any table that changed, then run
``prontuario data lock``.
"""

import csv
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from CoolProp.CoolProp import PropsSI

FOLDER = Path(__file__).parent.parent / "data" / "reference" / "fluids"
KELVIN = 273.15
ATMOSPHERE = 101_325.0
PROPERTIES = ["density_kg_m3", "kinematic_viscosity_mm2_s", "specific_heat_j_kg_k"]
GLYCOLS = {
    "ethylene-glycol": "AEG",
    "propylene-glycol": "APG",
    "ethylene-glycol-by-mass": "MEG",
    "propylene-glycol-by-mass": "MPG",
}
WATER_DEGREES = range(151)
GLYCOL_PER_CENTS = range(10, 61)
GLYCOL_STEP_KELVIN = 2


def properties(fluid: str, celsius: float, pressure: float, phase: str = "") -> list[str]:
    state = (f"T{phase}", celsius + KELVIN, "P", pressure, fluid)
    density, viscosity, heat = (PropsSI(name, *state) for name in "DVC")
    return [f"{density:.2f}", f"{viscosity / density * 1e6:#.5g}", f"{heat:.1f}"]


def water_rows() -> Iterable[Sequence[object]]:
    for celsius in WATER_DEGREES:
        # At one atmosphere CoolProp would return steam above 100 °C.
        saturation = PropsSI("P", "T", max(celsius, 1) + KELVIN, "Q", 0, "Water")
        yield [celsius, *properties("Water", celsius, max(ATMOSPHERE, saturation), "|liquid")]


def mixture(code: str, per_cent: int) -> str:
    return f"INCOMP::{code}[{per_cent / 100}]"


def freezing_point(fluid: str) -> float:
    return float(PropsSI("T_freeze", "T", 300, "P", ATMOSPHERE, fluid) - KELVIN)


def glycol_rows(code: str) -> Iterable[Sequence[object]]:
    for per_cent in GLYCOL_PER_CENTS:
        fluid = mixture(code, per_cent)
        coldest, hottest = (PropsSI(name, fluid) - KELVIN for name in ("Tmin", "Tmax"))
        first = math.ceil(round(max(freezing_point(fluid), coldest) * 100, 6)) / 100
        steps = range(-100, round(hottest) + 1, GLYCOL_STEP_KELVIN)
        for celsius in [first, *(step for step in steps if step > first)]:
            inside = min(max(celsius, coldest + 1e-9), hottest - 1e-9)
            yield [per_cent, celsius, *properties(fluid, inside, 5 * ATMOSPHERE)]


def write(name: str, headings: list[str], rows: Iterable[Sequence[object]]) -> None:
    with (FOLDER / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([headings, *rows])


def main() -> None:
    write("water-properties", ["temperature_c", *PROPERTIES], water_rows())
    for name, code in GLYCOLS.items():
        headings = ["concentration_percent", "temperature_c", *PROPERTIES]
        write(f"{name}-properties", headings, glycol_rows(code))
        points = [(each, f"{freezing_point(mixture(code, each)):.2f}") for each in GLYCOL_PER_CENTS]
        write(f"{name}-freezing", ["concentration_percent", "freezing_point_c"], points)


if __name__ == "__main__":
    main()
