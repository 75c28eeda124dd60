"""The paper's example, the propagators in mznlib/learned, and a file of each format."""

import shutil
import subprocess
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.learning.indexicals import learner
from fzn_adaptive.learning.indexicals.assessment import constraint_of, fixpoints, free_variables
from fzn_adaptive.learning.indexicals.compiler import Compiler
from fzn_adaptive.learning.indexicals.predicate import extract
from fzn_adaptive.learning.indexicals.program import boxes_of, sizes_of
from fzn_adaptive.learning.indexicals.relation import relation_of
from support.minizinc import MINIZINC, ROOT, write_configuration

POLYGON = [
    (x, y)
    for x, y in product(range(50), repeat=2)
    if 3 < x - y < 30 and 3 * x - y > 50 and 5 * y - x < 120 and x < 45 and y > 5
]


def papers_fixpoints(boxes):
    x_low, x_high, y_low, y_high = (boxes * [1, -1, 1, -1]).T
    for _ in range(50):
        x_low = np.maximum(x_low, 6 * y_low // 20 + 18)
        x_high = np.minimum(x_high, -10 // (1 + y_high.clip(0)) + 45)
        y_low = np.maximum(y_low, 10 // (x_high.clip(0) + 1) + 6)
        y_high = np.minimum(y_high, -590 // (x_high.clip(0) + 1) + 47)
    return np.column_stack([x_low, -x_high, y_low, -y_high])


def test_the_papers_example_prunes_as_bounds_consistency_does():
    domains = [(0, 49), (0, 49)]
    model = ROOT / "benchmarks" / "learned" / "polygon.mzn"
    predicate = extract([model], "polygon", domains, Compiler(MINIZINC))
    relation = relation_of("polygon", predicate.flatzinc, domains)
    program = learner.learn(relation, 0, lambda message: None, learner.BOXES)

    boxes = boxes_of(*np.sort(np.random.default_rng(7).integers(0, 50, (2, 1000, 2)), axis=0))
    solutions = boxes_of(POLYGON, POLYGON)
    hulls = np.array(
        [solutions[(solutions >= b).all(axis=1)].min(axis=0, initial=99) for b in boxes]
    )
    ours = fixpoints(free_variables(relation.domains) + constraint_of(program), boxes)
    # Also without the empty boxes, which count for much.
    for chosen in (slice(None), sizes_of(hulls) > 0):
        possible, learned, printed = (
            (sizes_of(boxes) - sizes_of(left))[chosen].sum()
            for left in (hulls, ours, papers_fixpoints(boxes))
        )
        assert possible >= learned >= max(0.95 * possible, printed)


def test_the_shipped_example_has_the_papers_solutions(solve):
    model = 'include "learned/polygon.mzn"; var 0..49: v0; var 0..49: v1;'
    assert solve(model + "constraint polygon_learned(v0, v1);") == (set(POLYGON), True)
    assert len(POLYGON) == 473


def least_distance(dq, dr):
    return np.ceil(np.sqrt(dq * dq + dq * dr + dr * dr)).astype(np.int64)


@pytest.mark.parametrize(
    ("name", "values", "results"),
    [
        ("parallel", (1, 1000), lambda a, b: [a * b // (a + b)]),
        ("hex_within", (-200, 200), lambda q, r: [least_distance(q, r), np.full_like(q, 350)]),
    ],
)
def test_a_shipped_program_keeps_the_solutions(name, values, results):
    """Evaluated here, from the stored numbers, on the least and the greatest third argument."""
    call = f'include "learned/{name}.mzn"; array[1..3] of var int: x;'
    call += f"constraint {name}_learned(x[1], x[2], x[3]);"
    model = read_text(Compiler(MINIZINC).compile([call], {}).flatzinc)
    group = model.groups["adaptive_indexicals"]
    lows, highs, program = (
        model.lower[model.pool[first : first + length]].tolist()
        for first, length in group.args[0, 2:]
    )
    first, second = np.mgrid[values[0] : values[1] + 1, values[0] : values[1] + 1].reshape(2, -1)
    for third in results(first, second):
        xs = [first, second, third]
        assert all(
            low <= x.min() <= x.max() <= high for x, low, high in zip(xs, lows, highs, strict=True)
        )
        assert all(kept.all() for kept in inequalities(program, xs))


def inequalities(program, xs):
    sides = {sign * i: sign * x for i, x in enumerate(xs, 1) for sign in (1, -1)}
    numbers = iter(program)

    def total():
        value = next(numbers)
        for _ in range(next(numbers)):
            weight, side, low, high = (next(numbers) for _ in range(4))
            value = value + weight * (sides[side].clip(low, high) - low)
        return value

    for target in numbers:
        offset, numerator = next(numbers), total()
        yield (sides[target] - offset) * total() >= numerator


@pytest.mark.parametrize("sample", ["format_1.mzn", "format_2.mzn"])
def test_a_file_of_each_format_works(solve, sample):
    model = f'include "{sample}";'
    model += "int: least = {}; var 0..20: v0; var 0..20: v1; var 0..20: v2;"
    model += "constraint plot_learned([v0, v1], v2);"
    for least in (30, 10):
        triples = product(range(21), repeat=3)
        expected = {(x, y, z) for x, y, z in triples if least + z * z <= x * y <= 12 * z}
        assert solve(model.format(least), "-I", Path(__file__).parent) == (expected, least == 30)


def messages(folder, model):
    """What MiniZinc says while it compiles the model."""
    (folder / "use.mzn").write_text(model)
    command = [MINIZINC, "--solver", write_configuration(folder), "-c", folder / "use.mzn"]
    return subprocess.run(command, capture_output=True, text=True, timeout=120).stderr


def test_only_format_1_is_warned_of_and_a_later_one_is_refused(tmp_path):
    use = "int: least = 30; var 0..20: x; constraint plot_learned([x, 6], 5);"
    first, second = (Path(__file__).with_name(f"format_{n}.mzn").read_text() for n in (1, 2))
    for rest in ("", "constraint false;"):
        assert messages(tmp_path, rest + first + use).count("fzn-adaptive learn MODEL") == 1
    assert messages(tmp_path, second + use) == ""
    third = second.replace("adaptive_learned(2,", "adaptive_learned(3,")
    assert "has format 3: upgrade fzn-adaptive" in messages(tmp_path, third + use)


def test_what_is_learned_from_a_file_of_format_1_does_not_need_it(learn, solve, tmp_path):
    Path("learned").mkdir()
    shutil.copy(Path(__file__).with_name("format_1.mzn"), "learned/plot.mzn")
    model = "predicate p(var 0..20: x, var 0..20: z) = plot_learned([x, x], z);"
    assert learn(f'include "learned/plot.mzn"; int: least = 30; {model}')[0] == 0
    use = 'include "learned/p.mzn"; int: least = 30; var 0..20: v0; var 0..20: v1;'
    use += "constraint p_learned(v0, v1);"
    expected = {(x, z) for x, z in product(range(21), repeat=2) if 30 + z * z <= x * x <= 12 * z}
    assert solve(use) == (expected, True)
    assert messages(tmp_path, use) == ""
