"""Models at the ends of what presolve stores, or spends time on."""

import pytest

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.flatzinc.reader import read_text
from support.cases import Case
from support.presolve import check_presolved


def test_two_values_make_a_boolean_when_no_more_holes_are_stored():
    lines = [f"set of int: odd = {set(range(1, 6000, 2))};", "var {1, 3, 5}: y; var 0..9: z;"]
    lines += [f"var 0..6000: x{i};" for i in range(3000)]
    lines += [f"constraint set_in(x{i}, odd);" for i in range(3000)]
    lines += ["constraint int_le(y, z); constraint int_le(z, 4); solve satisfy;"]
    compiled = Compiled(read_text("\n".join(lines)))
    assert not compiled.problem.has_ended
    assert compiled.reductions["two-valued integers made Boolean"] == 1


def test_taken_values_cost_an_item_nothing_outside_its_bounds():
    def ticks(count):
        lines = [f"var {-2 * i - 9}..{-2 * i}: x{i};" for i in range(count)]
        items = ", ".join(f"x{i}, {2 * i + 1}" for i in range(count))
        lines += [f"constraint adaptive_all_different([{items}], {{}});", "solve satisfy;"]
        return Compiled(read_text("\n".join(lines))).size.ticks

    assert ticks(2000) < 12 * ticks(200)


@pytest.mark.parametrize("predicate", ["int_lin_le", "int_lin_eq", "int_lin_ne"])
@pytest.mark.parametrize("values", [(0, 64), (-1, 0, 1)], ids=["scaled", "merged"])
def test_views_may_take_a_weight_past_64_bits(predicate, values):
    case = Case(0)
    x, y, z = case.new("int", values), case.new("int", values), case.new("int", range(-2, 3))
    case.post("int_eq", x, y)
    case.post(predicate, [2**62 + 1, 2**62, 3], [x, y, z], 3)
    check_presolved(case)


@pytest.mark.parametrize(
    "link",
    ["int_lin_eq([1, -1], [x{i}, x{before}], 1)", "int_lin_le([1, -1], [x0, x{i}], -{rising})"],
    ids=["merged from the end", "one variable narrowed by all"],
)
def test_waking_takes_no_quadratic_time(link):
    def ticks(count):
        lines = [f"var 0..{2 * count}: x{i} :: output_var;" for i in range(count)]
        for i in range(count - 1, 0, -1):
            lines.append(f"constraint {link.format(i=i, before=i - 1, rising=count - i)};")
        return Compiled(read_text("\n".join([*lines, "solve satisfy;"]))).size.ticks

    assert ticks(3000) < 15 * ticks(300)
