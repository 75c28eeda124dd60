"""Set variables with wide universes and few elements, which are kept as lists."""

import pytest

from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.model import LISTED
from fzn_adaptive.flatzinc.output import python_values
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.flatzinc.signatures import SIGNATURES
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.builtins import post_builtin
from support.cases import Case, spell
from support.driver import check_constraint, seeds

OWN = {
    "adaptive_elements": lambda c: (c.ints(2, -1, 3, 3), c.bools(2), c.set()),
    "adaptive_set_extreme": lambda c: (c.set(), c.chance(0.5), c.number(), c.int(-2, 4)),
}
ON_SETS = [name for name in SIGNATURES if "set_" in name and name not in OWN]
WIDE = "-5000000..5000000"


def post(case, predicate):
    if predicate in OWN:
        case.post(predicate, *OWN[predicate](case))
    else:
        post_builtin(case, predicate)


def solutions(text):
    model = read_text(text)
    solver = Solver(model, Options())
    found = [step.values.copy() for step in solver.steps() if step]
    assert solver.complete
    assert all(check(model, values) is None for values in found)
    return model, [python_values(model, values) for values in found]


@pytest.mark.parametrize("predicate", OWN)
def test_on_sets_with_booleans(predicate):
    check_constraint(lambda case: post(case, predicate))


@pytest.mark.parametrize("predicate", [*ON_SETS, *OWN])
def test_a_listed_set_has_the_same_solutions(predicate):
    for seed in seeds(15):
        case = Case(seed)
        post(case, predicate)
        text = case.flatzinc(solve="")
        widened = [v for v in case.variables if v.kind == "set" and case.chance(0.7)]
        for variable in widened:
            own = spell(frozenset(variable.values))
            text = text.replace(f"of {own}: {variable.name} ", f"of {WIDE}: {variable.name} ")
            text += f"constraint set_subset({variable.name}, {own});\n"
        model, found = solutions(text + "solve satisfy;")
        assert sum(model.flags & LISTED != 0) == len(widened)
        expected = case.solutions()
        rows = [[row[variable.name] for variable in case.variables] for row in found]
        rows = [tuple(frozenset(v) if isinstance(v, set) else v for v in row) for row in rows]
        assert len(rows) == len(expected), text
        assert set(rows) == set(expected), text


@pytest.mark.parametrize("universe", [WIDE, "int"])
def test_a_list_cannot_hide_a_large_constant(universe):
    model = f"""var set of {universe}: s :: output_var; var 0..3: n; constraint set_card(s, n);
        constraint set_subset(7..LAST, s); constraint set_subset(s, 6..9999); solve satisfy;"""
    assert solutions(model.replace("LAST", "9"))[1] == [{"s": {7, 8, 9}}]
    assert solutions(model.replace("LAST", "9000"))[1] == []


def test_a_set_of_any_integers_can_be_empty():
    text = "var set of int: s :: output_var; constraint set_subset(s, {-4}); solve satisfy;"
    assert sorted(len(row["s"]) for row in solutions(text)[1]) == [0, 1]


def test_sizes_are_bounded_through_other_constraints():
    sets = "".join(f"var set of {WIDE}: {name};" for name in "abcd")
    model = read_text(f"""{sets} var 0..9999999: m; var 0..9999999: n;
        constraint set_diff(c, a, d); constraint set_union(a, b, c);
        constraint set_card(a, m); constraint set_card(b, n);
        constraint int_lin_le([1, 2], [m, n], 4); solve satisfy;""")
    assert model.upper[model.members[model.flags & LISTED != 0]].tolist() == [4, 2, 6, 6]


def test_a_wide_set_of_many_elements_is_refused():
    with pytest.raises(InputError, match=r"'s' needs .* or a cardinality of at most 1024"):
        read_text(f"var set of {WIDE}: s; constraint set_card(s, 1025); solve satisfy;")


def test_a_searched_set_keeps_its_booleans():
    text = "var set of 1..9000: s; constraint set_card(s, 2); solve ANNOTATION satisfy;"
    search = ":: set_search([s], input_order, indomain_max, complete)"
    assert (read_text(text.replace("ANNOTATION", "")).flags & LISTED).any()
    assert not (read_text(text.replace("ANNOTATION", search)).flags & LISTED).any()
