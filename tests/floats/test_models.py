"""Models with floats as users write them, through both compilers."""

import json

import pytest

from support.minizinc import COMPILERS, driver_of, minizinc, write_configuration

# Each with its optimum.
MODELS = {
    "prices": (
        """array[1..3] of var 0..9: n; constraint 0.1 * n[1] + 0.2 * n[2] + 0.7 * n[3] = 0.3;
        solve maximize n[1] / 3 + 1.5 * n[2];""",
        1 / 3 + 1.5,
    ),
    "a budget that is just met": (
        """var 0..9: n; var 0..3: m; constraint 0.1 * n + 0.7 * m + 10000.1 <= 10000.3;
        solve maximize n;""",
        2,
    ),
    "a margin that was meant": (
        """var 0..9: n; var 0..3: m; constraint 11000.0 * n + 0.7 * m + 0.000001 <= 77000.0;
        solve maximize n;""",
        6,
    ),
    "an optimum at a computed bound": (
        "var 30000..30001: n; solve maximize n * 301 / 3 - 3010100;",
        1 / 3,
    ),
    "shares that add up": (
        """array[1..3] of float: w = [sqrt(2.0), sqrt(3.0), ln(7.0)]; var 10.0..90.0: total;
        array[1..3] of var float: part; constraint sum(part) = total;
        constraint forall(i in 1..3)(part[i] = total * w[i] / sum(w)); solve maximize total;""",
        90,
    ),
    "ratio of wide integers": (
        """var 1..1000000: a; var 1..1000000: b; constraint a / b > 0.999 /\\ b - a = 7;
        solve minimize b;""",
        7001,
    ),
    "mean": (
        """array[1..4] of float: q = [3.5, 4.2, 1.1, 2.7]; array[1..4] of var bool: t;
        constraint sum(i in 1..4)(i * t[i]) >= 7;
        solve maximize sum(i in 1..4)(q[i] * t[i]) / sum(t);""",
        10.4 / 3,
    ),
    "branches and listed values": (
        """var {0.5, 1.25, 4.0}: size; var 1..9: n; constraint n * size >= 8.5;
        solve minimize size + if n > 7 then sqrt(n) elseif n > 3 then n / 2.5 else 0.5 endif;""",
        4.05,
    ),
    "long product": (
        """array[1..3] of float: r = [0.9, 0.955, 0.991]; array[1..10] of var 1..3: k;
        constraint sum(k) <= 13; solve maximize product(i in 1..10)(r[k[i]]);""",
        0.9**7 * 0.955**3,
    ),
    "distance": (
        """var 0..20: x; var 0..20: y; constraint 2 * x + 3 * y >= 31;
        solve minimize sqrt(pow(x - 1.5, 2) + y * y);""",
        61.25**0.5,
    ),
    "wide distances": (
        """var 0..1000: x; var 0..1000: y; constraint sqrt(x * x + y * y) >= 500.0;
        var 0..1000: u = abs(x - 30); var 0..1000: v = abs(y - 40);
        solve minimize max(sqrt(u * u + y * y), sqrt(x * x + v * v)) + x;""",
        (30**2 + 500**2) ** 0.5,
    ),
    "diet": (
        """var float: bread; var float: milk; constraint bread >= 0 /\\ milk >= 0;
        constraint 3 * bread + milk >= 7 /\\ bread + 2.5 * milk >= 6;
        solve minimize 1.1 * bread + 0.9 * milk;""",
        (1.1 * 23 + 0.9 * 22) / 13,
    ),
    "regression": (
        """var float: a; var float: b; array[1..5] of float: y = [-2.1, 0.3, 1.9, 4.4, 5.8];
        solve minimize sum(i in 1..5)(abs(a * i + b - y[i]));""",
        1.0,
    ),
    "integer times continuous": (
        """var 0..12: n; var 0.5..7.25: rate; constraint n * rate >= 41.3;
        solve minimize 2.2 * n + 3.1 * rate;""",
        33.60375,
    ),
    "lots": (
        """array[1..4] of float: demand = [10.5, 20.25, 5.0, 30.0];
        array[1..4] of var 0.0..100.0: made;
        array[1..4] of var float: stock = [sum(s in 1..t)(made[s] - demand[s]) | t in 1..4];
        constraint forall(t in 1..4)(stock[t] >= 0);
        solve minimize sum(t in 1..4)(stock[t] + if made[t] > 0 then 40.0 else 0.0 endif);""",
        110.25,
    ),
    "makespan": (
        """array[1..3] of float: p = [1.25, 2.5, 0.7]; array[1..3] of var 0.1..20.0: s;
        constraint forall(i, j in 1..3 where i < j)(s[i] + p[i] <= s[j] \\/ s[j] + p[j] <= s[i]);
        solve minimize max(i in 1..3)(s[i] + p[i]);""",
        4.55,
    ),
    "schedule": (
        """array[1..3] of float: p = [1.25, 2.5, 0.7]; array[1..3] of var 0.0..20.0: s;
        constraint forall(i, j in 1..3 where i < j)(s[i] + p[i] <= s[j] \\/ s[j] + p[j] <= s[i]);
        solve minimize sum(i in 1..3)(i * (s[i] + p[i]));""",
        3 * 0.7 + 1.95 + 2 * 4.45,
    ),
}


