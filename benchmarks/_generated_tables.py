"""Pressure-drop tables of many laws, units, layouts and precisions, with errors planted in them.

Apart from the handbook's, the laws are written out here or taken from `fluids`, so that the audit
is not measured against its own arithmetic.
"""

from __future__ import annotations

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from random import Random

import xlsxwriter
from fluids.friction import Clamond
from scipy.optimize import brentq

from prontuario.engine.fluids.properties import fluid_properties
from prontuario.engine.hydraulics.methods import conditions

LAWS = ("handbook", "colebrook", "blasius", "hazen-williams", "strickler", "power-law")
LAYOUTS = ("long", "side by side", "two lines", "one cell", "no velocity")
SLIPS = ("one wrong digit", "swapped digits", "moved separator")

_GRAVITY = 9.80665
_HEADINGS = [
    ("inner diameter", "flow", "gradient", "velocity"),
    ("diametro interno", "portata", "perdita di carico", "velocità"),
    ("Innendurchmesser", "Volumenstrom", "Druckgefälle", "Geschwindigkeit"),
]
# Bore, flow, gradient and velocity, each with its worth in SI.
_UNITS = [
    {"mm": 1e-3, "l/h": 1e-3 / 3600, "mm c.a./m": _GRAVITY, "m/s": 1.0},
    {"mm": 1e-3, "l/s": 1e-3, "Pa/m": 1.0, "m/s": 1.0},
    {"mm": 1e-3, "m³/h": 1 / 3600, "mbar/m": 100.0, "m/s": 1.0},
    {"mm": 1e-3, "l/min": 1e-3 / 60, "kPa/m": 1000.0, "m/s": 1.0},
    {"in": 0.0254, "gpm": 6.30901964e-5, "psi/100 ft": 226.20594794, "ft/s": 0.3048},
]
_ROUND_STEPS = (1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9)

Gradient = Callable[[float, float], float]
"""In Pa/m, from the bore and the flow in SI."""


@dataclass
class Entry:
    """One computed number of a table."""

    quantity: str
    right: str
    printed: str
    slip: str = ""
    cell: str = ""

    @property
    def large(self) -> bool:
        """Whether it is wrong by at least 1 % and three last digits."""
        right = Decimal(self.right)
        step = Decimal(1).scaleb(int(right.as_tuple().exponent))
        return abs(Decimal(self.printed) - right) >= max(right / 100, 3 * step)


@dataclass
class Generated:
    law: str
    layout: str
    path: Path
    entries: list[Entry] = field(default_factory=list)


