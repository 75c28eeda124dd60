import re
import subprocess
import sys
from datetime import timedelta
from math import inf
from types import SimpleNamespace

import pytest

import fzn_adaptive
from fzn_adaptive import InputError, solve
from support.command import endless, pigeons, subset_sum
from support.minizinc import ROOT, write_configuration

VALUES = """var 1..1: n :: output_var; var bool: b :: output_var;
var set of {2, 5}: s :: output_var;
array [1..4] of var int: m :: output_array([0..1, 1..2]) = [n, 2, 3, 4];
array [1..1] of var set of int: c :: output_array([1..1]) = [{7, 8}];
constraint bool_eq(b, true); constraint set_in(5, s); constraint set_card(s, 1); solve satisfy;"""


def test_the_public_names():
    assert all(getattr(fzn_adaptive, name) for name in fzn_adaptive.__all__)
    assert not hasattr(fzn_adaptive, "Solver")


def test_values_come_as_python_objects(tmp_path):
    (tmp_path / "m.fzn").write_text(VALUES)
    for source in (VALUES, tmp_path / "m.fzn", str(tmp_path / "m.fzn")):
        result = solve(source)
        assert result.solutions == [
            {"n": 1, "b": True, "s": {5}, "m": [[1, 2], [3, 4]], "c": [{7, 8}]}
        ]
        assert result.status == "satisfied"


@pytest.mark.parametrize(
    "item",
    [
        "var set of int: s :: output_var = 1..1000000000000;",
        "var set of int: s :: output_var = -9000000000000000000..9000000000000000000;",
        "array [1..2] of var set of int: s :: output_array([1..2]) = [1..6000000, 1..6000000];",
    ],
)
def test_sets_that_are_too_large_for_python_are_refused(item):
    with pytest.raises(InputError, match=r"^s takes .* beyond 10,000,000 elements"):
        solve(item + "solve satisfy;")


@pytest.mark.parametrize("threads", ["1", "3"])
@pytest.mark.parametrize(
    ("model", "flags", "status", "count"),
    [
        (pigeons(3, 3) + "solve satisfy;", ["-a"], "all solutions", 6),
        (pigeons(3, 3) + "solve satisfy;", ["-n", "2"], "satisfied", 2),
        (pigeons(4, 3) + "solve satisfy;", [], "unsatisfiable", 0),
        (pigeons(3, 5) + "solve maximize p0;", [], "optimal", 1),
        (endless(), ["--no-simplify", "-t", "100"], "unknown", 0),
    ],
    ids=["all", "two", "none", "best", "unknown"],
)
def test_statuses(model, flags, status, count, threads):
    result = solve(model, [*flags, "-p", threads])
    assert (result.status, len(result.solutions)) == (status, count)


def expire_when(monkeypatch, condition):
    """Stops the clock until then. Under a short limit, the watcher keeps looking at it."""
    clock = SimpleNamespace(monotonic=lambda: inf if condition() else 0)
    for module in ("arguments", "watcher"):
        monkeypatch.setattr(f"fzn_adaptive.api.{module}.time", clock)


@pytest.mark.parametrize(
    ("flags", "limit"),
    [([], 0.01), (["-p", "3"], timedelta(milliseconds=10)), (["-t", "10"], timedelta(days=1))],
)
def test_the_best_solution_is_returned_at_the_time_limit(monkeypatch, flags, limit):
    plays = []
    expire_when(monkeypatch, lambda: any(play.first_solution for play in plays))
    result = solve(subset_sum(40), flags, time_limit=limit, reward=lambda p: plays.append(p) or 0)
    assert (result.status, result.solutions) == ("satisfied", [{"miss": result.objective}])


@pytest.mark.parametrize("name", ["my model.fzn", "model", "a;b.fzn"])
def test_a_string_may_name_a_file(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(VALUES)
    assert solve(name).status == "satisfied"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("no such.fzn", r"^no such\.fzn: No such file"),
        ("solve satisfy", "^<string>:1: "),
        ("solve; % from m.fzn", "^<string>:1: "),
        ("var 1..3: x; constraint x > 1; solve satisfy;", "is a MiniZinc model"),
        (str(ROOT / "examples" / "bakery.mzn"), "solve it with `minizinc --solver adaptive "),
    ],
    ids=["missing", "no semicolon", "comment", "model text", "model file"],
)
def test_a_string_that_is_no_flatzinc(text, cause):
    with pytest.raises(InputError, match=cause):
        solve(text)