def run(compiler, folder, text, *flags):
    """The solutions, the statistics and the status."""
    path = folder / "model.mzn"
    path.write_text(text)
    words = "--solver", write_configuration(folder), "--json-stream", "--output-mode", "json"
    output = minizinc(*words, "--output-objective", "-s", *flags, path, driver=driver_of(compiler))
    messages = [json.loads(line) for line in output.splitlines() if line.strip()]
    solutions = [each["output"]["json"] for each in messages if each["type"] == "solution"]
    statistics = {k: v for each in messages for k, v in each.get("statistics", {}).items()}
    return solutions, statistics, next((m["status"] for m in messages if "status" in m), None)


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("name", MODELS)
def test_optimum(name, compiler, tmp_path):
    text, optimum = MODELS[name]
    solutions, statistics, status = run(compiler, tmp_path, text, "-a")
    assert status == "OPTIMAL_SOLUTION"
    values = [solution["_objective"] for solution in solutions]
    assert values == sorted(set(values), reverse="minimize" in text)
    assert [values[-1], statistics["objective"]] == pytest.approx([optimum] * 2, rel=1e-6)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_each_value_of_a_float_output_is_listed_once(compiler, tmp_path):
    text = "var 1..4: a; var 1..4: b; var float: r :: add_to_output = a / b; constraint r < 1;"
    solutions, _, status = run(compiler, tmp_path, text, "-a")
    assert sorted(each["r"] for each in solutions) == pytest.approx(
        [1 / 4, 1 / 3, 1 / 2, 2 / 3, 3 / 4]
    )
    assert status == "ALL_SOLUTIONS"


def test_rounding(tmp_path):
    text = """var -7..7: n; constraint abs(n) = 3; var int: up :: add_to_output = ceil(n * 0.7);
        var int: down :: add_to_output = floor(n / 3);
        var int: near :: add_to_output = round(n / 2);"""
    solutions, _, status = run("newest", tmp_path, text, "-a")
    assert sorted((s["up"], s["down"], s["near"]) for s in solutions) == [(-2, -1, -2), (3, 1, 2)]
    assert status == "ALL_SOLUTIONS"


@pytest.mark.parametrize("compiler", COMPILERS)
def test_an_unbounded_linear_program_is_called_that(compiler, tmp_path):
    text = "var float: a; var float: b; constraint a - 2 * b <= 3.5; solve maximize a + b;"
    assert run(compiler, tmp_path, text)[2] == "UNBOUNDED"
