"""From a model and its data to FlatZinc for this solver."""

from pathlib import Path
from typing import NamedTuple

from fzn_adaptive import registration
from fzn_adaptive.bench.driver import Driver, solver_environment
from fzn_adaptive.bench.process import scratch_folder
from fzn_adaptive.errors import InputError


class Instance(NamedTuple):
    name: str
    flatzinc: bytes


def flatten(driver: Driver, model: Path, data: Path) -> Instance:
    for path in (model, data):
        if not path.is_file():
            raise InputError(f"{path} is not a file")
    with scratch_folder() as scratch:
        solver, target = scratch / "training.msc", scratch / "instance.fzn"
        solver.write_text(registration.unregistered_configuration(), "utf-8", "surrogateescape")
        flags = ["-c", "--solver", solver, "--no-output-ozn", "--fzn", target]
        words = [*map(str, flags), str(model.absolute()), str(data.absolute())]
        done = driver.ask(words, solver_environment(str(solver), scratch))
        if done.returncode:
            raise InputError(f"MiniZinc cannot flatten {model} with {data}:\n{done.stderr.strip()}")
        return Instance(data.name, target.read_bytes())
