import json
import re
import signal
import sys

import pytest

from support.command import UNSATISFIABLE, endless, expiring, finish, pigeons, start, subset_sum
from support.configurations import PROFILE
from support.minizinc import minizinc, write_configuration

NAME = '<script>alert(\\"x\\")</script> & co'


def figures(page):
    return json.loads(re.search(r'<script id="figures"[^>]*>(.*?)</script>', page, re.DOTALL)[1])


def headline(folder):
    page = (folder / "r.html").read_text()
    return re.search(r"<h1>(.*)</h1>\s*<p[^>]*>\s*<b>(.*)</b>", page).groups()


def test_an_optimising_run(solve, tmp_path):
    flags = "--report", tmp_path / "r.html", "--profile", PROFILE, "-p", 2
    has_played = "solutions and any(arm.turns for arm in solver.arms().values())"
    answer = solve(subset_sum(40), *flags, command=expiring(has_played))
    page = (tmp_path / "r.html").read_text()
    drawn = figures(page)
    assert {"objective", "shares", "rewards", "advisors"} <= set(drawn)
    assert [trace["name"] for trace in drawn["objective"]["data"]] == ["objective", "bound"]
    assert drawn["objective"]["data"][0]["y"][-1] <= answer.values("miss")[0]
    assert not re.search(r'<(script|link|img)[^>]* (src|href)="', page[: page.index("<script>")])


def test_levels_clusters_and_named_constraints(solve, tmp_path):
    model = pigeons(8, 7).replace("p1], 0)", f'p1], 0) :: mzn_constraint_name("{NAME}")')
    model = re.sub(r"(p[67]\], 0\))", r'\1 :: mzn_constraint_name("the last two")', model)
    model += f'constraint int_lin_le({[1] * 8}, ps, 99) :: mzn_constraint_name("over all");'
    flags = "--report", tmp_path / "r.html", "--no-simplify", "--consistency", "lpp,maxrpc"
    assert solve(model + "solve satisfy;", *flags).status == UNSATISFIABLE
    page = (tmp_path / "r.html").read_text()
    assert {"depths", "clusters"} <= set(figures(page))
    table = page[page.index('id="culprits"') : page.index("line by line")]
    assert '"text">the last two</td><td>13</td>' in table
    assert "&lt;script&gt;alert(&#34;x&#34;)&lt;/script&gt; &amp; co" in table
    assert "<i>int_lin_ne</i>" in table
    assert "add <code>--keep-paths</code>" in page


@pytest.mark.parametrize(
    ("model", "flags"),
    [
        (pigeons(8, 7) + "solve satisfy;", "--no-simplify"),
        (pigeons(7, 6) + "solve satisfy;", "--no-simplify --no-learning"),
        (pigeons(7, 6) + "solve satisfy;", "--no-simplify --consistency lpp,sac"),
        (subset_sum(16), "-f"),
    ],
    ids=["learning", "backtracking", "levels", "free"],
)
def test_a_report_does_not_change_the_search(solve, tmp_path, model, flags):
    watched = solve(model, "-s", *flags.split(), "--report", tmp_path / "r.html").statistics
    plain = solve(model, "-s", *flags.split()).statistics
    assert (watched["nodes"], watched["failures"]) == (plain["nodes"], plain["failures"])


def test_a_model_that_needs_no_search(solve, tmp_path):
    model = "var 1..2: x; constraint int_lt(x, 0); solve minimize x;"
    assert solve(model, "--report", tmp_path / "r.html", "-p", 2).status == UNSATISFIABLE
    assert headline(tmp_path) == ("m.fzn", "Proved unsatisfiable")


FEW, HARD = "var 1..3: x :: output_var;", endless()


