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
