"""Tables of any shape fit the paper, and lose nothing."""

import json
import runpy

from folders import ROOT
from hypothesis import given
from hypothesis import strategies as st

from prontuario.reports.model.document import Cell, TableBlock
from prontuario.reports.render import pagination
from prontuario.reports.render.typeface import width_mm

figures = st.integers(0, 10**9).map("{:,}".format)
grids = st.integers(1, 40).flatmap(
    lambda width: st.lists(
        st.lists(figures, min_size=width, max_size=width), min_size=1, max_size=3
    )
)


@given(grids, st.booleans(), st.sampled_from(["a4", "a3", "letter"]))
def test_split_parts_hold_every_figure_in_a_column_wide_enough(grid, dense, paper):
    head = [[Cell("Flow"), Cell("A heading over all the sizes", columns=len(grid[0]))]]
    table = TableBlock(head, [[Cell("row"), *map(Cell, row)] for row in grid], dense=dense)
    parts = pagination.split_table(table, paper)
    for index, row in enumerate(grid):
        assert [cell.text for part in parts for cell in part.body[index][1:]] == row
    for part in parts:
        widths = pagination.column_widths(part, paper)
        assert sum(widths) <= pagination.text_width_mm(paper) + 1e-9
        assert sum(cell.columns for cell in part.head[0]) == len(widths)
        for row in part.body:
            assert all(width_mm(cell.text) < width for cell, width in zip(row, widths, strict=True))


def test_the_stored_glyph_widths_are_those_of_the_installed_typst():
    script = runpy.run_path(str(ROOT / "scripts" / "measure_typeface.py"))
    assert json.loads(script["TARGET"].read_bytes()) == script["measure"]()