@pytest.mark.parametrize("threads", ["1", "3"])
def test_own_policy_and_reward(monkeypatch, threads):
    plays, names, played = [], [], set()
    expire_when(monkeypatch, lambda: len(played) >= min(int(threads), 2))

    class Loyal:
        def __init__(self, arms):
            names.extend(arms)

        def choose(self, available):
            return names.index("vsids") if names.index("vsids") in available else available[-1]

        def update(self, arm, reward):
            assert reward == 0.5
            played.add(arm)

    def reward(play):
        plays.append(play)
        return 0.5

    model, flags = endless(), ["--no-simplify", "-p", threads]
    result = solve(model, flags, time_limit=0.01, policy=Loyal, reward=reward)
    assert result.status == "unknown"
    cubes = ["cubes"] if threads != "1" else []
    assert sorted(names) == [*cubes, "dom-wdeg", "guided", "local", "relaxation", "vsids"]
    assert result.statistics["workVsids"] > 0
    assert (result.statistics["workGuided"] == 0) == (threads == "1")
    assert plays[0].work > 0


@pytest.mark.parametrize("threads", ["1", "2"])
def test_faults_of_a_reward_reach_the_caller(threads):
    model, flags = endless(), ["--no-simplify", "-p", threads]
    with pytest.raises(ZeroDivisionError):
        solve(model, flags, reward=lambda play: 1 / 0)
    with pytest.raises(InputError, match="must be a number from 0 to 1, not 7"):
        solve(model, flags, reward=lambda play: 7)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-a -f", "a list of words"),
        (["m.fzn"], "not a flag"),
        (["-p", "0"], "from 1 to 256"),
        (["--help"], "--help belongs to the command line"),
        (["-a", "--version"], "--version belongs to the command line"),
    ],
)
def test_bad_flags(flags, cause):
    with pytest.raises(InputError, match=cause):
        solve("solve satisfy;", flags)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (None, "mine.py: FileNotFoundError"),
        ("class Other: pass", "mine.py does not define Mine"),
        (
            "class Mine:\n def __init__(s, arms): pass\n def choose(s, a): 1 / 0",
            "mine.py:3: ZeroDiv",
        ),
        (
            "class Mine:\n def __init__(s, arms): pass\n def choose(s, a): return 9",
            "policy chose 9",
        ),
    ],
)
def test_faults_of_a_policy_file_are_the_users(tmp_path, source, cause):
    if source:
        (tmp_path / "mine.py").write_text(source)
    with pytest.raises(InputError, match=cause):
        solve(pigeons(3, 3) + "solve satisfy;", ["--policy", f"{tmp_path}/mine.py:Mine"])


def test_the_manuals_examples(tmp_path, monkeypatch):
    """A block that starts with a file's name is saved as that file. The others are run."""
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    write_configuration(tmp_path)
    monkeypatch.setenv("MZN_SOLVER_PATH", str(tmp_path))
    monkeypatch.setenv("PATH", f"{sys.prefix}/bin", prepend=":")
    blocks = re.findall(r"```(python|sh)\n(.*?)```", manual, re.DOTALL)
    assert len(blocks) >= 4
    for language, code in blocks:
        if name := re.match(r"# (\w+\.py)\n", code):
            (tmp_path / name[1]).write_text(code)
            continue
        command = [sys.executable if language == "python" else "sh", "-c", code]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        for promised in re.findall(r"print\(.*\)  # (.*)", code):
            assert promised in done.stdout.splitlines()


def test_ctrl_c_within_the_engines_callback_reaches_the_caller(monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("fzn_adaptive.selectors.depths.DepthBandits.__call__", interrupt)
    with pytest.raises(KeyboardInterrupt):
        solve(subset_sum(40), ["--consistency", "ac,maxrpc"])
