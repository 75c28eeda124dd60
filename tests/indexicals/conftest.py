import re
from pathlib import Path

import pytest

from fzn_adaptive.cli.learn import main
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.reader import read_file
from fzn_adaptive.learning.indexicals import assessment, learner
from fzn_adaptive.options import Options
from fzn_adaptive.search.solver import Solver
from support.minizinc import MINIZINC, minizinc, write_configuration


@pytest.fixture
def learn(tmp_path, capsys, monkeypatch):
    """Runs the command on a model's text, with few boxes. Gives its status and what it printed."""
    monkeypatch.setattr(learner, "BOXES", 100)
    monkeypatch.setattr(assessment, "FRESH_BOXES", 40)
    monkeypatch.chdir(tmp_path)

    def run(text, *flags, name="p", out=("--out", ".")):
        Path("model.mzn").write_bytes(text if isinstance(text, bytes) else text.encode())
        naming = ["--predicate", name] if name else []
        status = main(["model.mzn", *naming, "--minizinc", MINIZINC, *out, *flags])
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def solve(tmp_path):
    """All values of a model's variables v0, v1, ..., and whether it came to use indexicals."""

    def run(text, *flags):
        model_file, flat = tmp_path / "solved.mzn", tmp_path / "solved.fzn"
        # The annotation keeps a place even for a variable that the compiler fixes or merges.
        names = ", ".join(sorted(set(re.findall(r"\bv\d\b", text))))
        model_file.write_text(
            f"{text}\nsolve :: int_search([{names}], input_order, indomain_min) satisfy;"
        )
        solver_flags = "--solver", write_configuration(tmp_path)
        minizinc(*solver_flags, "-c", "--no-output-ozn", "--fzn", flat, *flags, model_file)
        model = read_file(flat)
        solver, rows = Solver(model, Options()), set()
        for solution in filter(None, solver.steps()):
            assert check(model, solution.values) is None
            rows.add(tuple(solution.values[model.annotations[0].args[0]].tolist()))
        assert solver.complete
        return rows, "adaptive_indexicals" in model.groups

    return run
