"""Each example has one optimum, so what the pages show of it holds whatever the search does."""

import re

import pytest

from fzn_adaptive import solve
from support.minizinc import ROOT, minizinc, write_configuration

INSTANCES = [
    *([model] for model in sorted(ROOT.glob("examples/*.mzn"))),
    *([*data.parent.glob("*.mzn"), data] for data in sorted(ROOT.glob("examples/*/*.dzn"))),
]


@pytest.mark.parametrize("files", INSTANCES, ids=lambda files: files[-1].name)
def test_an_example_has_one_optimum(tmp_path, files):
    flat = tmp_path / "example.fzn"
    minizinc("--solver", write_configuration(tmp_path), "-c", "--fzn", flat, "-O-", *files)
    best = solve(flat)
    assert best.status == "optimal"
    as_good = rf"constraint int_eq(\1, {best.objective}); solve satisfy;"
    goal = re.compile(r"^solve\b.*imize (\w+);", re.MULTILINE)
    optima = solve(goal.sub(as_good, flat.read_text()), ["-n", "2"])
    assert (optima.status, optima.solutions) == ("all solutions", best.solutions)
