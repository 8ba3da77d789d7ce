"""Times `prontuario batch` on Parquet against pyarrow merely reading and writing the same data."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROWS = 10_000_000
ROUNDS = 3

# Each job is a process of its own: a child's peak memory counts that of the parent that it forks.
MAKE = """
import sys, numpy, pyarrow, pyarrow.parquet
random, rows = numpy.random.default_rng(0), int(sys.argv[2])
bores = random.uniform(10, 200, rows).round(1)
velocities = 10 ** random.uniform(-1.3, 0.5, rows)
table = pyarrow.table({
    "inner_diameter_mm": bores,
    "flow_l_h": velocities * bores**2 * numpy.pi / 4 * 3.6,
    "temperature_c": random.uniform(5, 90, rows).round(1),
    "roughness_mm": random.choice([0.0015, 0.007, 0.045], rows),
})
pyarrow.parquet.write_table(table, sys.argv[1])
"""
BATCH = "from prontuario.cli.main import main; main()"
# The faster write: with dictionaries on the results, or without. Starting Python is not counted.
COPY = """
import os, sys, time, pyarrow.parquet
source, results, copy = sys.argv[1:]
output = pyarrow.parquet.read_table(results)
start = time.perf_counter()
names = pyarrow.parquet.read_table(source).column_names
reading, writing = time.perf_counter() - start, []
for dictionary in (True, [*names, "regime", "problem"]):
    start = time.perf_counter()
    pyarrow.parquet.write_table(output, copy, use_dictionary=dictionary)
    writing.append(time.perf_counter() - start)
    os.remove(copy)
print(reading + min(writing))
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run(program: str, *arguments: object) -> Run:
    command = [sys.executable, "-c", program, *map(str, arguments)]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        assert process.stdout
        output = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(output)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Run(time.perf_counter() - start, peak / 1e6, output)


def report(name: str, value: float, most: float, detail: str) -> bool:
    verdict = "met" if value <= most else "MISSED"
    print(f"batch, {name}: {value:.3g} {detail}; target at most {most:g}: {verdict}")
    return value <= most


def measure(folder: Path) -> list[bool]:
    source, results, copy = (folder / f"{name}.parquet" for name in ("in", "out", "copy"))
    run(MAKE, source, ROWS // 10)
    small = run(BATCH, "batch", source, "-o", results).megabytes
    run(MAKE, source, ROWS)
    batches, copies = [], []
    for _ in range(ROUNDS):
        results.unlink()
        batches.append(run(BATCH, "batch", source, "-o", results))
        copies.append(float(run(COPY, source, results, copy).output))
    ours, theirs = min(each.seconds for each in batches), min(copies)
    large = max(each.megabytes for each in batches)
    return [
        report("time", ours / theirs, 2, f"times pyarrow's ({ours:.2f} against {theirs:.2f} s)"),
        report("memory", large, 600, f"MB for {ROWS:,} rows"),
        report("growth", large / small, 1.5, f"times the {small:.0f} MB of a tenth of the rows"),
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not all(measure(Path(scratch))))
