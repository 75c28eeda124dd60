"""The solver behind MiniZinc's driver, and behind its Python package."""

import json
import shutil
import signal
import subprocess
from datetime import timedelta

import pytest

import minizinc as package
from support.command import PATIENCE, subset_sum
from support.minizinc import MINIZINC, ROOT, minizinc, write_configuration

KNAPSACK = """
    array[1..4] of var 0..1: take;
    constraint 3 * take[1] + 4 * take[2] + 5 * take[3] + 2 * take[4] <= 7;
    solve maximize 4 * take[1] + 5 * take[2] + 8 * take[3] + 3 * take[4];"""


@pytest.fixture
def solver(tmp_path):
    return write_configuration(tmp_path)


def write(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def test_statistics_parse_in_the_json_stream(solver, tmp_path):
    output = minizinc("--solver", solver, "-s", "--json-stream", write(tmp_path, "m.mzn", KNAPSACK))
    messages = [json.loads(line) for line in output.splitlines()]
    statistics = {}
    for message in messages:
        statistics |= message.get("statistics", {})
    assert (statistics["objective"], statistics["objectiveBound"]) == (11, 11)
    assert isinstance(statistics["solveTime"], float)
    assert [m["status"] for m in messages if m["type"] == "status"] == ["OPTIMAL_SOLUTION"]


def test_every_flag_gets_through(solver, tmp_path):
    model = write(tmp_path, "m.mzn", "array[0..1, 3..3] of var 1..2: x; var set of 1..1: s;")
    flags = "-a -n 5 -f -r 3 -t 60000 --verbose-solving --no-learning --no-simplify"
    assert minizinc("--solver", solver, *flags.split(), model).count("----------") == 5


def test_ctrl_c_on_the_driver_prints_the_best_solution(solver, tmp_path):
    model = write(tmp_path, "m.fzn", subset_sum(50))
    command = [MINIZINC, "--solver", solver, "--verbose-solving", model]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as driver:
        assert any("solution by" in line for line in iter(driver.stderr.readline, ""))
        driver.send_signal(signal.SIGINT)
        output, _ = driver.communicate(timeout=PATIENCE)
    assert output.startswith("miss = ")
    assert output.count("----------") == 1


@pytest.mark.parametrize("model", sorted(ROOT.glob("examples/*.mzn")), ids=lambda path: path.name)
def test_the_examples_are_solved_with_the_checkouts_configuration(model):
    assert minizinc("--solver", ROOT / "solver.msc", model).endswith("----------\n==========\n")


@pytest.fixture
def instance(solver, monkeypatch):
    monkeypatch.setenv("MZN_SOLVER_PATH", str(solver.parent))
    driver = package.Driver(ROOT / shutil.which(MINIZINC))
    return package.Instance(package.Solver.lookup("adaptive", driver), driver=driver)


def test_the_python_package_optimises(instance):
    instance.add_string(KNAPSACK)
    result = instance.solve(time_limit=timedelta(seconds=60), random_seed=1, free_search=True)
    assert (result.status, result["take"]) == (package.Status.OPTIMAL_SOLUTION, [0, 0, 1, 1])
    assert result.statistics["objectiveBound"] == 11
    assert isinstance(result.statistics["solveTime"], timedelta)


def test_the_python_package_enumerates(instance):
    instance.add_string("var 1..5: x; constraint x mod 2 = 1;")
    result = instance.solve(all_solutions=True, **{"no-learning": True})
    assert result.status == package.Status.ALL_SOLUTIONS
    assert sorted(solution.x for solution in result.solution) == [1, 3, 5]
