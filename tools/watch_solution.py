"""Looks for the step that loses a known solution. It needs a build with assertions.

    fzn-adaptive -f model.fzn > found.txt
    python tools/watch_solution.py model.fzn found.txt -f -t 5000

The last solution in the file is completed to all of the model's variables. The model is then solved
with the given flags, and without the presolve rules that may lose solutions. The first rule, learnt
clause, row or imported fact that wrongly excludes the solution ends the run with status 1.
"""

import re
import sys
import threading
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fzn_adaptive.cli.flags import parse_words
from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import HAS_ASSERTIONS, RefusedError, Slice
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.checker import check
from fzn_adaptive.flatzinc.model import SET, Integers, Model
from fzn_adaptive.flatzinc.reader import read_file
from fzn_adaptive.options import Options
from fzn_adaptive.search.session import SearchEnded, open_session
from fzn_adaptive.search.solver import Solver

VALUE = re.compile(r"\{[^}]*\}|-?\d+(?:\.\.-?\d+)?|true|false")


def elements_of(text: str) -> set[int]:
    spans = re.findall(r"(-?\d+)(?:\.\.(-?\d+))?", text)
    return {value for low, high in spans for value in range(int(low), int(high or low) + 1)}


def shown_values(model: Model, solution: str) -> Iterator[tuple[int, int]]:
    """Pairs of a term and its value."""
    assigned = dict(re.findall(r"^(\w+) = (?:array\d+d\([^\[]*)?(.*);$", solution, re.MULTILINE))
    for output in model.outputs:
        texts = VALUE.findall(assigned[output.name])
        for term, text in zip(output.terms.tolist(), texts, strict=True):
            if model.kind[term] == SET:
                members, elements = model.set_members(term)
                yield from zip(members, np.isin(elements, [*elements_of(text)]), strict=True)
            else:
                yield term, int({"false": "0", "true": "1"}.get(text, text))


def complete(model: Model, solution: str) -> Integers:
    rows = [(term, value, value) for term, value in shown_values(model, solution)]
    plan = Slice("vsids", assumptions=np.array(rows, np.int64).reshape(-1, 3))
    try:
        found = next(filter(None, open_session(model, Options(no_simplify=True)).run(plan)), None)
    except SearchEnded:
        found = None
    if not found or check(model, found.values):
        raise InputError("even without presolve, the engine does not take the solution")
    return found.values[: len(model.kind)]


def main() -> None:
    options, (path, solutions) = parse_words(sys.argv[1:])
    if not HAS_ASSERTIONS:
        raise InputError("this build has no assertions: run `make build PROFILE=quick`")
    model = read_file(path)
    *found, _ = Path(solutions).read_text(encoding="utf-8").split("----------\n")
    if not found:
        raise InputError(f"{solutions} has no solution")
    known = complete(model, found[-1])
    solver = Solver(
        Compiled(model, simplify=not options.no_simplify, known_solution=known), options
    )
    if options.time_limit_ms is not None:
        timer = threading.Timer(options.time_limit_ms / 1000, solver.stop)
        timer.daemon = True
        timer.start()
    for solution in solver.steps():
        if solution and solution.objective is None:
            break
    print(f"{path}: no step wrongly excluded it, in {solver.counts()['failures']:,} conflicts")


if __name__ == "__main__":
    try:
        main()
    except (InputError, RefusedError) as error:
        sys.exit(str(error))
