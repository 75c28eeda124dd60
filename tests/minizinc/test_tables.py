"""Tables, automata and array access, on index sets that do not start at 1."""

import random

import pytest

from support.decompositions import compare_with_standard
from support.driver import seeds
from support.minizinc import minizinc, write_configuration


def numbers(draw, count, low, high):
    return [draw.randint(low, high) for _ in range(count)]


def flags(draw, count):
    return str([draw.random() < 0.5 for _ in range(count)]).lower()


def automaton(draw, first=1):
    symbols = f"{first}..{first + 2}"
    transitions = f"array2d(1..4, {symbols}, {numbers(draw, 12, 0, 4)})"
    return f"4, {3 if first == 1 else symbols}, {transitions}, {draw.randint(1, 4)}, {{1, 3, 4}}"


def table(draw):
    rows = f"array2d(0..29, 2..4, {numbers(draw, 90, -1, 3)})"
    return f"constraint table(array1d(2..4, [x[0], x[1], x[{draw.randint(1, 2)}]]), {rows});"


def reified_table(draw):
    return (
        f"constraint b[1] <-> table([x[0], x[1]], array2d(1..6, 1..2, {numbers(draw, 12, 0, 3)}));"
    )


def boolean_table(draw):
    return f"constraint table(b, array2d(1..3, 1..2, {flags(draw, 6)}));"


def regular(draw):
    return f"constraint regular(x, {automaton(draw)});"


def regular_on_a_set(draw):
    return f"constraint regular(x, {automaton(draw, -1)});"


def cost_regular(draw):
    costs = f"array2d(1..4, 1..3, {numbers(draw, 12, -2, 5)})"
    return f"var -3..9: cost; constraint cost_regular(x, {automaton(draw)}, {costs}, cost);"


def regular_nfa(draw):
    targets = ", ".join(str(set(numbers(draw, 2, 1, 3))) for _ in range(9))
    return f"constraint regular_nfa(x, 3, -1..1, array2d(1..3, -1..1, [{targets}]), 2, {{1}});"


def diagram(draw, overlap):
    cuts = numbers(draw, 3, -1, 2)
    labels = ", ".join(f"-1..{cut}, {{{cut + 1 - overlap}, 3}}" for cut in cuts)
    return f"[x[0], x[2]], 3, [1, 2, 2], 6, [1, 1, 2, 2, 3, 3], [{labels}]"


def mdd(draw):
    return f"constraint mdd({diagram(draw, 0)}, [2, 3, 0, 0, 0, 0]);"


def mdd_nondet(draw):
    return f"constraint mdd_nondet({diagram(draw, 1)}, [2, 3, 0, 0, 0, 0]);"


def cost_mdd(draw):
    edges = f"{diagram(draw, 0)}, {numbers(draw, 6, 0, 5)}, [2, 3, 0, 0, 0, 0]"
    return f"var 2..7: cost; constraint cost_mdd({edges}, cost);"


def network_flow(draw):
    arcs = "array2d(0..2, 1..2, [6, 4, 4, 7, 6, 7]), array1d(4..7, [0, 0, 2, -2])"
    weights = f"array1d(0..2, {numbers(draw, 3, -2, 3)})"
    return f"var -9..9: cost; constraint network_flow_cost({arcs}, {weights}, x, cost);"


def knapsack(draw):
    counts = f"array1d(x) ++ {[1] + 99 * [0]}"
    items = f"{numbers(draw, 103, 0, 4)}, {numbers(draw, 103, 0, 4)}, {counts}"
    return f"var 2..9: load; var 0..20: gain; constraint knapsack({items}, load, gain);"


def set_of_items(draw):
    items = f"array2set([x[0], x[1] + {draw.randint(0, 2)}, x[2]])"
    return f"constraint card({items}) = 2 /\\ (b[1] <-> max({items} diff {{3}}) > min({items}));"


def constant_matrix(draw):
    return f"""
        array[0..2, -1..2] of int: cells = array2d(0..2, -1..2, {numbers(draw, 12, -9, 9)});
        array[1..2, 2..3] of bool: marks = array2d(1..2, 2..3, {flags(draw, 4)});
        constraint cells[x[0], x[1]] <= 2 * x[2];
        constraint b[1] <-> cells[x[2], x[2]] > 0;
        constraint b[2] <-> marks[x[1], x[2]];"""


def variable_matrix(draw):
    return f"""
        constraint array2d(0..1, 2..3, [x[2], {draw.randint(0, 3)}, x[0], 1])[x[0], x[1]] >= 1;
        constraint array2d(2..3, -1..0, [b[1], b[2], false, not b[1]])[x[1], x[2]];"""


def three_dimensions(draw):
    cells = f"array3d(0..2, -1..1, 1..3, {numbers(draw, 27, 0, 9)})"
    return f"constraint {cells}[x[0], x[1], x[2]] > 4;"


def domain_equation(draw):
    return f"constraint (2 * x[0] + {draw.randint(1, 3)} * x[1] - x[2] = 3) :: domain;"


DECLARATIONS = 'include "globals.mzn"; array[0..2] of var -1..3: x; array[1..2] of var bool: b;\n'


@pytest.mark.parametrize(
    "write",
    [
        table,
        reified_table,
        boolean_table,
        regular,
        regular_on_a_set,
        cost_regular,
        regular_nfa,
        mdd,
        mdd_nondet,
        cost_mdd,
        network_flow,
        knapsack,
        set_of_items,
        constant_matrix,
        variable_matrix,
        three_dimensions,
        domain_equation,
    ],
)
def test_same_solutions_as_the_standard(write):
    found = [compare_with_standard(DECLARATIONS + write(random.Random(seed))) for seed in seeds(2)]
    assert any(found)


@pytest.mark.parametrize("first", [1, -1])
def test_reified_regular(first, tmp_path):
    """MiniZinc 2.6 has none to compare with, so the model runs the automaton itself."""
    symbols = f"{first}..{first + 2}"
    model = tmp_path / "model.mzn"
    model.write_text(f"""{DECLARATIONS}
        array[int, int] of int: d = array2d(1..3, {symbols}, [2, 0, 1, 3, 3, 1, 0, 2, 3]);
        constraint b[1] <-> regular(x, 3, {3 if first == 1 else symbols}, d, 1, {{1, 3}});
        constraint b[2] <-> d[d[d[1, x[0]], x[1]], x[2]] in {{1, 3}};
        output ["\\(b) \\(x)"];""")
    solver = write_configuration(tmp_path)
    lines = minizinc("--solver", solver, "-a", "--non-unique", model).splitlines()
    verdicts = [line.partition("]")[0] for line in lines if line.startswith("[")]
    assert len(verdicts) == 5**3
    assert set(verdicts) == {"[true, true", "[false, false"}
