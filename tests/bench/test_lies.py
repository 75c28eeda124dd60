"""Solvers that lie, run through the real MiniZinc and checked by Gecode."""

from fzn_adaptive.cli.bench import main
from support.bench import write

LIES = {
    "broken constraint": ("x=1,y=8", "rejects its solution"),
    "outside the domain": ("x=12,y=-3", "rejects its solution"),
    "missing value": ("x=3", "no value for y"),
    "false optimum": ("x=4,y=5 done", "claims that 4 is optimal, but honest found 3"),
    "false unsat": ("unsat", "claims unsatisfiability, but"),
    "unsat after a solution": ("x=4,y=5 unsat", "after giving a solution"),
    "proof of nothing": ("done", "gives no solution"),
}


def test_each_kind_of_lie_is_caught_and_shown_first(arena, capsys):
    liars = [arena.fake(label, steps) for label, (steps, _) in LIES.items()]
    assert arena.race("--solver=honest=gecode -G std", *liars, "--jobs", 2) == 1
    rows = {row["entrant"]: row for row in arena.table("runs.csv")}
    for label, (_, reason) in LIES.items():
        assert reason in rows[label]["wrong"]
        assert float(rows[label]["complete"]) == float(rows[label]["incomplete"]) == 0
    assert (rows["honest"]["status"], float(rows["honest"]["complete"])) == ("optimal", len(LIES))
    assert capsys.readouterr().out.startswith(f"Wrong answers: {len(LIES)}")
    page = (arena.out / "report.html").read_text()
    assert page.index("Wrong answers") < page.index("Ranking")
    # Six runs gave a solution, but two of them gave the same one.
    assert len(arena.records("check")) == 5


def test_a_false_objective_is_caught_when_the_output_hides_its_variable(arena):
    model = "var 1..9: x; var 1..9: y ::add_to_output; constraint x >= 10 - y; solve minimize x;"
    write(arena.model, model)
    assert arena.race(arena.fake("liar", "x=1,y=5"), arena.fake("modest", "x=7,y=5")) == 1
    statuses = {row["entrant"]: row["status"] for row in arena.table("runs.csv")}
    assert statuses == {"liar": "WRONG", "modest": "satisfied"}


def test_a_lone_liar_is_caught_by_the_known_answer(arena):
    listing = write(
        arena.root / "l.csv", "model,answer,objective\nproblems/pair/pair.mzn,optimal,3"
    )
    assert main([str(listing), "--out", str(arena.out), arena.fake("liar", "x=4,y=5 done")]) == 1
    assert "known answer (optimal 3)" in arena.table("runs.csv")[0]["wrong"]


def test_a_check_that_cannot_decide_is_not_a_wrong_answer(arena):
    entrant = arena.fake("liar", "x=1,y=8")
    assert arena.race(entrant, "--referee", "gecode -G absent") == 0
    (row,) = arena.table("runs.csv")
    assert (row["status"], row["wrong"]) == ("satisfied", "")
    assert "absent" in row["unchecked"]
    assert arena.race(entrant) == 1, "a better referee gets its turn"


def test_a_model_that_asks_for_bounds_is_checked_with_its_declared_ones(arena):
    write(arena.model, "var 1..9: x; var 0..ub(x): y; constraint x + y = 9; solve minimize x;")
    assert arena.race(arena.fake("honest", "x=1,y=8 done"), arena.fake("liar", "x=1,y=7")) == 1
    rows = {row["entrant"]: (row["status"], row["unchecked"]) for row in arena.table("runs.csv")}
    assert rows == {"honest": ("optimal", ""), "liar": ("WRONG", "")}
