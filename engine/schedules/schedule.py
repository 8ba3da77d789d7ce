"""A schedule being computed, block by block, and the same for a DataFrame."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
import pyarrow

from prontuario.engine.catalogue.index import Catalogue, in_use
from prontuario.engine.fluids.properties import WATER, parse_fluid
from prontuario.engine.hydraulics.methods import Settings, check_settings, load_method, one_wall
from prontuario.engine.hydraulics.pipe_flow import REGIMES
from prontuario.engine.pipes.materials import WALL_PARAMETERS
from prontuario.engine.pipes.series import SeriesGiven, load_series
from prontuario.engine.reading.grid import cell_text, make_grid
from prontuario.engine.results import with_warnings
from prontuario.engine.schedules.cells import (
    BLOCK_ROWS,
    Block,
    Cells,
    Problems,
    holds_numbers,
    read_labels,
    read_numbers,
)
from prontuario.engine.schedules.columns import (
    LABELS,
    QUANTITIES,
    find_columns,
    kept_columns,
    near_misses,
    wanted_columns,
)
from prontuario.engine.schedules.rows import Computer, Rows
from prontuario.schemas.errors import Fault, FileError, ProntuarioError
from prontuario.schemas.messages import ENGLISH, Message, Option, Phrasebook, at, term
from prontuario.schemas.numbers import DecimalMark, StoredNumber, split_number
from prontuario.schemas.quantities import Given, one_value
from prontuario.schemas.units import Unit, dimensions, unit
from prontuario.schemas.warnings import Gathering, warn

if TYPE_CHECKING:
    import pandas as pd

_LISTED_PROBLEMS = 5
_MARKED_SAMPLE = 2_000


class Options(Settings, total=False):
    """What stands in for a column that a schedule lacks, and for its empty cells."""

    series: SeriesGiven | None
    temperature: Given | None


class Schedule:
    """Computes the blocks of one schedule, and keeps count of its rows and of their problems."""

    def __init__(
        self,
        path: Path,
        headings: Sequence[str],
        decimal: DecimalMark | None,
        catalogue: Catalogue,
        options: Options,
    ) -> None:
        self.path, self.rows, self.bad_rows = path, 0, 0
        self.first_problems: list[tuple[int, str]] = []
        """The first few, each with its row counted from 1."""
        self.decimal = decimal
        self._computer = _computer(options, catalogue)
        given = {name for name, value in options.items() if value is not None}
        wanted = wanted_columns(catalogue)
        try:
            self.kept = kept_columns(headings)
            self.columns = find_columns(headings, wanted, given)
        except ProntuarioError as error:
            raise FileError(Fault(path, error.message)) from None
        unread = [
            Message(
                f"schedules.unread_{'quantity' if name in QUANTITIES else 'label'}",
                heading=heading,
                quantity=term(name),
                name=name,
            )
            for heading, name in near_misses(headings, catalogue, self.columns).items()
        ]
        unread += [
            Message("schedules.option_and_column", option=Option(name), heading=found.heading)
            for name, found in self.columns.items()
            if name in given
        ]
        warn(*(at(path, message) for message in unread))

    @property
    def inputs(self) -> list[Path]:
        """The files that no output may replace."""
        series = self._computer.series
        return [
            self.path,
            *([series.table.path] if series else []),
            *self._computer.catalogue.files(),
        ]

    def compute(self, block: Block, language: Phrasebook = ENGLISH) -> dict[str, Any]:
        """The block's results, as Arrow arrays by heading. ``language`` words the problems."""
        rows = self._read(block)
        self._computer.compute(rows)
        problems = _without_blank_rows(rows.problems, [block.columns[i] for i in self.kept])
        first = sorted(problems)[: _LISTED_PROBLEMS - len(self.first_problems)]
        self.first_problems += [(self.rows + row + 1, problems[row]) for row in first]
        self.rows, self.bad_rows = self.rows + len(block), self.bad_rows + len(problems)

        results = rows.results
        columns = {
            "velocity_m_s": results["velocity"],
            "reynolds": results["reynolds"],
            "regime": pyarrow.array([each or None for each in REGIMES]).take(
                results["regime_code"]
            ),
            "friction_factor": results["friction_factor"],
            "gradient_pa_m": results["gradient"],
            "problem": _problem_column(problems, len(block), language),
        }
        if "size" in self.columns:
            columns["series_bore_mm"] = unit("mm").from_si(results["series_bore"]).round(10)
        losses = {f"{k}_pa": results[k] for k in ("friction_loss", "local_loss") if k in results}
        columns |= losses
        if "length" in self.columns:
            columns["total_loss_pa"] = sum(losses.values())
        return {name: _arrow(cells) for name, cells in columns.items()}

    def conditions(self) -> list[dict[str, Any]]:
        """What made the results, for each series, method and fluid. A column is given by name."""
        made = []
        for (series, *_), state in self._computer.used.items():
            described = {"series": series or None} | state.to_dict()
            for key, value in described.items():
                if isinstance(value, list) and key != "data":
                    source = (
                        f'column "{f.heading}"'
                        for name, f in self.columns.items()
                        if key.startswith(name)
                    )
                    described[key] = next(source, "by row")
            made.append(described)
        return made

    def warn_of_idle_columns(self) -> None:
        """Once all rows are computed: a column of a wall parameter that no row's method takes."""
        used = self._computer.used.values()
        taken = {name for state in used for name in state.parameters}
        warn(
            *(
                Message("schedules.idle_column", path=self.path, heading=found.heading)
                for name, found in self.columns.items()
                if used and name in WALL_PARAMETERS and name not in taken
            ),
        )

    def _read(self, block: Block) -> Rows:
        cells = {name: block.columns[found.index] for name, found in self.columns.items()}
        quantities = [name for name in QUANTITIES if name in cells]
        self.decimal = self.decimal or self._decimal_mark(block, quantities)
        numbers, problems = {}, dict(block.problems)
        for name in quantities:
            stated = self._stated_unit(name, cells[name])
            numbers[name] = read_numbers(cells[name], stated, QUANTITIES[name], self.decimal or ".")
            for row, reason in numbers[name].problems.items():
                problems.setdefault(row, at(self.columns[name].heading, reason))
        return Rows(
            {name: read.values for name, read in numbers.items()},
            {name: read_labels(cells[name]) for name in LABELS if name in cells},
            numbers["flow"].by_mass,
            problems,
        )

    def _stated_unit(self, name: str, cells: Cells) -> Unit | None:
        """The heading's unit. If there is none, the cells must have their own."""
        found, dimension = self.columns[name], QUANTITIES[name][0]
        expected = dimensions()[dimension]
        if found.unit or expected.bare is not None:
            return found.unit or unit(expected.bare or "", dimension)
        written = [] if self.rows else map(split_number, read_labels(cells).texts)
        spellings = {spelling for digits, spelling in written if digits}
        if spellings == {""}:
            example = "m" if name == "length" else split_number(expected.example)[1]
            message = Message(
                "schedules.heading_without_unit", heading=found.heading, example=example
            )
            raise FileError(Fault(self.path, message, column=found.heading))
        return None

    def _decimal_mark(self, block: Block, quantities: Sequence[str]) -> DecimalMark | None:
        """The mark of the block's numbers; None if no number has one."""
        marked, lines = [], []
        for name in quantities:
            cells = block.columns[self.columns[name].index]
            if not holds_numbers(cells):
                texts, codes = read_labels(cells)
                firsts = np.unique(codes, return_index=True)[1].tolist()
                found = [code for code, text in enumerate(texts) if _has_mark(text)]
                marked += [[texts[code]] for code in found[:_MARKED_SAMPLE]]
                lines += [block.line + firsts[code] for code in found[:_MARKED_SAMPLE]]
        grid = make_grid(self.path, marked, lines)
        return grid.decimal_mark((row, 0) for row in range(len(marked))) if marked else None


