"""Ask the MiniZinc driver about itself and its solvers."""

import json
import os
import re
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from fzn_adaptive.bench.process import scratch_folder
from fzn_adaptive.errors import InputError
from fzn_adaptive.toolchain import locate_driver, not_the_driver, run_driver


@dataclass(frozen=True)
class Driver:
    executable: str
    version: str

    @classmethod
    def find(cls, executable: str) -> "Driver":
        # A bare name stays bare, so that each worker looks it up on its own PATH.
        if os.path.dirname(executable):
            executable = os.path.abspath(executable)
        return cls(executable, _version(executable))

    def require_here(self) -> None:
        """Refuse to run on a worker that has another MiniZinc."""
        if (version := _version(self.executable)) != self.version:
            raise InputError(f"this worker has MiniZinc {version}, not {self.version}")

    def configuration(self, solver: str) -> dict[str, Any]:
        with scratch_folder() as scratch:
            done = self.ask(["--solver-json", solver], solver_environment(solver, scratch))
        if done.returncode:
            reason = " ".join(done.stderr.split())
            raise InputError(f"MiniZinc cannot use the solver '{solver}' ({reason})")
        configuration: dict[str, Any] = json.loads(done.stdout)
        return configuration

    def ask(
        self, arguments: list[str], environment: dict[str, str] | None = None
    ) -> "subprocess.CompletedProcess[str]":
        return run_driver(self.executable, arguments, environment=environment)


def solver_environment(solver: str, scratch: Path) -> dict[str, str]:
    """The environment in which `--solver` means exactly this solver.

    Given a configuration file, MiniZinc before 2.8 runs any installed solver that has the same id
    and version, such as another checkout. The first on the search path wins, so we put it first.
    """
    environment = dict(os.environ)
    if solver.endswith(".msc"):
        link = scratch / "solvers" / "entrant.msc"
        link.parent.mkdir(exist_ok=True)
        with suppress(OSError):  # It is there already, or this user of Windows may make no links.
            link.symlink_to(solver)
        first = link.parent if link.is_symlink() else Path(solver).parent
        folders = filter(None, [str(first), environment.get("MZN_SOLVER_PATH")])
        environment["MZN_SOLVER_PATH"] = os.pathsep.join(folders)
    return environment


@cache
def _version(executable: str) -> str:
    banner = run_driver(locate_driver(executable), ["--version"]).stdout
    found = re.search(r"MiniZinc.*version (\d+(?:\.\d+)+)", banner)
    if not found:
        raise not_the_driver(executable)
    return found[1]
