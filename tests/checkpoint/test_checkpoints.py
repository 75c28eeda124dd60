import json
import os
import random
import shutil
import sys
import time
from pathlib import Path

import pytest

import fzn_adaptive
from fzn_adaptive import InputError
from fzn_adaptive.checkpoint import keeper
from fzn_adaptive.checkpoint.fingerprint import fingerprint
from fzn_adaptive.checkpoint.format import Lessons, read_checkpoint
from fzn_adaptive.flatzinc.reader import read_text
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.command import COMPLETE, PATIENCE, expiring, finish, pigeons, start, subset_sum
from support.minizinc import ROOT, minizinc, write_configuration

SAMPLE = Path(__file__).parents[1] / "support/checkpoint_version_1.json"
CLIMB = """
var 0..9: x :: output_var; var 0..9: y :: output_var; var 0..99: z :: output_var;
var set of 1..3: s :: output_var;
constraint set_card(s, 2);
constraint set_in(x, {0, 1, 2, 4, 5, 7});
constraint int_lin_le([2, 3], [x, y], 20);
constraint int_lin_eq([3, 4, -1], [x, y, z], 0);
solve :: int_search([x, y], input_order, indomain_min, complete) maximize z;
"""
FLOATS = """
var 0..9: n :: output_var; var 0.0..9.0: f; var 0.0..50.0: g :: output_var;
constraint int2float(n, f);
constraint float_lin_le([1.0, -1.5], [g, f], 0.25);
constraint float_lin_le([1.0, 2.0], [g, f], 21.0);
solve :: int_search([n], input_order, indomain_min, complete) maximize g;
"""
GOALS = """
var 0..4: a :: output_var; var 0..4: b :: output_var; var 0..4: c :: output_var;
constraint int_lin_le([1, 1, 1], [a, b, c], 9);
solve :: int_search([a, b, c], input_order, indomain_min, complete)
    :: goal_hierarchy([int_max_goal(a), int_max_goal(b), int_max_goal(c)]) satisfy;
"""
# Presolve may break its symmetry, and so drop what a run without presolve has found.
SYMMETRIC = pigeons(5, 9) + (
    "var 0..9: top :: output_var; constraint array_int_maximum(top, ps);"
    "solve :: int_search(ps, input_order, indomain_max, complete) minimize top;"
)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "run.json"


@pytest.fixture
def solve(file):
    return lambda text, *flags: fzn_adaptive.solve(text, [*flags, "--checkpoint", str(file)])


def rewrite(file, **changes):
    file.write_text(read_checkpoint(str(file))._replace(**changes).text())


def interrupted(text, file, count, *flags):
    """The solutions up to where the caller leaves the search."""
    found = []
    for solution in fzn_adaptive.solutions(text, [*flags, "--checkpoint", str(file)]):
        found.append(dict(solution))
        if len(found) == count:
            break
    return found


@pytest.mark.parametrize("text", [CLIMB, FLOATS, GOALS, SYMMETRIC], ids=range(4))
@pytest.mark.parametrize(
    "flags", [(), ("-f",), ("-f", "-p", "3"), ("--no-learning",), ("--consistency", "sac")]
)
def test_it_resumes_after_any_solution_under_any_flags(text, flags, file, solve):
    whole = fzn_adaptive.solve(text, ["-a", "--no-simplify"])
    assert len(whole.solutions) > 2
    for count in {1, 2, len(whole.solutions) - 1, len(whole.solutions)}:
        file.unlink(missing_ok=True)
        last = interrupted(text, file, count, "-a", "--no-simplify")[-1]
        result = solve(text, "-a", *flags)
        assert result.solutions[0] == last
        assert last not in result.solutions[1:]
        assert (result.status, result.objective) == ("optimal", pytest.approx(whole.objective))
        assert text != GOALS or result.solutions[-1] == {"a": 4, "b": 4, "c": 1}


def test_the_arms_get_the_stored_solution(file):
    interrupted(CLIMB, file, 3)
    model = read_text(CLIMB)
    kept, solver = keeper.Keeper(str(file), model, Options()), Solver(model, Options())
    kept.resume(solver)
    steps = solver.steps()
    stored = next(steps)
    assert next(steps) is None
    assert solver.session.cost == -stored.objective


def test_local_search_alone_prints_nothing_worse(file):
    stored = interrupted(CLIMB, file, 5)[-1]
    first, second = interrupted(CLIMB, file, 2, "--heuristic", "local")
    assert first == stored
    assert second["z"] > first["z"]


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (SYMMETRIC, "optimal"),
        (pigeons(6, 5) + "solve satisfy;", "unsatisfiable"),
        (pigeons(6, 6) + "solve satisfy;", "satisfied"),
    ],
    ids=range(3),
)
def test_a_finished_solve_is_not_searched_again(text, status, solve):
    first, second = solve(text, "--no-simplify"), solve(text, "--no-simplify")
    assert (first.status, second.status, second.solutions) == (status, status, first.solutions)
    assert first.statistics["nodes"] > second.statistics["nodes"] == 0


