"""Expected values are derived by hand from the small tables here, or come from numpy."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from prontuario.engine.catalogue.index import bundled
from prontuario.engine.catalogue.interpolation import interpolate
from prontuario.engine.catalogue.tables import Table
from prontuario.schemas.errors import ProntuarioError, RangeError
from prontuario.schemas.tables import TableDescriptor

NAN = float("nan")


def table(rows, *keys, value=None):
    columns = [*keys, {"name": "y", **(value or {})}]
    descriptor = TableDescriptor(
        id="t", version=1, title="t", source={"work": "t"}, columns=columns
    )
    fields = [field for column in descriptor.columns for field in column.fields]
    cells = [[float(c) if isinstance(c, int) else c for c in row] for row in rows]
    by_field = dict(zip(fields, zip(*cells, strict=True), strict=True))
    return Table(descriptor, Path("t.csv"), range(len(rows)), by_field)


def key(lookup, name="x", **more):
    return {"name": name, "lookup": lookup, **more}


def y(of, outside="refuse", **keys):
    return interpolate(of, keys, outside).numbers("y")


BANDS = [(0, 10, 1), (10, 20, 2), (30, None, 3)]


@pytest.mark.parametrize(
    ("closed", "gaps", "expected"),
    [
        ("upper", "refuse", [None, None, 1, 1, 2, None, None, 3]),
        ("lower", "refuse", [None, 1, 1, 2, None, None, 3, 3]),
        ("both", "refuse", [None, 1, 1, 1, 2, None, 3, 3]),
        ("both", "lower", [None, 1, 1, 1, 2, 2, 3, 3]),
        ("both", "upper", [None, 1, 1, 1, 2, 3, 3, 3]),
        ("upper", "lower", [None, None, 1, 1, 2, 2, 2, 3]),
        ("lower", "upper", [None, 1, 1, 2, 3, 3, 3, 3]),
    ],
)
def test_band_edges_and_gaps(closed, gaps, expected):
    bands = table(BANDS, key("band", closed=closed, gaps=gaps))
    for x, value in zip([-1, 0, 5, 10, 20, 25, 30, 1e9], expected, strict=True):
        if value is None:
            with pytest.raises(RangeError):
                y(bands, x=x)
        else:
            assert y(bands, x=x) == value


def test_dust_from_a_unit_conversion_does_not_cross_an_edge():
    assert y(table(BANDS, key("band")), x=10 * (1 + 1e-13)) == 1
    for nodes in ([-1, 0, 1], [-1, 0, 3]):
        holed = table([*zip(nodes, [None, 5, None], strict=True)], key("linear"))
        assert y(holed, x=[4e-15, -4e-15]).tolist() == [5, 5]


def test_clamping_does_not_close_a_gap():
    bands = table(BANDS, key("band"))
    assert y(bands, "clamp", x=-5) == 1
    with pytest.raises(RangeError, match="above 0 to 20 and above 30; got 25"):
        y(bands, "clamp", x=25)


def test_bands_that_start_together_stay_apart():
    bands = table([(18, 18, 1), (18, 20, 2)], key("band", closed="both"))
    assert y(bands, x=[18, 19]).tolist() == [1, 2]


@pytest.mark.parametrize(
    ("lookup", "x", "expected"),
    [("linear", 10, 2), ("log", 10, 6.5), ("nearest", 50, 1), ("nearest", 50.5, 12)],
)
def test_policies(lookup, x, expected):
    assert y(table([(1, 1), (100, 12)], key(lookup)), x=x) == approx(expected)


def test_log_scale_follows_a_power_law():
    squares = table([(1, 1), (10, 100)], key("log"), value={"scale": "log"})
    assert y(squares, "extrapolate", x=[3, 20]) == approx([9, 400])
    with pytest.raises(RangeError):
        y(squares, "extrapolate", x=0)


def test_beyond_the_table_only_when_asked():
    line = table([(1, 10), (2, 20)], key("linear"))
    assert (y(line, "clamp", x=3), y(line, "extrapolate", x=3)) == (20, 30)
    with pytest.raises(RangeError, match=r"from 1 to 2; got 2\.0000001") as caught:
        y(line, x=[1.5, 2.0000001])
    assert caught.value.rejected.tolist() == [False, True]


@pytest.mark.parametrize("outside", ["refuse", "clamp", "extrapolate"])
def test_exact_keys_and_breaks_never_give_way(outside):
    rows = [(1, 10), (2, 20), (3, 30)]
    for column, x in ((key("exact"), 1.5), (key("exact"), 4), (key("linear", breaks=[1.2]), 1.5)):
        with pytest.raises(RangeError):
            y(table(rows, column), outside, x=x)


def test_an_open_end_holds_on_its_side_only():
    line = table([(1, 10), (2, 20)], key("linear", open_end="upper"))
    assert y(line, x=9) == y(line, "extrapolate", x=9) == 20
    with pytest.raises(RangeError, match="from 1; got 0"):
        y(line, x=0)


@pytest.mark.parametrize("lookup", ["linear", "log", "nearest", "exact"])
def test_a_missing_key_gives_a_missing_value(lookup):
    assert y(table([(1, 10), (2, 20)], key(lookup)), x=[NAN, 2]) == approx([NAN, 20], nan_ok=True)


def test_a_missing_band_key_or_label_gives_a_missing_value():
    assert np.isnan(y(table(BANDS, key("band")), x=NAN))
    words = table([("a", 1)], key("exact", type="text"))
    given = np.array([None, "a", NAN], dtype=object)
    assert y(words, x=given) == approx([NAN, 1, NAN], nan_ok=True)


def test_a_missing_cell_spoils_only_the_points_that_use_it():
    line = table([(1, 10), (2, 20), (3, None)], key("linear"))
    assert y(line, x=[1.5, 2, 2.5]) == approx([15, 20, NAN], nan_ok=True)


def test_a_ragged_grid_covers_what_both_neighbours_cover():
    rows = [(0, 0, 0), (0, 10, 10), (1, 5, 105), (1, 20, 120)]
    ragged = table(rows, key("linear", "a"), key("linear"))
    assert y(ragged, a=[0.5, 0, 1], x=[6, 2, 18]) == approx([56, 2, 118])
    with pytest.raises(RangeError, match="for a 1, covers x from 5 to 20; got 2"):
        y(ragged, a=0.5, x=2)


def test_labels_spelled_alike_are_not_confused():
    sizes = table([("2", 1), ('2"', 2), ('1 1/4"', 3)], key("exact", type="text"))
    assert y(sizes, x=["2", '2"', "1¼ in"]).tolist() == [1, 2, 3]
    with pytest.raises(RangeError):
        y(sizes, x="2.0")


def test_shapes():
    plane = table(
        [(a, x, a + x) for a in (0, 1) for x in (0, 1)], key("linear", "a"), key("linear")
    )
    assert y(plane, a=[[0], [1]], x=[0, 0.5, 1]).tolist() == [[0, 0.5, 1], [1, 1.5, 2]]
    assert y(plane, a=[], x=0).shape == (0,)
    with pytest.raises(ProntuarioError, match="as many"):
        y(plane, a=[0, 1], x=[0, 0.5, 1])


even = st.builds(lambda a, n, step: [a + step * i for i in range(n)], *[st.integers(2, 9)] * 3)
axes = even | st.lists(st.integers(-50, 50), min_size=2, max_size=8, unique=True)
shares = st.integers(0, 1000).map(lambda each: each / 1000)


@given(axes, st.data())
def test_one_key_agrees_with_numpy_whatever_the_order_of_rows(nodes, data):
    rows = [(node, data.draw(st.integers(-999, 999))) for node in nodes]
    xs, ys = zip(*sorted(rows), strict=True)
    between = [xs[0] + share * (xs[-1] - xs[0]) for share in data.draw(st.lists(shares))]
    line = table(rows, key("linear"))
    assert y(line, x=xs).tolist() == list(ys)
    assert y(line, x=between) == approx(np.interp(between, xs, ys), abs=1e-9)


@given(st.tuples(axes, axes, axes), st.tuples(shares, shares, shares))
def test_three_keys_reproduce_a_multilinear_function(nodes, where):
    def f(a, b, c):
        return 3 + a - 2 * b * c + a * b * c

    cube = table([(*at, f(*at)) for at in product(*nodes)], *(key("linear", n) for n in "abc"))
    point = [min(axis) + s * (max(axis) - min(axis)) for axis, s in zip(nodes, where, strict=True)]
    weights = interpolate(cube, dict(zip("abc", point, strict=True)))
    assert weights.numbers("y") == approx(f(*point), abs=1e-6)
    assert sum(weights.used().values()) == approx(1)
    assert min(weights.used().values()) > 0


@pytest.mark.parametrize(
    "id",
    [
        "roughness-correction",
        "antifreeze",
        "external-heat-transfer",
        "air-entrainment",
        "xi-by-bore",
        "water-properties",
    ],
)
def test_a_single_point_gives_what_it_gives_in_an_array(id):
    """On nodes, a hair beside them, between them and beyond the table."""
    table, random = bundled().table(id), np.random.default_rng(3)
    value = table.descriptor.values[0].name

    def outcome(keys):
        try:
            found = interpolate(table, keys)
        except ProntuarioError as error:
            return str(error), 0
        return found.rows(), found.si(value).item()

    for _ in range(300):
        row, keys = random.integers(len(table)), {}
        for key in table.descriptor.keys:
            if key.type == "text":
                keys[key.name] = table.texts(key.name)[row]
            else:
                node = table.si(random.choice(key.fields))[row]
                keys[key.name] = float(
                    node * random.choice([1, 1, 1 + 1e-12, 1 - 1e-8, random.uniform(0.7, 1.3)])
                )
        rows, number = outcome({name: [key] for name, key in keys.items()})
        assert outcome(keys) == (rows, pytest.approx(number, rel=1e-12, nan_ok=True))