@with_warnings
def compute_schedule(
    frame: pd.DataFrame,
    *,
    decimal: DecimalMark | None = None,
    catalogue: Catalogue | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The frame with the results added. A bad row gets its reason in ``problem``.

    ``attrs["conditions"]`` says what made the results, and ``attrs["warnings"]`` has the warnings.

    >>> import pandas as pd
    >>> frame = pd.DataFrame({"size": ["22", "23"], "flow_l_h": 800})
    >>> compute_schedule(frame, series="copper", temperature=80).gradient_pa_m.round().tolist()
    [278.0, nan]
    """
    if not hasattr(frame, "iloc"):
        raise ProntuarioError("schedules.not_a_frame")
    headings = list(map(str, frame.columns))
    with Gathering() as messages:
        schedule = Schedule(Path("DataFrame"), headings, decimal, in_use(catalogue), options)
        tables = []
        for start in range(0, max(len(frame), 1), BLOCK_ROWS):
            part = frame.iloc[start : start + BLOCK_ROWS]
            block = Block([_cells(column) for _, column in part.items()], start + 1)
            tables.append(pyarrow.table(schedule.compute(block)))
        schedule.warn_of_idle_columns()
    warn(*messages)
    results = pyarrow.concat_tables(tables).to_pandas()
    added = {name: column.array for name, column in results.items()}
    computed: pd.DataFrame = frame.iloc[:, schedule.kept].assign(**added)
    computed.attrs["conditions"] = schedule.conditions()
    computed.attrs["warnings"] = list(map(str, messages))
    return computed


def _computer(options: Options, catalogue: Catalogue) -> Computer:
    """Refuses a bad option now, so that it is not blamed on every row."""
    settings: Any = dict(options)
    series, temperature = settings.pop("series", None), settings.pop("temperature", None)
    check_settings(settings)
    parse_fluid(settings.get("fluid") or WATER, catalogue)
    load_method(settings.get("method"), None, catalogue)
    settings = one_wall(settings)
    return Computer(
        None if series is None else load_series(series, catalogue=catalogue),
        None if temperature is None else one_value(temperature, "temperature"),
        settings,
        catalogue,
    )


def _cells(column: pd.Series[Any]) -> Cells:
    try:
        cells = pyarrow.array(column)
    except (pyarrow.ArrowException, OverflowError):  # numbers mixed with text, or other objects
        return list(map(cell_text, column.astype(object).where(column.notna(), None)))
    return cells.combine_chunks() if isinstance(cells, pyarrow.ChunkedArray) else cells


def _has_mark(text: str) -> bool:
    return not isinstance(text, StoredNumber) and bool({*".,"} & {*split_number(text)[0]})


def _without_blank_rows(problems: Problems, columns: Sequence[Cells]) -> Problems:
    """A row with nothing in it parts others, and is no mistake."""
    blank = np.fromiter(problems, dtype=np.intp)
    for cells in columns:
        if blank.size:
            picked = [cells[row] for row in blank] if isinstance(cells, list) else cells.take(blank)
            texts, codes = read_labels(picked)
            blank = blank[np.array([not text for text in texts])[codes]]
    spared = set(blank.tolist())
    return {row: reason for row, reason in problems.items() if row not in spared}


def _arrow(cells: Any) -> Any:
    """NaN becomes null."""
    if not isinstance(cells, np.ndarray):
        return cells
    return pyarrow.array(cells, from_pandas=bool(np.isnan(cells).any()))


def _problem_column(problems: Problems, count: int, language: Phrasebook) -> Any:
    if not problems:
        return pyarrow.nulls(count, pyarrow.string())
    worded = {reason: language.tell(reason) for reason in set(problems.values())}
    return pyarrow.array(
        (worded.get(problems.get(row, "")) for row in range(count)), pyarrow.string()
    )
