"""Nothing is kept without a proof: on six variables, on the widest domains, and out of time."""

from itertools import count, product
from math import isqrt
from types import SimpleNamespace

import pytest

from fzn_adaptive.errors import InputError
from fzn_adaptive.learning.indexicals import budget, learner, relation
from fzn_adaptive.learning.indexicals.assessment import constraint_of, fixpoints, free_variables
from fzn_adaptive.learning.indexicals.budget import Budget, OutOfTime
from fzn_adaptive.learning.indexicals.compiler import Compiler
from fzn_adaptive.learning.indexicals.predicate import argument_name, extract
from fzn_adaptive.learning.indexicals.program import Indexical, Ramp, Sum, boxes_of
from fzn_adaptive.learning.indexicals.relation import relation_of
from support.minizinc import MINIZINC

WIDE = 10**9


@pytest.fixture
def relate(tmp_path, monkeypatch):
    """The relation of a body over x[1], x[2], ..., with short proofs and one round of fits."""
    monkeypatch.setattr(relation, "_PROOF_TICKS", 300_000)
    monkeypatch.setattr(learner, "_MOST_PER_BOUND", 1)

    def run(body, arity, end, limit=20):
        model, domains = tmp_path / "p.mzn", [(-end, end)] * arity
        model.write_text(f"predicate p(array[int] of var int: x) = {body};")
        flatzinc = extract([model], "p", domains, Compiler(MINIZINC)).flatzinc
        return relation_of("p", flatzinc, domains, limit)

    return run


def learned(solutions, time=budget.UNLIMITED):
    return learner.learn(solutions, 0, lambda message: None, 30, time)


def assert_kept(program, points):
    """In Python's integers, which cannot overflow, and by the engine."""

    def value(total, sides):
        heights = (w * (min(max(sides[s], low), high) - low) for w, s, low, high in total.ramps)
        return total.constant + sum(heights)

    boxes = boxes_of(points, points)
    for sides in boxes.tolist():
        for side, offset, numerator, divisor in program.indexicals:
            assert (sides[side] - offset) * value(divisor, sides) >= value(numerator, sides)
    flatzinc = free_variables(program.box) + constraint_of(program)
    assert (fixpoints(flatzinc, boxes) == boxes).all()


@pytest.mark.parametrize("arity", [2, 6])
def test_a_lone_solution_that_no_sample_would_meet_is_kept(relate, arity):
    needle = [-234_567_891 + 7 * i for i in range(arity)]
    lone = f"forall(i in 1..{arity})(x[i] = {needle}[i])"
    program = learned(relate(f"sum(x) <= -{arity * WIDE // 3} \\/ {lone}", arity, WIDE))
    assert program.indexicals
    assert_kept(program, [needle])


def test_the_rim_of_a_disc_on_the_widest_domains_is_kept(relate):
    program = learned(relate(f"x[1] * x[1] + x[2] * x[2] <= {WIDE**2}", 2, WIDE))
    assert len(program.indexicals) == 4
    rim = [(x, isqrt(WIDE**2 - x * x)) for x in range(0, WIDE + 1, WIDE // 50)]
    assert_kept(program, [(a * x, b * y) for x, y in rim for a, b in product((1, -1), repeat=2)])


@pytest.mark.parametrize("limit", [0, 20])
def test_an_indexical_whose_excess_would_wrap_round_gets_no_proof(relate, limit):
    solutions = relate(f"x[1] = -x[2] /\\ x[1] in {{-{WIDE}, 0, {WIDE}}}", 2, WIDE, limit)
    assert solutions.is_listed == bool(limit)
    # It says x[1] >= WIDE. In 64 bits, its excess at the other two solutions is negative.
    wrong = Indexical(0, WIDE, Sum(0), Sum(2**34 - 2**32, (Ramp(1, 2, 0, 1),)))
    assert wrong.excess(boxes_of([[0, 0]], [[0, 0]])) < 0
    assert solutions.examine(wrong).excess is None


@pytest.mark.parametrize("values", [f"{{1, 2, {WIDE}}}", f"1..{WIDE}"])
def test_solutions_beyond_the_solver_s_64_bits_are_not_taken_for_refuted(values):
    x = argument_name(0)
    flatzinc = f"""var {values}: {x} :: output_var; var int: square; var int: cube;
        constraint int_times({x}, {x}, square); constraint int_times(square, {x}, cube);"""
    assert learned(relation_of("p", flatzinc, [(1, WIDE)], 20)).highs == [WIDE]


def test_a_solver_that_decides_nothing_gives_no_indexical(relate, monkeypatch):
    solutions = relate("x[1] * x[1] + x[2] * x[2] <= 2500", 2, 99)
    monkeypatch.setattr(solutions, "examine", lambda i, _: examine(i, Budget(0)))
    examine = relation.Searched.examine.__get__(solutions)
    program = learned(solutions)
    assert (program.lows, program.highs, program.indexicals) == ([-99, -99], [99, 99], ())


def test_wherever_the_time_runs_out_the_result_is_sound_or_refused(relate, monkeypatch):
    points = [p for p in product(range(-9, 10), repeat=2) if p[0] * p[1] >= 20 + p[0]]
    hours, sizes = count(), []
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: 3600 * next(hours)))
    with pytest.raises(OutOfTime, match="too few to learn from; give a larger --budget"):
        learned(relate("x[1] * x[2] >= 20 + x[1]", 2, 9), Budget(3600 * 20))
    for readings in (100, 150, 10_000):
        solutions = relate("x[1] * x[2] >= 20 + x[1]", 2, 9, limit=1000)
        program = learned(solutions, Budget(3600 * readings))
        assert_kept(program, points)
        sizes.append(len(program.indexicals))
    assert sizes[0] <= sizes[-1] > 0


def test_a_predicate_whose_solutions_cannot_be_found_is_refused(relate, monkeypatch):
    monkeypatch.setattr(relation, "_LISTING_TICKS", 100_000)
    with pytest.raises(InputError, match="is too hard: no solution was found"):
        relate("x[1] * x[1] + x[2] * x[2] = 3 * x[3] * x[3] /\\ x[3] > 0", 3, WIDE)
