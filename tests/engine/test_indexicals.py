import pytest

from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.cases import Case
from support.driver import check_case, check_constraint, seeds


def random_ramps(case, arity, sign, scale):
    ramps = []
    for _ in range(case.number(0, 3)):
        low = case.number(-7, 3)
        side = case.random.choice([-1, 1]) * case.number(1, arity)
        ramps.append([sign * case.number(0, 3) * scale, side, low, low + case.number(0, 9)])
    return ramps


def spelt(constant, ramps):
    return [constant, len(ramps), *(number for ramp in ramps for number in ramp)]


def random_indexical(case, lows, highs, scale):
    i, sign = case.number(0, len(lows) - 1), case.random.choice([-1, 1])
    low, high = sorted((sign * lows[i], sign * highs[i]))
    trend = case.number(-1, 1)
    slopes = random_ramps(case, len(lows), trend, scale) if trend else []
    fall = sum(-weight * (end - start) for weight, _, start, end in slopes if weight < 0)
    offset = {-1: low - case.number(0, 1), 0: case.number(-7, -2), 1: high + case.number(0, 1)}
    constant = (case.number(-70, -5) if trend > 0 else case.number(-9, 9)) * scale
    numerator = spelt(constant + case.number(-1, 1), random_ramps(case, len(lows), 1, scale))
    divisor = spelt(fall + case.number(1, 3) * scale, slopes)
    return [sign * (i + 1), offset[trend], *numerator, *divisor]


def random_arguments(case, scale=1):
    xs = [
        case.int(-6, 6, 7) if case.chance(0.9) else case.far_int() for _ in range(case.number(1, 3))
    ]
    lows, highs = case.numbers(len(xs), -7, -3), case.numbers(len(xs), 3, 7)
    rules = [random_indexical(case, lows, highs, scale) for _ in range(case.number(1, 3))]
    return [1, xs, lows, highs, [number for rule in rules for number in rule]]


@pytest.mark.parametrize("scale", [1, 2**52])
def test_indexicals(scale):
    check_constraint(
        lambda case: case.post("adaptive_indexicals", *random_arguments(case, scale)), cases=150
    )


def solver_for(program, version=1, lows=(0, 0), highs=(9, 9)):
    call = f"adaptive_indexicals({version}, [x, y], {[*lows]}, {[*highs]}, {program})"
    text = f"var int: x :: output_var; var int: y :: output_var;\nconstraint {call};solve satisfy;"
    return Solver(read_text(text, "m"), Options())


def test_unbounded_variables_get_the_bounds_of_the_program():
    solver = solver_for([1, 0, 12, 0, 10, 1, -1, -2, -9, 0])  # x >= 12 / (1 + max(y))
    found = []
    for solution in filter(None, solver.steps()):
        assert check(solver.model, solution.values) is None
        found.append(tuple(solution.values[2:4]))
    assert solver.complete
    assert sorted(found) == [(x, y) for x in range(10) for y in range(10) if x * (1 + y) >= 12]


@pytest.mark.parametrize(("weight", "wakes"), [(-1, True), (1, False)])
def test_an_indexical_wakes_only_on_the_bounds_that_it_reads(weight, wakes):
    solver = solver_for([1, 0, 0, 1, 1, 2, 0, 9, 1, 0])  # x >= min(y)
    engine, y = solver.engine, solver.model.outputs[1].terms
    before = engine.statistics.propagations
    engine.limit_sum(y, [weight], weight * 4)
    assert (engine.statistics.propagations > before) == wakes
    assert engine.root_bounds(solver.model.outputs[0].terms[0]) == (4 * wakes, 9)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"program": [], "version": 2}, "format 1 only"),
        ({"program": [], "lows": (0, 10)}, "variable of the program has an empty range"),
        ({"program": [], "highs": (9, 2**61)}, "exceeds 2\\^60"),
        ({"program": [1, 0, 0, 0, 1]}, "ends in the middle"),
        ({"program": [1, 0, 99, 0, 1, 0, 1]}, "ends in the middle"),
        ({"program": [0, 0, 0, 0, 1, 0]}, "names a variable"),
        ({"program": [1, 0, 0, 1, 1, -3, 0, 9, 1, 0]}, "names a variable"),
        ({"program": [1, 0, 0, -1, 1, 0]}, "as many terms"),
        ({"program": [1, 0, 0, 2**40, 1, 0]}, "as many terms"),
        ({"program": [1, 0, 0, 1, 1, 2, 5, 4, 1, 0]}, "term in the program has an empty range"),
        ({"program": [1, -(2**63), 0, 0, 1, 0]}, "exceeds 2\\^60"),
        ({"program": [1, 0, 0, 1, 2**58, 2, 0, 9, 1, 0]}, "exceeds 2\\^60"),
        ({"program": [1, 0, 0, 1, -1, 2, 0, 9, 1, 0]}, "not monotone: its numerator"),
        ({"program": [1, 1, 5, 0, 10, 1, -1, 2, 0, 9]}, "not monotone: a weight of its divisor"),
        ({"program": [1, 8, -5, 0, 1, 1, 1, 2, 0, 9]}, "not monotone: a weight of its divisor"),
        ({"program": [1, 0, 0, 0, 0, 0]}, "not always positive"),
        ({"program": [1, 0, 5, 0, 9, 1, -1, 2, 0, 9]}, "not always positive"),
    ],
)
def test_a_malformed_program_is_refused(arguments, cause):
    with pytest.raises(InputError, match=f"^m:2: adaptive_indexicals: .*{cause}"):
        solver_for(**arguments)


def test_a_damaged_program_is_refused_or_solved_exactly():
    awkward = [0, 1, -1, 2, -3, 9, 2**31, 2**57, 2**60, -(2**60), 2**60 + 1, 2**63 - 1, -(2**63)]
    refused = []
    for seed in seeds(400):
        case = Case(seed)
        arguments = random_arguments(case)
        numbers = case.random.choice([*arguments[2:], *[arguments[4]] * 5])
        place = case.random.randrange(len(numbers))
        if numbers is arguments[4] and case.chance(0.15):
            del numbers[place]
        else:
            numbers[place] = case.random.choice(awkward)
        case.post("adaptive_indexicals", *arguments)
        try:
            Solver(read_text(case.flatzinc()), Options())
        except InputError:
            refused.append(True)
        else:
            refused.append(False)
            check_case(case, seed=seed)
    assert set(refused) == {False, True}
