"""Compares our library of global constraints with MiniZinc's own decompositions."""

import tempfile
from collections import Counter
from pathlib import Path

from support.minizinc import minizinc, write_configuration


def compare_with_standard(model_text, *flags):
    """Asserts that a satisfaction model has the same solutions either way, and returns them.

    The standard decompositions are solved by Gecode. `flags` go to our solver.
    """
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model.mzn")
        model.write_text(model_text)
        ours = _all_solutions(model, "--solver", write_configuration(folder), *flags)
        standard = _all_solutions(model, "--solver", "gecode", "-G", "std")
    faults = {
        "printed twice": {solution for solution, times in ours.items() if times > 1},
        "wrong": ours.keys() - standard.keys(),
        "missing": standard.keys() - ours.keys(),
    }
    for fault, solutions in faults.items():
        assert not solutions, f"{len(solutions)} {fault}, such as\n{min(solutions)}in\n{model_text}"
    return set(ours)


def _all_solutions(model, *solver):
    text = minizinc(*solver, "-a", "--non-unique", "--output-mode", "dzn", model)
    *solutions, status = text.split("----------\n")
    assert status in ("==========\n", "=====UNSATISFIABLE=====\n"), status + model.read_text()
    return Counter(solutions)
