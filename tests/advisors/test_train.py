import json
import subprocess

import pytest

from fzn_adaptive.learning.advisors.contest import Candidate, Contest
from fzn_adaptive.learning.advisors.tasks import Task
from support.minizinc import COMMAND, MINIZINC, minizinc, write_configuration

QUEENS = """int: n; array[1..n] of var 1..n: q;
constraint forall(i, j in 1..n where i < j)(q[i] != q[j] /\\ abs(q[i] - q[j]) != j - i);
solve {goal};"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "queens.mzn").write_text(QUEENS.format(goal="satisfy"))
    for size in (6, 7, 8):
        (tmp_path / f"n {size}.dzn").write_text(f"n = {size};")
    return tmp_path


def train(folder, *flags, data=("n 6.dzn", "n 7.dzn", "n 8.dzn")):
    words = [COMMAND, "train", "queens.mzn", *data, "-o", "p.json", "--minizinc", MINIZINC]
    words += ["--time-limit", "600", "--clock", "ticks", *flags]
    return subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=600)


@pytest.mark.parametrize(
    ("goal", "method"), [("satisfy", "dwl"), ("minimize sum(i in 1..n)(i * q[i])", "rswl")]
)
def test_train_then_solve(folder, goal, method):
    (folder / "queens.mzn").write_text(QUEENS.format(goal=goal))
    done = train(folder, "--method", method, "--seeds", "1", "--jobs", "2", "--candidates", "2")
    assert done.returncode == 0, done.stderr
    assert "10 in a row" in done.stdout
    assert "Task 11, candidate 2" in done.stdout
    assert "Task 21" not in done.stdout
    assert "n 8.dzn, seed 1: with: " in done.stdout
    assert "of the points in 1 duels. The profile " in done.stdout
    assert "Verdict: cannot tell" in done.stdout
    profile = json.loads((folder / "p.json").read_text())
    assert profile["training"]["instances"] == ["n 6.dzn", "n 7.dzn"]
    assert len(set(profile["advisors"].values())) > 4
    solver = "--solver", write_configuration(folder), "-s", "--profile", folder / "p.json"
    output = minizinc(*solver, folder / "queens.mzn", "-D", "n=9")
    assert "workAdvisors" not in output
    assert "workVsids" in output
    alone = minizinc(*solver, "--heuristic", "advisors", folder / "queens.mzn", "-D", "n=9")
    assert "workAdvisors=1.0" in alone
    assert "----------" in alone


def test_with_one_instance_it_claims_nothing(folder):
    done = train(folder, "--no-learning", "--steps", "500", data=["n 6.dzn"])
    assert "it is not known whether the profile helps" in done.stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--hold-out", "3"], "--hold-out must be from 0 to 2"),
        (["-o", "n 6.dzn"], "is one of the inputs"),
        (["-o", "nowhere/p.json"], "cannot write nowhere/p.json"),
        (["-o", "\x1b[2J/p.json"], r"cannot write \x1b[2J/p.json"),
        (["--budget", "0"], "'0' is not between 0 and"),
        (["--budget", "1e-9"], "the --budget ran out while n 6.dzn was flattened"),
        (["--credit-when", "often"], "'often' is not always, never, or of the form"),
    ],
)
def test_bad_arguments(folder, flags, cause):
    done = train(folder, *flags)
    assert done.returncode
    assert cause in done.stderr


def test_bad_data_leaves_the_old_profile(folder):
    (folder / "p.json").write_text("old")
    (folder / "n 7.dzn").write_text("m = 7;")
    done = train(folder)
    assert "MiniZinc cannot flatten queens.mzn with n 7.dzn:\n" in done.stderr
    assert (done.returncode, (folder / "p.json").read_text()) == (1, "old")


def test_the_contest_prefers_better_answers_to_fewer_steps():
    def candidate(*exam):
        return Candidate({}, [], [Task("", 1, cost, steps) for cost, steps in exam])

    contest = Contest([], None, None)
    contest.candidates = [
        candidate((5, 10), (float("inf"), 10)),
        candidate((5, 900), (7, 900)),
        candidate((5, 800), (7, 900)),
    ]
    assert contest.winner() is contest.candidates[2]


def test_whole_solves_run_on_a_cluster(folder):
    distributed = pytest.importorskip("distributed", reason="needs the cluster extra")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        done = train(folder, "--cluster", cluster.scheduler_address, "--candidates", "1")
    assert "of the points in 12 duels" in done.stdout, done.stderr
