"""Times whole commands against the import of the libraries that the project stands on."""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PRONTUARIO = str(Path(sys.executable).with_name("prontuario"))
YARDSTICK = [sys.executable, "-c", "import pandas, pyarrow, pydantic, jinja2, typst"]
REPEATS = 7
MEMORY_TARGET_MB = 600
TARGETS: dict[str, float] = {
    "--help": 1,
    "size copper --flow 800l/h --temperature 80 --max-gradient 30mmwc/m": 1,
    "lookup roughness-correction diameter=50mm roughness=0.35mm velocity=1.5m/s": 1,
    "lookup external-heat-transfer pipe=bare water=70C air=15C diameter=45mm": 1,
    "lookup external-heat-transfer pipe=insulated water=140C air=10C diameter=30mm": 1,
    "calc reynolds velocity=1m/s inner_diameter=20mm viscosity=1cSt": 1,
    "table copper --temperature 65": 1,
    "table multilayer --temperature 10 --fluid ethylene-glycol:30": 1,
    "audit": 2,
    "build": 4.5,
}
BOOK_SERIES = '["steel-inch", "steel-mm", "mild-steel", "copper", "pex", "pead-pn10"]'
BOOK_TEMPERATURES = 3
GROWTH, GROWTH_TARGET = 10, 11


def measure(command: list[str], folder: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one run in a new process."""
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"This failed: {' '.join(command)}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def compare(
    command: list[str], base: list[str], folder: str, repeats: int
) -> tuple[float, float, float]:
    """The ratio of the median times of alternating runs, the command's seconds, and its memory."""
    runs = [(measure(base, folder), measure(command, folder)) for _ in range(repeats)]
    seconds = [statistics.median(run[side][0] for run in runs) for side in (0, 1)]
    return seconds[1] / seconds[0], seconds[1], max(run[1][1] for run in runs)


def book(folder: str, temperatures: int) -> list[str]:
    path = Path(folder, f"book-{temperatures}.toml")
    degrees = [5 + each * 90 // temperatures for each in range(temperatures)]
    path.write_text(f'title = "Benchmark"\nseries = {BOOK_SERIES}\ntemperatures = {degrees}\n')
    return [PRONTUARIO, "build", str(path)]


def main() -> int:
    missed = False

    def report(
        name: str, result: tuple[float, float, float], target: float, most_mb: float
    ) -> None:
        nonlocal missed
        ratio, seconds, megabytes = result
        met = ratio <= target and megabytes < most_mb
        missed |= not met
        figures = f"{ratio:5.2f} x (target {target:3})  {seconds:5.2f} s  {megabytes:4.0f} MB"
        print(f"{figures}  {'met   ' if met else 'MISSED'}  {name}", flush=True)

    # An installed wheel comes with its bytecode; a checkout may not have written any yet.
    for layer in ("cli", "data", "engine", "reports", "schemas"):
        compileall.compile_dir(Path(__file__).parent.parent / layer, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        print(f"Against: python -c '{YARDSTICK[-1]}'")
        for line, target in TARGETS.items():
            result = compare([PRONTUARIO, *line.split()], YARDSTICK, folder, REPEATS)
            report(line, result, target, MEMORY_TARGET_MB)
        print("Against: a book of 18 tables and their charts")
        small, large = book(folder, BOOK_TEMPERATURES), book(folder, BOOK_TEMPERATURES * GROWTH)
        result = compare(large, small, folder, 3)
        report(f"build, {GROWTH} times as many", result, GROWTH_TARGET, float("inf"))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