def generate(
    seed: int, folder: Path, *, wrong_share: float = 0.02, shape: tuple[int, int] | None = None
) -> Generated:
    """Write table number ``seed``. ``shape`` fixes its rows and sizes, and leaves no cell blank."""
    random = Random(seed)
    law, layout = LAWS[seed % len(LAWS)], LAYOUTS[seed % len(LAYOUTS)]
    by_flow, units = random.random() < 0.5, random.choice(_UNITS)
    bore_unit, flow_unit, gradient_unit, velocity_unit = units.values()
    gradient_at, flow_at = _law(law, random)
    row_count, size_count = shape or (random.randint(16, 30), random.randint(4, 10))
    first, ratio = random.uniform(0.008, 0.025), random.uniform(1.15, 1.3) ** min(1, 8 / size_count)
    bores = [first * ratio**index for index in range(size_count)]
    if random.random() < 0.7:  # otherwise the printed bores are themselves rounded
        bores = [
            round(bore / bore_unit, 3 if bore_unit > 0.01 else 1) * bore_unit for bore in bores
        ]
    lowest = first**2 * random.uniform(0.05, 0.3) if by_flow else random.uniform(10, 60)
    steps = _steps(lowest / (flow_unit if by_flow else gradient_unit), row_count)
    fastest = math.inf if shape else random.choice([3, 4, 5])

    cells: dict[tuple[int, int], tuple[float, float]] = {}
    for row, step in enumerate(steps):
        for column, bore in enumerate(bores):
            flow = step * flow_unit if by_flow else flow_at(bore, step * gradient_unit)
            velocity = flow / (math.pi / 4 * bore**2)
            result = gradient_at(bore, flow) / gradient_unit if by_flow else flow / flow_unit
            if shape or 0.05 <= velocity <= fastest:
                cells[row, column] = result, velocity / velocity_unit
    rounded = _rounding(random, sorted(result for result, _ in cells.values()))
    places = random.choice([1, 2, 2, 3])
    table = Generated(law, layout, folder / f"table-{seed}{random.choice(['.csv', '.xlsx'])}")
    pairs: dict[tuple[int, int], list[Entry]] = {}
    for place, (result, velocity) in cells.items():
        texts = {"gradient" if by_flow else "flow": rounded(result)}
        if layout != "no velocity":
            texts["velocity"] = f"{velocity:.{places}f}"
        pairs[place] = [Entry(quantity, text, text) for quantity, text in texts.items()]
        table.entries += pairs[place]
    for entry in random.sample(table.entries, round(wrong_share * len(table.entries))):
        _spoil(entry, random)

    names = random.choice(_HEADINGS)
    bore_name, *rest = (f"{name} [{unit}]" for name, unit in zip(names, units, strict=True))
    headings = [bore_name, *(rest if by_flow else [rest[1], rest[0], rest[2]])]
    labels = [f"{bore / bore_unit:.{3 if bore_unit > 0.01 else 1}f}" for bore in bores]
    rows = _arrange(layout, headings, labels, [f"{Decimal(f'{s:g}'):f}" for s in steps], pairs)
    _write(table.path, rows, decimal_comma=names != _HEADINGS[0])
    return table


def _law(name: str, random: Random) -> tuple[Gradient, Callable[[float, float], float]]:
    """The gradient at a flow, and the flow at a gradient."""
    celsius = random.choice([10, 15, 20, 40, 50, 60, 65, 80, random.uniform(5, 90)])
    if name == "handbook":
        state = conditions(random.choice(["copper", "steel-mm"]), temperature=celsius)
        return (
            lambda bore, flow: float(state.at_flow(bore, flow).gradient),
            lambda bore, gradient: float(state.at_gradient(bore, gradient).flow),
        )
    water = fluid_properties("water", celsius)
    density, viscosity = float(water.density), float(water.kinematic_viscosity)
    roughness = random.choice([0.0015, 0.007, 0.045, 0.15, random.uniform(0.001, 0.1)]) / 1000
    c, ks = random.choice([100, 120, 130, 140, 150]), random.choice([80, 95, 120, 140])
    m, n, k = random.uniform(1.7, 2), random.uniform(4.7, 5.2), random.uniform(800, 2000)
    limit = random.choice([0, 2000, 2300]) if name in ("colebrook", "blasius") else 0

    def gradient_at(bore: float, flow: float) -> float:
        velocity = flow / (math.pi / 4 * bore**2)
        reynolds, kinetic = velocity * bore / viscosity, density * velocity**2 / (2 * bore)
        if reynolds < limit:
            return 64 / reynolds * kinetic
        laws: dict[str, Callable[[], float]] = {
            "colebrook": lambda: Clamond(reynolds, roughness / bore) * kinetic,
            "blasius": lambda: 0.3164 / reynolds**0.25 * kinetic,
            "hazen-williams": lambda: (
                density * _GRAVITY * 10.67 * (flow / c) ** 1.852 / bore**4.8704
            ),
            "strickler": lambda: density * _GRAVITY * (velocity / ks) ** 2 / (bore / 4) ** (4 / 3),
            "power-law": lambda: k * (flow / 4e-4) ** m * (0.02 / bore) ** n,
        }
        return laws[name]()

    def flow_at(bore: float, gradient: float) -> float:
        low, high = 0.004 * bore**2, 200 * bore**2
        return float(brentq(lambda flow: gradient_at(bore, flow) - gradient, low, high, xtol=1e-18))

    return gradient_at, flow_at


