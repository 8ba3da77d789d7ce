"""A formula keeps its meaning when it is typeset, and is never run."""

import pytest
from pytest import approx

from prontuario.engine.catalogue.language import Language
from prontuario.reports.model.formulas import as_text, parse_formula
from prontuario.schemas import ProntuarioError

VALUES = {"a": 2.0, "b": 3.0, "c": 5.0}


@pytest.mark.parametrize(
    "notation",
    ["a / (b * c)", "a - (b - c)", "(a + b)**(-1.5)", "(a / b)**c", "a**(1 / b)", "a / (b / c)"],
)
def test_the_printed_formula_has_the_value_of_its_notation(notation):
    printed = as_text(parse_formula(notation, Language()))
    python = printed.replace("·", "*").replace("−", "-").replace("^", "**")
    assert eval(python, {}, VALUES) == approx(eval(notation, {}, VALUES))


@pytest.mark.parametrize("notation", ["a +", "[a for a in b]"])
def test_what_is_no_formula_is_refused(notation):
    with pytest.raises(ProntuarioError):
        parse_formula(notation, Language())
