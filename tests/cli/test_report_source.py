"""The report on a model that MiniZinc compiled with --keep-paths."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from support.minizinc import COMPILERS, driver_of, minizinc, write_configuration

ATTACK = '</code><script>alert("x")</script> \x1b[2J'
MODEL = f"""include "all_different.mzn"; include "rules.mzn"; % {ATTACK}
array[1..7] of var 1..6: x; array[1..4] of var 1..9: y; var 0..6: misses;
constraint forall(i, j in 1..7 where i < j)(
  apart(x[i], x[j], misses));
constraint :: "<b>easy</b>" all_different(y);
constraint y[1] + y[2] + y[3] <= 99;
solve :: int_search(x, input_order, indomain_min) minimize misses;
"""
RULES = """predicate apart(var int: a, var int: b, var int: misses) =
  a != b \\/ misses > 0;
"""
ROW = re.compile(r'<tr id="line-(\d+)-(\d+)">(.*?)</tr>', re.DOTALL)

# Runs in the page, and leaves what it finds in the title.
PROBE = """<script>
const faults = [];
window.onerror = window.alert = (message) => faults.push(String(message));
addEventListener("load", () => {
  const link = document.querySelector("#costliest a");
  link.click();
  const shade = (row) => getComputedStyle(row.querySelector(".code")).backgroundColor;
  const top = (selector) => document.querySelector(selector).getBoundingClientRect().top;
  const rows = [...document.querySelectorAll(".source tr[id]")];
  const target = document.querySelector(link.hash);
  document.title = JSON.stringify({
    faults,
    drawn: [...document.querySelectorAll(".chart")].map((c) => !!c.querySelector("svg .trace")),
    tops: [".ending", "dl", "#objective", "#activities", ".source", "#shares"].map(top),
    overflow: document.documentElement.scrollWidth - innerWidth,
    target: [target.querySelector("code").textContent, shade(target)],
    texts: rows.map((row) => row.querySelector("code").textContent),
    shades: rows.map(shade),
  });
});
</script>"""


def report(folder, *flags, compiler="installed"):
    (folder / "m.mzn").write_text(MODEL)
    (folder / "rules.mzn").write_text(RULES)
    words = "--keep-paths", "--report", folder / "r.html", *flags, folder / "m.mzn"
    minizinc("--solver", write_configuration(folder), *words, driver=driver_of(compiler))
    return (folder / "r.html").read_text()


def lines_of(page):
    """By file and line: the shares of the failures and the work, and the solver's choice."""
    names = re.findall(r'<h3>(.*)</h3>\s*<div class="scroll">', page)
    return {
        (names[int(file)], int(line)): (
            [float(share) for share in re.findall(r"--share: ([\d.]+)", cells)] or [0, 0],
            re.search(r'choice">(.*)</td>', cells)[1],
        )
        for file, line, cells in ROW.findall(page)
    }


@pytest.mark.parametrize("compiler", COMPILERS)
def test_costs_and_choices_go_to_their_lines(tmp_path, compiler):
    page = report(tmp_path, "--no-simplify", compiler=compiler)
    lines = lines_of(page)
    assert set(lines) == {("m.mzn", k) for k in range(1, 8)} | {("rules.mzn", 1), ("rules.mzn", 2)}
    (failures, work), choice = lines["rules.mzn", 2]
    assert min(failures, work) > 0.9
    assert "clauses and bounds" in choice
    assert lines["m.mzn", 5][0][0] == 0
    assert lines["m.mzn", 1] == ([0, 0], "")
    assert "X_INTRODUCED" not in page


def test_a_propagator_is_named_and_measured(tmp_path):
    model = """include "cumulative.mzn"; array[1..7] of var 0..13: s; var 0..9: t;
constraint cumulative(s, [3, 3, 3, 3, 2, 2, 4], [2, 2, 1, 2, 1, 2, 2], 3);
constraint t + s[1] <= 9;
solve :: int_search(s, input_order, indomain_min) satisfy;"""
    (tmp_path / "m.mzn").write_text(model)
    words = "--keep-paths", "--report", tmp_path / "r.html", "-n", 50, tmp_path / "m.mzn"
    minizinc("--solver", write_configuration(tmp_path), *words)
    (_, work), choice = lines_of((tmp_path / "r.html").read_text())["m.mzn", 2]
    assert work > 0.5
    assert "cumulative" in choice


def test_a_path_opens_only_minizinc_source(solve, tmp_path):
    (tmp_path / "notes.txt").write_text("private")
    path = f"{tmp_path}/gone.mzn|1|1|1|1|ca|p;{tmp_path}/notes.txt|1|1|1|1|ca|q;|x.mzn|;"
    model = f'var 1..3: x;\nconstraint int_le(x, 2) :: mzn_path("{path}");\nsolve satisfy;'
    assert solve(model, "--report", tmp_path / "r.html").exit_code == 0
    page = (tmp_path / "r.html").read_text()
    assert "private" not in page[: page.index("<script>")]
    assert "add <code>--keep-paths</code>" in page


def test_the_page_in_a_browser(tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser and not os.environ.get("CI"):
        pytest.skip("needs Chromium")
    page = tmp_path / "probed.html"
    page.write_text(report(tmp_path, "--no-simplify").replace("<head>", "<head>" + PROBE, 1))
    flags = "headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync"
    flags += "disable-background-networking", "disable-component-update", "window-size=600,800"
    flags += f"user-data-dir={tmp_path / 'profile'}", "dump-dom"
    flags += ("no-sandbox",) * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *(f"--{flag}" for flag in flags), page.as_uri()]
    dump = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", dump)[1]))
    assert seen["faults"] == []
    assert seen["drawn"] and all(seen["drawn"])
    assert seen["tops"] == sorted(seen["tops"])
    assert seen["overflow"] <= 0
    assert seen["target"][0] == RULES.splitlines()[1]
    attacked = seen["texts"].index(MODEL.splitlines()[0].replace("\x1b", "\\x1b"))
    assert seen["shades"][attacked].endswith(", 0)")
    assert float(seen["target"][1].strip(")").split()[-1]) > 0.5