def test_nothing_that_rests_on_the_64_bit_limit_is_stored(file, solve):
    text = """var int: x :: output_var; var int: y; constraint int_le(4000000000, y);
        constraint int_times(y, y, x); solve minimize x;"""
    assert [solve(text).status, solve(text).status] == ["unknown", "unknown"]
    assert not read_checkpoint(str(file)).is_refuted


@pytest.mark.parametrize("flags", [(), ("--no-simplify",), ("-p", "2")])
def test_no_bound_that_rests_on_the_64_bit_limit_is_stored(flags, file, solve):
    text = f"var {{1, 3, 5, {2**63 - 1}}}: x :: output_var; solve maximize x;"
    for result in solve(text, *flags), solve(text, *flags):
        assert (result.status, result.objective, result.bound) == ("satisfied", 5, None)


def test_an_interrupted_save_is_made_up_for(file, solve, monkeypatch):
    def interrupt(*_, real=keeper.check):
        monkeypatch.setattr(keeper, "check", real)
        raise KeyboardInterrupt

    monkeypatch.setattr(keeper, "check", interrupt)
    with pytest.raises(KeyboardInterrupt):
        solve(SYMMETRIC, "--heuristic", "local")
    assert read_checkpoint(str(file)).solution


def test_the_report_cannot_take_its_place(file):
    with pytest.raises(InputError, match="--report would overwrite"):
        keeper.Keeper(str(file), read_text(CLIMB), Options(report=str(file)))


def test_an_unbounded_objective_stays_so(solve):
    text = "var int: x :: output_var; var int: y; constraint int_le(x, y); solve maximize x;"
    assert [solve(text).status, solve(text).status] == ["unbounded", "unbounded"]


@pytest.mark.parametrize("claim", [{"bound": 0}, {"is_refuted": True, "solution": None}])
def test_the_proofs_of_another_version_are_not_trusted(claim, file, solve):
    interrupted(CLIMB, file, 1)
    rewrite(file, solver="0.0.1", **claim)
    with pytest.warns(UserWarning, match="version 0.0.1 wrote the checkpoint"):
        assert solve(CLIMB).objective == 29


def test_the_sample_of_version_1_resumes(file, solve, monkeypatch):
    monkeypatch.setattr(keeper, "__version__", "0.1.0")
    shutil.copy(SAMPLE, file)
    assert read_checkpoint(str(file)).text() == SAMPLE.read_text()
    result = solve(CLIMB, "-a", "-f")
    assert (result.solutions[0]["z"], result.objective, result.status) == (8, 29, "optimal")


def test_the_selectors_go_on_from_what_they_had_learned(file):
    text, options = subset_sum(48), Options(free_search=True)

    def begin():
        model = read_text(text)
        kept, solver = keeper.Keeper(str(file), model, options), Solver(model, options)
        kept.resume(solver)
        return kept, solver

    kept, solver = begin()
    for step in solver.steps():
        kept.note(step)
        if "lns-random" in solver.workers[0].bandit.learned():
            break
    kept.save()
    learned, saved = solver.workers[0].bandit.learned(), read_checkpoint(str(file)).lessons
    assert (
        saved.free_shares["lns-random"] == solver.workers[0].portfolio.arms["lns-random"].free_share
    )
    rewrite(file, lessons=Lessons({**saved.arms, "gone": (3, 1)}, {"lns-graph": 0.77, "gone": 1}))
    _, solver = begin()
    assert solver.workers[0].bandit.learned() == {k: pytest.approx(v) for k, v in learned.items()}
    arms = {arm.name: arm for arm in solver.workers[0]._builder.later_arms()}
    assert arms["lns-graph"].free_share == 0.77


def edited(**changes):
    return lambda file: file.write_text(json.dumps(json.loads(file.read_text()) | changes))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda file: file.write_bytes(b""), "not a checkpoint"),
        (lambda file: file.write_text(CLIMB), "not a checkpoint"),
        (lambda file: file.write_bytes(file.read_bytes()[:-20]), "is damaged"),
        (lambda file: file.write_bytes(file.read_bytes() + b"\xff"), "is damaged"),
        (lambda file: file.write_text('["fzn-adaptive checkpoint"]'), "is damaged"),
        (edited(bound=8), "is damaged"),
        (edited(version=2), "format version 2, and this fzn-adaptive reads up to 1"),
        (lambda file: rewrite(file, model="0"), "another model"),
        (lambda file: rewrite(file, encoding="0"), "encoded otherwise"),
        (lambda file: rewrite(file, solution=[1]), "is damaged"),
        (lambda file: rewrite(file, solution=[2**63] * 7), "is damaged"),
        (lambda file: rewrite(file, solution=[0, 0, 99, 0, 1, 1, 0]), "int_lin_eq is violated"),
        (lambda file: rewrite(file, bound=1), "its bound cannot be right"),
        (lambda file: rewrite(file, lessons=Lessons({"vsids": (-1, 0)})), "is damaged"),
    ],
)
def test_a_bad_file_is_refused_and_left_as_it_was(spoil, cause, file, solve):
    interrupted(CLIMB, file, 3)
    spoil(file)
    before = file.read_bytes()
    with pytest.raises(InputError, match=f"run.json: .*{cause}.*left as it was"):
        solve(CLIMB)
    assert file.read_bytes() == before
    assert os.listdir(file.parent) == [file.name]


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (CLIMB, "[2, 3], [x, y]", "[3, 2], [x, y]"),
        (CLIMB, "[2, 3], [x, y]", "[2, 3], [y, x]"),
        (CLIMB, "20)", "21)"),
        (CLIMB, "4, 5, 7", "3, 5, 7"),
        (CLIMB, "0..99", "0..98"),
        (CLIMB, "0..9: y", "{0, 2, 9}: y"),
        (CLIMB, "of 1..3", "of 2..4"),
        (CLIMB, "int_lin_le", "int_lin_ne"),
        (CLIMB, "maximize z", "minimize z"),
        (CLIMB, "maximize z", "maximize y"),
        (CLIMB, "y :: output_var", "y"),
        (GOALS, "int_max_goal(c)", "int_min_goal(c)"),
        (FLOATS, "0.25", "0.250001"),
    ],
    ids=range(13),
)
def test_any_change_of_meaning_makes_another_model(text, old, new):
    assert fingerprint(read_text(text)) != fingerprint(read_text(text.replace(old, new)))