def _steps(lowest: float, count: int) -> list[float]:
    steps = [step * 10.0**power for power in range(-4, 9) for step in _ROUND_STEPS]
    return [float(f"{step:.2g}") for step in steps if step >= lowest][:count]


def _rounding(random: Random, values: list[float]) -> Callable[[float], str]:
    """To significant figures, or to so many decimals that a middling value has as many."""
    figures = random.choice([2, 3, 3, 4, 5])
    if random.random() < 0.5:
        return lambda value: f"{Decimal(f'{value:.{figures - 1}e}'):f}"
    decimals = max(0, figures - 1 - math.floor(math.log10(values[len(values) // 3])))
    return lambda value: f"{value:.{decimals}f}"


def _spoil(entry: Entry, random: Random) -> None:
    text = entry.right
    digits = [index for index, char in enumerate(text) if char.isdigit()]
    while Decimal(entry.printed) == Decimal(text):
        entry.slip, chars = random.choice(SLIPS), list(text)
        place = random.randrange(len(digits))
        if entry.slip == "one wrong digit":
            chars[digits[place]] = random.choice("0123456789")
        elif entry.slip == "swapped digits":
            here, there = digits[place - 1], digits[place]
            chars[here], chars[there] = (
                (text[there], text[here]) if place else (text[here], text[there])
            )
        else:
            chars = list(f"{Decimal(text).scaleb(random.choice([-1, 1])):f}")
        entry.printed = f"{Decimal(''.join(chars)):f}"


Row = list[str | list[Entry]]


def _arrange(
    layout: str,
    headings: list[str],
    bores: list[str],
    steps: list[str],
    pairs: dict[tuple[int, int], list[Entry]],
) -> list[Row]:
    bore, given, result, velocity = headings
    rows: list[Row]
    if layout == "long":
        rows = [[*headings]]
        for (r, c), (first, second) in sorted(pairs.items(), key=lambda item: item[0][::-1]):
            rows.append([bores[c], steps[r], [first], [second]])
        return rows
    grid = [[pairs.get((r, c), []) for c in range(len(bores))] for r in range(len(steps))]
    named = zip(steps, grid, strict=True)
    if layout == "side by side":
        rows = [[bore, *(text for each in bores for text in (each, ""))]]
        rows.append([given, *[result, velocity] * len(bores)])
        for step, row in named:
            rows.append([step, *(part for pair in row for part in (pair[:1], pair[1:]))])
        return rows
    legend = result if layout == "no velocity" else f"{result} / {velocity}"
    rows = [[bore, *bores], [given, legend]]
    for step, row in named:
        if layout == "two lines":
            rows += [[step, *(pair[:1] for pair in row)], ["", *(pair[1:] for pair in row)]]
        else:
            rows.append([step, *row])
    return rows


def _write(path: Path, rows: list[Row], decimal_comma: bool) -> None:
    """As CSV the numbers stay text; in a workbook they are numbers, which lose trailing zeros."""
    texts = []
    for line, row in enumerate(rows, start=1):
        for column, cell in enumerate(row):
            for entry in () if isinstance(cell, str) else cell:
                entry.cell = xlsxwriter.utility.xl_rowcol_to_cell(line - 1, column)
        texts.append([c if isinstance(c, str) else " ".join(e.printed for e in c) for c in row])
    if path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as workbook:
            sheet = workbook.add_worksheet()
            for index, line_texts in enumerate(texts):
                sheet.write_row(index, 0, line_texts)
        return
    if decimal_comma:
        texts = [[c if "[" in c else c.replace(".", ",") for c in row] for row in texts]
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=";" if decimal_comma else ",").writerows(texts)
