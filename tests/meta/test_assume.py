import random
from itertools import product

import pytest

from fzn_adaptive import solve
from support.minizinc import driver_of, minizinc, write_configuration

NAMES = ["a", "'b c'", "X_INTRODUCED_2_", "X_INTRODUCED_99999999_", "e", "f"]


@pytest.mark.parametrize("flags", [(), ("-p", "2"), ("--no-learning",), ("--no-simplify",)])
def test_cores_are_minimal(flags):
    sizes = set()
    for seed in range(40):
        rng = random.Random(seed)
        rows = {n: ([rng.randint(-3, 3) for _ in range(3)], rng.randint(-3, 4)) for n in NAMES}
        lines = [f"var 0..3: x{i} :: output_var;" for i in range(3)]
        lines += [f"var bool: {name};" for name in NAMES]
        lines += [
            f"constraint int_lin_le_{rng.choice(['imp', 'reif'])}({w}, [x0, x1, x2], {b}, {name});"
            for name, (w, b) in rows.items()
        ]
        lines += [f"constraint fzn_assume([{', '.join(part)}]);" for part in (NAMES[:4], NAMES[3:])]
        goal = rng.choice(["satisfy", "maximize x0"])
        result = solve("\n".join([*lines, f"solve {goal};"]), ["-a", *flags])

        def solutions(names, rows=rows):
            return [
                x
                for x in product(range(4), repeat=3)
                if all(sum(map(int.__mul__, rows[n][0], x)) <= rows[n][1] for n in names)
            ]

        if expected := solutions(NAMES):
            found = sorted(tuple(solution.values()) for solution in result.solutions)
            assert found == expected if goal == "satisfy" else found[-1][0] == expected[-1][0]
            assert result.core is None
            continue
        assert result.status == "unsatisfiable"
        assert not solutions(result.core)
        assert all(solutions(set(result.core) - {name}) for name in result.core)
        sizes.add(len(result.core))
    assert sizes >= {1, 2, 3}


@pytest.mark.parametrize(
    ("items", "core"),
    [
        ("constraint int_lt(x, 1); constraint fzn_assume([b]);", []),
        ("constraint fzn_assume([b, true, false]);", ["false"]),
        ("constraint bool_eq(b, false); constraint fzn_assume([true, b, b]);", ["b"]),
        ("constraint int_lt(x, 1);", None),
    ],
)
def test_corner_cores(items, core):
    result = solve(f"var 1..3: x; var bool: b; {items} solve satisfy;")
    assert (result.status, result.core) == ("unsatisfiable", core)


def test_minizinc_shows_the_core_in_the_models_words(tmp_path):
    path = tmp_path / "model.mzn"
    path.write_text(
        'include "experimental/assume.mzn"; var 1..10: x; var 1..10: y;'
        "constraint assume([x + y < 5, y != 2, x > 8]); solve satisfy;"
    )
    output = minizinc("--solver", write_configuration(tmp_path), path, driver=driver_of("newest"))
    assert output.replace(" ", "") == "%%%mzn-core:[x+y<5,x>8]\n=====UNSATISFIABLE=====\n"