@pytest.mark.parametrize(
    ("model", "flags", "ending"),
    [
        (FEW + "solve satisfy;", "", "Found a solution"),
        (FEW + "solve satisfy;", "-a", "Found all solutions"),
        (FEW + "solve satisfy;", "-n 2", "Stopped at the solution limit"),
        (FEW + "solve satisfy;", "-n 9", "Found all solutions"),
        (FEW + "solve maximize x;", "", "Proved optimal"),
        ("var int: x; solve maximize x;", "", "Proved unbounded"),
        (
            "var int: x; var int: y; constraint int_times(y, y, x); solve maximize x;",
            "",
            "Stopped at the 64-bit limit of an unbounded variable",
        ),
    ],
)
def test_the_headline_of_a_search_that_ends_by_itself(solve, tmp_path, model, flags, ending):
    solve(model, "--report", tmp_path / "r.html", *flags.split())
    assert headline(tmp_path) == ("m.fzn", ending)


@pytest.mark.parametrize(
    ("model", "condition"), [(subset_sum(40), "solutions"), (HARD, "ticks")], ids=["some", "none"]
)
def test_the_headline_at_the_time_limit(solve, tmp_path, model, condition):
    solve(model, "--report", tmp_path / "r.html", "--no-simplify", command=expiring(condition))
    assert headline(tmp_path)[1] == "Stopped at the time limit"
    assert ("with no solution" in (tmp_path / "r.html").read_text()) == (model == HARD)


@pytest.mark.parametrize(
    ("number", "ending"),
    [(signal.SIGINT, "Interrupted by Ctrl-C"), (signal.SIGTERM, "Stopped by SIGTERM")],
)
def test_the_headline_after_a_signal(model_file, tmp_path, number, ending):
    process = start(model_file(subset_sum(50)), "-v", "--report", tmp_path / "r.html")
    assert any("solution by" in line for line in process.stderr)
    process.send_signal(number)
    finish(process)
    assert headline(tmp_path)[1] == ending


@pytest.mark.parametrize(
    ("flags", "title"),
    [([], "A maximisation model over x, y"), (["--keep-paths"], "&lt;my&gt; model.mzn")],
)
def test_the_title_of_a_model_that_minizinc_has_compiled(tmp_path, flags, title):
    model = tmp_path / "<my> model.mzn"
    model.write_text("var 1..3: x; var 1..3: y; constraint x * y < 5; solve maximize x;")
    solver = write_configuration(tmp_path)
    minizinc("--solver", solver, "--report", tmp_path / "r.html", *flags, model)
    assert headline(tmp_path) == (title, "Proved optimal")


@pytest.mark.parametrize(
    ("model", "flags", "has_probed", "has_clusters"),
    [
        (pigeons(5, 5), [], False, False),
        (pigeons(7, 6), ["--consistency", "lpp"], True, True),
        (FEW, ["--consistency", "lpp"], True, False),
    ],
    ids=["none", "relations", "no relations"],
)
def test_the_lines_on_probing_agree(solve, tmp_path, model, flags, has_probed, has_clusters):
    solve(model + "solve satisfy;", "--report", tmp_path / "r.html", "--no-simplify", *flags)
    page = (tmp_path / "r.html").read_text()
    assert ("Probing chose: " in page) == ("No random probes" not in page) == has_probed
    assert ("clusters" in figures(page)) == has_clusters
    assert ("no clusters to show" in page) == (has_probed and not has_clusters)


def test_a_bad_path_is_refused_before_the_search(solve, tmp_path):
    answer = solve("solve satisfy;", "--report", tmp_path / "no" / "r.html")
    assert "cannot write" in answer.errors
    assert (answer.solutions, answer.exit_code) == ([], 1)


def test_plotting_is_loaded_only_for_a_report(solve):
    script = "import sys; sys.modules['plotly'] = sys.modules['jinja2'] = None\n"
    command = sys.executable, "-c", script + "from fzn_adaptive.cli.main import main; main()"
    assert solve("solve satisfy;", command=command).exit_code == 0
    answer = solve("solve satisfy;", "--report", "r.html", command=command)
    assert "the 'report' extra is not installed" in answer.errors
