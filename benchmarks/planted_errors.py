"""How many planted errors `audit --fit` finds, how many good cells it flags, and how fast it is.

Run from the project's root: python benchmarks/planted_errors.py [--tables N] [--first SEED]
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from _generated_tables import Generated, generate

from prontuario.engine.auditing.user_tables.audit import audit_file
from prontuario.schemas.errors import FileError

LEAST_FOUND, MOST_FLAGGED, MOST_TIME = 0.99, 0.001, 2.0


def tally(table: Generated) -> Counter[str]:
    """An error is found only by a finding of its own; every cell under any other is flagged."""
    counts = Counter(tables=1)
    try:
        audit = audit_file(table.path, fit=True)
    except FileError as error:
        if "--decimal" not in str(error):
            raise
        counts["asked for --decimal"] += 1
        audit = audit_file(
            table.path, fit=True, decimal="," if b";" in table.path.read_bytes() else "."
        )
    grid = audit.printed.grid
    single: dict[tuple[str, str], str] = {}
    doubted: set[tuple[str, str]] = set()
    for located in audit.located:
        places = {
            (grid.reference(c.row, c.column), located.finding.quantity) for c in located.cells
        }
        doubted |= places
        if located.scope == "cell":
            single |= dict.fromkeys(places, located.finding.cause)
    counts["right law"] += audit.fit is not None and audit.fit.method == table.law
    for entry in table.entries:
        place = entry.cell, entry.quantity
        doubted_here = place in doubted
        doubted.discard(place)
        if not entry.slip:
            counts.update(good=1, flagged=doubted_here)
        elif entry.large:
            counts.update(large=1, found=place in single, cause=single.get(place) == entry.slip)
        else:
            counts.update({"small": 1, "small found": place in single})
    counts["flagged"] += len(doubted)  # bores and row values, none of which was spoiled
    return counts


def seconds(*arguments: object) -> float:
    """The best of three runs of a command, as a process of its own."""
    command = [sys.executable, "-c", "from prontuario.cli.main import main; main()"]
    times = []
    for _ in range(3):
        start = time.perf_counter()
        done = subprocess.run([*command, *map(str, arguments)], capture_output=True, text=True)
        times.append(time.perf_counter() - start)
        if done.returncode > 1 or "Traceback" in done.stderr:
            raise SystemExit(done.stderr)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seeds = range(options.first, options.first + options.tables)
        counts = sum((tally(generate(seed, folder)) for seed in seeds), Counter[str]())
        large = generate(1, folder, shape=(40, 25))  # Colebrook: 1,000 cells of two numbers each
        audit, build = (
            seconds("audit", large.path, "--fit"),
            seconds("build", "-o", folder / "book"),
        )

    def share(part: str, whole: str) -> str:
        return f"{counts[part]:,} of {counts[whole]:,} ({counts[part] / counts[whole]:.2%})"

    print(f"Errors of at least 1 % and three last digits found: {share('found', 'large')}")
    print(f"  with the planted cause named: {share('cause', 'large')}")
    print(f"Smaller errors found: {share('small found', 'small')}")
    print(f"Good cells flagged: {share('flagged', 'good')}")
    print(f"Law named as generated: {share('right law', 'tables')}")
    print(f"Tables that needed --decimal: {share('asked for --decimal', 'tables')}")
    print(
        f"1,000 cells: {audit:.2f} s, against {build:.2f} s for build ({audit / build:.2f} times)"
    )
    met = (
        counts["found"] >= LEAST_FOUND * counts["large"]
        and counts["flagged"] <= MOST_FLAGGED * counts["good"]
        and audit <= MOST_TIME * build
    )
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
