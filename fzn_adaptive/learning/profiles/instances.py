"""From a model and its data to FlatZinc for this solver."""

import subprocess
from collections.abc import Callable, Sequence
from itertools import zip_longest
from math import inf
from pathlib import Path
from typing import NamedTuple

from fzn_adaptive import registration
from fzn_adaptive.bench.driver import Driver, solver_environment
from fzn_adaptive.bench.process import scratch_folder
from fzn_adaptive.errors import InputError
from fzn_adaptive.learning.profiles.budget import Budget
from fzn_adaptive.toolchain import run_driver

_FLATTENING_SHARE = 1 / 3  # of the budget


class Instance(NamedTuple):
    name: str
    flatzinc: bytes


def flatten_all(
    driver: Driver,
    model: Path,
    taught: Sequence[Path],
    unseen: Sequence[Path],
    budget: Budget,
    say: Callable[[str], None],
) -> tuple[list[Instance], list[Instance]]:
    """As many of each kind as a part of the budget allows. The first of each may take all of it."""
    paths = [path for pair in zip_longest(taught, unseen) for path in pair if path]
    for path in (model, *paths):
        if not path.is_file():
            raise InputError(f"{path} is not a file")
    are_distinct = len({path.name for path in paths}) == len(paths)
    allowance, done = budget.part(_FLATTENING_SHARE), dict[Path, Instance]()
    for path in paths:
        seconds = (budget if path in (*taught[:1], *unseen[:1]) else allowance).left
        say(f"Flattening {path}")
        if (flatzinc := _flatten(driver, model, path, seconds)) is None:
            if not done:
                raise InputError(f"the --budget ran out while {path} was flattened")
            say(f"The budget leaves time to flatten only {len(done)} of the {len(paths)} instances")
            break
        done[path] = Instance(path.name if are_distinct else str(path), flatzinc)
    return [done[p] for p in taught if p in done], [done[p] for p in unseen if p in done]


def _flatten(driver: Driver, model: Path, data: Path, seconds: float) -> bytes | None:
    """None if it takes too long."""
    with scratch_folder() as scratch:
        solver, target = scratch / "training.msc", scratch / "instance.fzn"
        solver.write_text(registration.unregistered_configuration(), "utf-8", "surrogateescape")
        flags = ["-c", "--solver", solver, "--no-output-ozn", "--fzn", target]
        words = [*map(str, flags), str(model.absolute()), str(data.absolute())]
        environment = solver_environment(str(solver), scratch)
        try:
            timeout = None if seconds == inf else seconds
            done = run_driver(driver.executable, words, environment=environment, timeout=timeout)
        except subprocess.TimeoutExpired:
            return None
        if done.returncode:
            raise InputError(f"MiniZinc cannot flatten {model} with {data}:\n{done.stderr.strip()}")
        return target.read_bytes()
