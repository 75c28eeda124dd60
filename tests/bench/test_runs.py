"""What one run records, with the model flattened afresh and taken from the cache."""

import json

import pytest

from fzn_adaptive.bench.transcript import Transcript
from support.bench import is_alive, write

UNTIMED_DRIVER = """#!/bin/sh
for word; do
    shift
    [ "$word" = --time-limit ] || [ "$last" = --time-limit ] || set -- "$@" "$word"
    last=$word
done
exec minizinc "$@"
"""


@pytest.fixture(params=["driver", "cache"])
def route(request, arena):
    return ["--flat-cache", arena.root / "flat"] if request.param == "cache" else []


def test_improving_solutions_and_statistics_are_recorded(arena, route):
    steps = "x=6,y=3 sleep:0.3 x=4,y=5 x=5,y=4 x=3,y=6 done stat:nodes=7 stat:gap=inf"
    assert arena.race(arena.fake("e", steps), "--keep-solutions", *route) == 0
    run = arena.runs()["e"]
    assert (run.status, run.method, run.flat_cached) == ("optimal", "minimize", bool(route))
    assert [solution.objective for solution in run.solutions] == [6, 4, 3]
    assert run.solutions[0].values == "x = 6;\ny = 3;\n_objective = 6;\n"
    assert 0 < run.flatten_seconds <= run.solutions[0].seconds <= run.seconds
    assert run.wall_seconds >= run.flatten_seconds + 0.3
    assert run.solutions[1].seconds >= run.flatten_seconds + 0.3
    assert (run.statistics["nodes"], run.statistics["gap"]) == (7, "inf")


def test_a_failing_solver_costs_one_run_and_leaves_no_process(arena, route):
    entrants = [
        arena.fake("hogs", f"log:{arena.log} hog:300"),
        arena.fake("crashes", "x=4,y=5 crash"),
        arena.fake("litters", f"detach:{arena.root / 'detached'} x=3,y=6 done"),
    ]
    assert arena.race(*entrants, "--memory-limit", 200, "--jobs", 2, *route) == 0
    runs = arena.runs()
    assert runs["hogs"].error.startswith("out of memory")
    assert "out of luck" in runs["crashes"].error and runs["crashes"].objective == 4
    assert runs["litters"].status == "optimal"
    detached = int((arena.root / "detached").read_text().split()[0])
    assert not any(map(is_alive, [detached, *(pid for pid, _ in arena.starts())]))
    errors = {row["entrant"]: row["errors"] for row in arena.table("ranking.csv")}
    assert errors == {"hogs": "1", "crashes": "1", "litters": "0", "virtual best": ""}


def test_a_solver_that_hangs_is_ended_and_its_overrun_recorded(arena, route):
    """However long flattening takes here, it is the solver that meets the limit."""
    if route:
        flags = [*route, "--time-limit", 600]
        arena.race(arena.fake("first", "unsat"), *flags)
        (summary,) = arena.root.glob("flat/*/summary.json")
        summary.write_text(json.dumps(json.loads(summary.read_text()) | {"seconds": 599.9}))
    else:
        script = write(arena.root / "minizinc", UNTIMED_DRIVER)
        script.chmod(0o755)
        flags = ["--minizinc", script, "--time-limit", 0.1]
    assert arena.race(arena.fake("hangs", f"log:{arena.log} deaf sleep:600"), *flags) == 0
    run = arena.runs()["hangs"]
    assert (run.status, run.error, run.overrun_seconds > 0.5) == ("unknown", "", True)
    assert not any(is_alive(pid) for pid, _ in arena.starts())
    (row,) = (row for row in arena.table("ranking.csv") if row["entrant"] == "hangs")
    assert (row["errors"], row["overruns"]) == ("0", "1")


def test_nothing_counts_after_the_limit():
    transcript = Transcript(time_limit=10, offset=4, method="minimize")
    for seconds, text in [(6, "_objective = 5;\n----------"), (6.1, "_objective = 4;\n----------")]:
        for line in text.splitlines(keepends=True):
            transcript.read(seconds, line)
    transcript.read(6.1, "==========\n")
    assert [(s.seconds, s.objective) for s in transcript.solutions] == [(10, 5)]
    assert (transcript.outcome(), transcript.late_solutions) == (("satisfied", 10), 1)


def test_a_library_that_cannot_flatten_the_model_is_an_error(arena, route, capsys):
    write(arena.library / "redefinitions.mzn", "constraint no_such_predicate(1);")
    assert arena.race(arena.fake("e", "done"), *route) == 0
    assert "no_such_predicate" in arena.runs()["e"].error
    assert "Errors: 1" in capsys.readouterr().out


def test_a_cached_model_is_shared_and_still_costs_its_flattening_time(arena):
    cache = ["--flat-cache", arena.root / "flat", "--time-limit", 500]
    steps = f"log:{arena.log} unsat"
    arena.race(arena.fake("first", steps), *cache)
    (summary,) = arena.root.glob("flat/*/summary.json")
    summary.write_text(json.dumps(json.loads(summary.read_text()) | {"seconds": 300}))
    arena.race(arena.fake("second", steps) + " -f -p 2", *cache)
    assert 300 < arena.runs()["second"].seconds < 500
    flatzinc = str(summary.with_name("model.fzn"))
    assert arena.starts()[1][1][3:] == ["-f", "-r", "1", "-i", "-s", "-t", "200000", flatzinc]
    write(arena.library / "redefinitions.mzn", "% another library")
    arena.race(arena.fake("third", steps), *cache)
    assert arena.runs()["third"].seconds < 300


def test_rich_models_are_solved_and_checked(arena, route):
    write(arena.problems / "shared" / "parts.mzn", "enum Colour = {Red, Green}; int: n;")
    write(
        arena.model,
        """include "../shared/parts.mzn";
        array [0..1] of var Colour: c; var set of 1..n: s; var opt 1..n: o;
        constraint c[0] != c[1] /\\ absent(o); solve maximize card(s);""",
    )
    write(arena.model.with_name("three.json"), '{"n": 3}')
    assert arena.race("--solver", "gecode -G std", "--only", "pair/", *route) == 0
    (row,) = arena.table("runs.csv")
    assert (row["status"], row["objective"], row["unchecked"]) == ("optimal", "3", "")


def test_a_configuration_file_is_not_mistaken_for_its_installed_twin(arena, monkeypatch):
    twin = json.loads(arena.configuration.read_text()) | {"executable": "/bin/false"}
    installed = write(arena.root / "installed" / "twin.msc", json.dumps(twin))
    monkeypatch.setenv("MZN_SOLVER_PATH", str(installed.parent))
    arena.race(arena.fake("e", "unsat"))
    assert arena.runs()["e"].status == "unsat"
