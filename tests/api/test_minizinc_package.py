"""Through the real `minizinc` package, with nothing registered."""

import asyncio
import shlex
from datetime import timedelta

import psutil
import pytest

import fzn_adaptive
import minizinc
from support.bench import is_alive, wait_until
from support.command import PATIENCE, expiring

PAIRS = "var 1..3: x; var 1..3: y; constraint x < y;"
# Solutions come at once, and no proof that one is best for ages.
ENDLESS = f"""array[1..40] of int: w = {[pow(7, 99 + i, 10**12 + 39) for i in range(40)]};
array[1..40] of var 0..1: x; var int: total = sum(i in 1..40)(w[i] * x[i]);
constraint total <= sum(w) div 2; solve maximize total;"""


def instance(text, solver=None):
    model = minizinc.Model()
    model.add_string(text)
    return minizinc.Instance(solver or fzn_adaptive.minizinc_solver(), model)


def test_solve():
    result = instance(PAIRS + "solve maximize x + y;").solve()
    assert (result.status, result["x"], result["y"]) == (minizinc.Status.OPTIMAL_SOLUTION, 2, 3)
    assert result.statistics["objectiveBound"] == 5
    assert isinstance(result.statistics["solveTime"], timedelta)


@pytest.mark.parametrize("processes", [None, 2])
def test_all_solutions(processes):
    result = instance(PAIRS).solve(all_solutions=True, processes=processes)
    assert result.status == minizinc.Status.ALL_SOLUTIONS
    assert sorted((s.x, s.y) for s in result.solution) == [(1, 2), (1, 3), (2, 3)]


def test_intermediate_solutions_until_the_time_limit(tmp_path):
    script = tmp_path / "solver"
    script.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, expiring("solutions > 1")[:3]))} "$@"')
    script.chmod(0o755)
    solver = fzn_adaptive.minizinc_solver()
    solver.executable = str(script)
    result = instance(ENDLESS, solver).solve(
        intermediate_solutions=True, time_limit=timedelta(seconds=PATIENCE), processes=2
    )
    objectives = [solution.objective for solution in result.solution]
    assert result.status == minizinc.Status.SATISFIED
    assert len(objectives) > 1
    assert objectives == sorted(set(objectives))


def test_the_seed_decides_random_choices():
    model = instance(
        "var 1..100000: x; solve :: int_search([x], input_order, indomain_random) satisfy;"
    )
    values = [model.solve(random_seed=seed)["x"] for seed in (1, 2, 1)]
    assert values[0] == values[2] != values[1]


def test_our_own_flags():
    flags = {"no-learning": True, "no-simplify": True, "heuristic": "dom,cos", "consistency": "sac"}
    statistics = instance(PAIRS).solve(**flags).statistics
    assert statistics["callsSac"] > 0
    assert "workCos" in statistics


def test_async_iteration_and_cancellation():
    async def first_solution_then_cancel():
        found = asyncio.Event()

        async def iterate():
            async for result in instance(ENDLESS).solutions(intermediate_solutions=True):
                if result.solution:
                    found.set()

        task = asyncio.create_task(iterate())
        await asyncio.wait_for(found.wait(), PATIENCE)
        children = psutil.Process().children(recursive=True)
        running = [p for p in children if p.name() in ("minizinc", "fzn-adaptive")]
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
        return running

    running = asyncio.run(first_solution_then_cancel())
    assert len(running) == 2
    wait_until(lambda: not any(is_alive(process.pid) for process in running))


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("var 0.0..1.0: f; constraint f * f > 0.5;", {}, "float_times: this is not linear"),
        (PAIRS, {"heuristic": "luck"}, "--heuristic needs names out of"),
    ],
)
def test_errors_arrive_with_our_message(text, flags, cause):
    with pytest.raises(minizinc.MiniZincError, match=cause):
        instance(text).solve(**flags)
