import json
import re
import sys

from support.command import UNSATISFIABLE, pigeons, subset_sum
from support.configurations import PROFILE

NAME = '<script>alert(\\"x\\")</script> & co'


def figures(page):
    return json.loads(re.search(r'<script id="figures"[^>]*>(.*?)</script>', page, re.DOTALL)[1])


def test_an_optimising_run(solve, tmp_path):
    flags = "--report", tmp_path / "r.html", "-t", 2000, "--profile", PROFILE, "-p", 2
    answer = solve(subset_sum(40), *flags)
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
    table = page[page.index("failed most") : page.index('<script id="figures"')]
    assert re.findall(r"<td>(.*)</td>", table)[:2] == ["the last two", "13"]
    assert "&lt;script&gt;alert(&#34;x&#34;)&lt;/script&gt; &amp; co" in table
    assert "<i>int_lin_ne, FlatZinc line " in table


def test_a_report_does_not_change_the_search(solve, tmp_path):
    model, flags = pigeons(8, 7) + "solve satisfy;", ("--no-simplify", "-s")
    watched = solve(model, *flags, "--report", tmp_path / "r.html")
    assert watched.statistics["nodes"] == solve(model, *flags).statistics["nodes"]


def test_a_model_that_needs_no_search(solve, tmp_path):
    model = "var 1..2: x; constraint int_lt(x, 0); solve minimize x;"
    assert solve(model, "--report", tmp_path / "r.html", "-p", 2).status == UNSATISFIABLE
    assert "Unsatisfiable after" in (tmp_path / "r.html").read_text()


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
