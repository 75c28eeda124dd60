import pytest

from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.cases import Case
from support.driver import check_case, check_constraint, seeds
from support.strengths import at_strength


def sizes(case, count, low, high, variable=0.25):
    return [
        case.int(low - case.number(0, 1), high, 3)
        if case.chance(variable)
        else case.number(low, high)
        for _ in range(count)
    ]


def presences(case, count, optional=0.2):
    return [case.bool() if case.chance(optional) else True for _ in range(count)]


def windows(case, count, horizon, width):
    """Starts that are free enough to have no compulsory part, yet few enough to enumerate."""
    firsts = case.numbers(count, 0, horizon - width)
    return [case.new("int", range(first, first + case.number(2, width))) for first in firsts]


@pytest.mark.parametrize("strength", ["bounds", "domain"])
def test_cumulative(strength):
    def build(case):
        count = case.number(0, 4)
        tasks = case.ints(count, -2, 4), sizes(case, count, 0, 4), sizes(case, count, 0, 3)
        case.post("adaptive_cumulative", *tasks, presences(case, count), case.int(-1, 5, 3))

    check_constraint(build, cases=100, prepare=at_strength(strength))


@pytest.mark.parametrize("strength", ["bounds", "domain"])
def test_crowded_cumulative(strength):
    def build(case):
        tasks = windows(case, 5, 7, 5), sizes(case, 5, 1, 4, 0.1), sizes(case, 5, 1, 2, 0.1)
        case.post("adaptive_cumulative", *tasks, presences(case, 5, 0.1), *sizes(case, 1, 2, 3))

    check_constraint(build, cases=20, prepare=at_strength(strength))


@pytest.mark.parametrize("factor", [50, 10**6, 2**56])
def test_cumulative_over_a_long_horizon(factor):
    def build(case):
        starts = [
            case.new("int", case.random.sample(range(0, 6 * factor, factor), 3)) for _ in "abcd"
        ]
        durations = [case.number(1, 3) * case.random.choice([1, factor, factor]) for _ in starts]
        demands = sizes(case, 4, 1, 2)
        case.post("adaptive_cumulative", starts, durations, demands, presences(case, 4), 2)

    check_constraint(build, cases=25, prepare=at_strength("domain"))


@pytest.mark.parametrize("strength", ["value", "bounds", "domain"])
def test_disjunctive(strength):
    def build(case):
        count = case.number(0, 4)
        tasks = case.ints(count, -3, 5), sizes(case, count, 0, 3), presences(case, count)
        case.post("adaptive_disjunctive", *tasks, case.chance(0.5))

    check_constraint(build, prepare=at_strength(strength))


@pytest.mark.parametrize("strength", ["bounds", "domain"])
def test_crowded_disjunctive(strength):
    def build(case):
        tasks = windows(case, 5, 9, 7), sizes(case, 5, 1, 3, 0.1), presences(case, 5, 0.1)
        case.post("adaptive_disjunctive", *tasks, True)

    check_constraint(build, cases=12, prepare=at_strength(strength))


@pytest.mark.parametrize("strict", [False, True])
def test_disjunctive_with_too_many_tasks_for_order_literals(strict):
    for seed in seeds(3):
        case = Case(seed)
        starts = case.ints(3, -4, 2, 3) + list(range(2, 300, 3))
        durations = sizes(case, 3, 0, 3, 0.5) + [2] * 100
        case.post("adaptive_disjunctive", starts, durations, case.bools(1) + [True] * 102, strict)
        check_case(case, seed=seed, prepare=at_strength("domain"))


@pytest.mark.parametrize("strength", ["bounds", "domain"])
def test_diffn(strength):
    def build(case):
        count = case.number(0, 4)
        places = [case.ints(count, -1, 2, 3 if count < 4 else 2) for _ in "xy"]
        extents = [sizes(case, count, 0, 3, 0.2) for _ in "xy"]
        case.post("adaptive_diffn", *places, *extents, case.chance(0.5))

    check_constraint(build, prepare=at_strength(strength))


@pytest.mark.parametrize("reach", [2**60 - 2, 2**62])
@pytest.mark.parametrize("name", ["cumulative", "disjunctive", "diffn"])
def test_values_near_overflow(name, reach):
    def build(case):
        def far(count=3):
            return [case.far_int(reach, 2) for _ in range(count)]

        def large():
            choices = [1, 2, reach // 2, reach]
            return [far(1)[0] if case.chance(0.2) else case.random.choice(choices) for _ in "abc"]

        if name == "cumulative":
            rest = large(), presences(case, 3), case.new("int", (3, reach, reach + 2))
        elif name == "disjunctive":
            rest = presences(case, 3), case.chance(0.5)
        else:
            case.post("adaptive_diffn", far(), far(), large(), large(), case.chance(0.5))
            return
        case.post(f"adaptive_{name}", far(), large(), *rest)

    check_constraint(build, cases=25, prepare=at_strength("domain"))


def solver_of(starts, constraint):
    """`starts` are the domains of s0, s1 and so on."""
    lines = [f"var {domain}: s{i} :: output_var;" for i, domain in enumerate(starts)]
    return Solver(read_text("\n".join([*lines, constraint, "solve satisfy;"])), Options())


@pytest.mark.parametrize(
    "constraint",
    [
        "adaptive_disjunctive([s0, s1, s2], [3, 3, 3], [true, true, true], true)",
        "adaptive_cumulative([s0, s1, s2, s0, s1], [3, 3, 3, 3, 3], [1, 1, 2, 1, 1], ALL, 2)",
    ],
)
def test_edge_finding_delays_a_task_that_does_not_fit_among_others(constraint):
    text = f"constraint {constraint.replace('ALL', str([True] * 5).lower())} :: domain;"
    solver = solver_of(["0..4", "0..4", "0..20"], text)
    assert solver.engine.root_bounds(int(solver.model.outputs[2].terms[0])) == (6, 20)


def test_short_task_leaps_over_a_long_one():
    text = f"constraint adaptive_cumulative([0, 0, s0], [{10**15}, {10**15}, 1], [1, 1, 1], "
    solver = solver_of([f"0..{10**16}"], text + "[true, true, true], 2);")
    assert solver.engine.root_bounds(int(solver.model.outputs[0].terms[0])) == (10**15, 10**16)