def test_the_constraints_may_come_in_another_order(file, solve):
    lines = CLIMB.strip().splitlines()
    stored = interrupted(CLIMB, file, 3)[-1]
    result = solve("\n".join([*lines[:2], *reversed(lines[2:-1]), "solve maximize z;"]), "-a")
    assert (result.solutions[0], result.objective) == (stored, 29)


def test_what_cannot_be_resumed_is_refused(file, solve):
    with pytest.raises(InputError, match="leave out -a or -n"):
        solve("var 1..3: x :: output_var; solve satisfy;", "-a")
    with pytest.raises(InputError, match="on_restart"):
        solve("var 1..5: s; constraint fzn_on_restart_status(s); solve satisfy;")
    with pytest.raises(InputError, match="not to `load`"):
        fzn_adaptive.load(CLIMB, ["--checkpoint", str(file)])
    with pytest.raises(InputError, match="cannot write"):
        fzn_adaptive.solve(CLIMB, ["--checkpoint", str(file / "below")])
    with pytest.raises(InputError, match="must be an ordinary file"):
        fzn_adaptive.solve(CLIMB, ["--checkpoint", str(file.parent)])
    assert not file.exists()


def test_a_failed_write_does_not_cost_the_answer(solve, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.warns(UserWarning, match="not saved.*No space left") as warnings:
        assert solve(CLIMB).objective == 29
    assert len(warnings) == 1


def test_minizinc_resumes(tmp_path, file):
    van = ROOT / "examples/van"
    words = "--solver", write_configuration(tmp_path), "-s", "--checkpoint", file
    first, second = (minizinc(*words, van / "van.mzn", van / "day1.dzn") for _ in range(2))
    assert all("worth 465" in output and COMPLETE in output for output in (first, second))
    assert 'bestArm="checkpoint"' in second


@pytest.fixture
def endless_model(tmp_path):
    path = tmp_path / "m.fzn"
    path.write_text(subset_sum(48))
    return path


def stored_miss(file):
    return read_checkpoint(str(file)).solution[-1]


def test_the_time_limit_saves_what_it_prints(endless_model, file):
    answer = finish(start(endless_model, "--checkpoint", file, command=expiring("solutions > 3")))
    assert answer.values("miss")[-1] == stored_miss(file)


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGTERM")
def test_a_signal_saves_what_it_prints(endless_model, file):
    process = start(endless_model, "-a", "--checkpoint", file)
    await_new_file(file, process)
    process.terminate()
    assert finish(process).values("miss")[-1] == stored_miss(file)


def await_new_file(file, process):
    def stamp():
        return file.stat().st_mtime_ns if file.exists() else None

    old, deadline = stamp(), time.monotonic() + PATIENCE
    while stamp() == old:
        assert process.poll() is None
        assert time.monotonic() < deadline
        time.sleep(0.005)


# It saves at every step, so that the kill may well land in a write.
EAGER = """from fzn_adaptive.checkpoint.keeper import Keeper
from fzn_adaptive.cli.main import main
Keeper.save_if_due = Keeper.save
main()"""


def test_a_run_killed_at_a_random_moment_loses_nothing_that_it_had_saved(endless_model, file):
    chance, misses = random.Random(1), []
    for seed in range(4):
        flags = "-a", "-r", seed, "--checkpoint", file
        process = start(endless_model, *flags, command=(sys.executable, "-c", EAGER))
        await_new_file(file, process)
        time.sleep(chance.uniform(0, 0.1))
        process.kill()
        printed = finish(process).values("miss")
        assert not misses or printed[0] == misses[-1]
        misses.append(stored_miss(file))
        assert misses[-1] in printed[-2:]
    assert misses == sorted(misses, reverse=True)
