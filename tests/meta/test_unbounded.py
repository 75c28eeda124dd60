import random

import pytest

from fzn_adaptive import solve
from fzn_adaptive.flatzinc.model import BOOL, INT
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.flatzinc.signatures import SIGNATURES
from fzn_adaptive.search.meta.rays import RaySearch
from support.builtins import BUILTINS
from support.command import UNBOUNDED, parse_answer
from support.minizinc import COMPILERS, driver_of, minizinc, write_configuration
from support.semantics import SEMANTICS

HEAD = "var int: x :: output_var; var int: y; var int: z; var bool: b;"


def text_of(calls, goal="maximize x"):
    return HEAD + "".join(f"constraint {call};" for call in calls) + f"solve {goal};"


@pytest.mark.parametrize("flags", [(), ("-p", "2"), ("--no-learning",), ("--no-simplify",)])
@pytest.mark.parametrize(
    "calls",
    [
        [],
        ["int_lin_eq([7, -11], [x, y], 3)", "int_ne(x, y)"],
        ["int_times(y, z, x)", "int_le(2, y)", "int_le(y, 5)"],
        ["int_mod(x, 7, 3)", "int_div(x, 3, y)", "int_le(0, x)"],
        ["int_max(y, z, x)", "int_le(y, 4)"],
        ["int_le_reif(x, 5, b)", "int_le_imp(y, 0, b)", "int_abs(y, x)"],
    ],
)
def test_a_ray_proves_it(calls, flags):
    result = solve(text_of(calls), flags)
    assert (result.status, len(result.solutions), result.bound) == ("unbounded", 1, None)


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (text_of(["int_lin_le([1, -1], [x, y], 0)", "int_lin_le([1, 1], [x, y], 9)"]), "optimal"),
        (text_of(["int_lin_eq([2, -2], [y, z], 1)"]), "unsatisfiable"),
        (f"var 0..{2**63 - 1}: x; solve maximize x;", "satisfied"),
    ],
)
def test_an_open_domain_or_a_direction_alone_does_not(text, status):
    assert solve(text).status == status


def test_rays_of_each_builtin_hold_beyond_64_bits():
    """Without the checker's net, and by the naive definitions."""
    plain = (n for n in BUILTINS if all(p.kind in (BOOL, INT) for p in SIGNATURES[n]))
    names = [name for name in plain if name.startswith(("int_", "array_int", "array_var_int"))]
    proved = set()
    for name in names:
        rng = random.Random(name)
        for _ in range(12):
            while True:
                at = {"x": rng.randint(-3, 3), "y": rng.randint(-3, 3), "z": rng.randint(-3, 3)}
                at["b"] = rng.randint(0, 1)
                arguments = [random_argument(rng, parameter) for parameter in SIGNATURES[name]]
                if SEMANTICS[name](*evaluated(arguments, at)):
                    break
            call = f"{name}({str(arguments)[1:-1]})".replace("'", "")
            sense = rng.choice([1, -1])
            model = read_text(text_of([call], "maximize x" if sense > 0 else "minimize x"))
            terms = dict(zip("xyzb", range(2, 6), strict=True))
            values = model.lower.copy()
            values[list(terms.values())] = [at[v] for v in terms]
            search, found = RaySearch(model), []
            search._survives_checker = lambda _, direction, found=found: found.append(direction)
            list(search.proves_from(values))
            for direction in found:
                assert sense * direction[terms["x"]] > 0
                for k in (10**30, 10**30 + 1):
                    far = {v: at[v] + k * int(direction[term]) for v, term in terms.items()}
                    assert SEMANTICS[name](*evaluated(arguments, far)), (call, at, direction)
                proved.add(name)
    assert proved == set(names)


def random_argument(rng, parameter):
    def scalar():
        if parameter.kind == BOOL:
            return "b"
        return rng.choice("xyz") if parameter.is_variable else rng.randint(-3, 3)

    return [scalar(), scalar()] if parameter.is_array else scalar()


def evaluated(argument, values):
    if isinstance(argument, list):
        return [evaluated(item, values) for item in argument]
    return values.get(argument, argument)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_through_minizinc(tmp_path, compiler):
    path = tmp_path / "model.mzn"
    path.write_text(
        "var int: x; var int: y; constraint x - y <= 3 /\\ y >= 0; solve maximize x + y;"
    )
    output = minizinc("--solver", write_configuration(tmp_path), path, driver=driver_of(compiler))
    assert parse_answer(output, "", 0).status == UNBOUNDED
