"""An entrant is a solver with its flags, under a label."""

import os
import re
import shlex
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fzn_adaptive import system
from fzn_adaptive.bench.driver import Driver, solver_environment
from fzn_adaptive.bench.process import scratch_folder
from fzn_adaptive.bench.records import EntrantRecord
from fzn_adaptive.bench.sources import digest
from fzn_adaptive.errors import InputError
from fzn_adaptive.registration import COMMAND_FILE

_SEED_FLAGS = {"-r", "--seed", "--random-seed"}
_LIMIT_FLAGS = {"-t", "--time-limit", "--solver-time-limit", "--fzn-time-limit"}
# A script's first line, or the one that follows the code of a launcher for Windows.
_SHEBANG = re.compile(rb'\A#!(\S*python\S*)|#!"?([A-Za-z]:\\[^"\r\n\0]*python\.exe)')
_FIND_PACKAGE = "import importlib.util as u; print(u.find_spec('fzn_adaptive').origin)"


@dataclass(frozen=True)
class Entrant:
    label: str
    solver: str  # a name, or the absolute path of a configuration file
    flags: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "Entrant":
        """Read `[LABEL=]SOLVER [FLAGS]`. An equals sign among the flags makes no label."""
        label, equals, command = text.partition("=")
        if not equals or re.search(r"\s-", label):
            label, command = "", text
        try:
            words = system.split_command(command)
        except ValueError as error:
            raise InputError(f"cannot read the solver '{text}': {error}") from error
        if not words or words[0].startswith("-"):
            raise InputError(f"'{text}' names no solver; write it like \"chuffed -f\"")
        solver, *flags = words
        if limits := _LIMIT_FLAGS.intersection(flags):
            raise InputError(
                f"leave {min(limits)} out of '{text}'; all entrants share --time-limit"
            )
        if solver.endswith(".msc"):
            solver = os.path.abspath(os.path.expanduser(solver))
            if not os.path.isfile(solver):
                raise InputError(f"the solver configuration {solver} does not exist")
        return cls(label.strip() or " ".join(words), solver, tuple(flags))

    @property
    def arguments(self) -> list[str]:
        return ["--solver", self.solver, *self.flags]

    @property
    def command(self) -> str:
        return shlex.join([self.solver, *self.flags])

    @property
    def has_own_seed(self) -> bool:
        return not _SEED_FLAGS.isdisjoint(self.flags)

    def require_accepted(self, driver: Driver) -> None:
        """Stop at a misspelt solver or flag now, rather than record an error for every run."""
        driver.configuration(self.solver)
        with scratch_folder() as scratch:
            (model := scratch / "empty.mzn").write_text("solve satisfy;")
            done = driver.ask(
                [*self.arguments, "--model-interface-only", str(model)],
                solver_environment(self.solver, scratch),
            )
        if refusal := re.search(r"Unrecognized option.*", done.stderr):
            raise InputError(f"MiniZinc refuses '{self.command}': {refusal[0]}")

    def record(self, driver: Driver) -> EntrantRecord:
        """Identify the entrant closely enough to notice that it was rebuilt."""
        configuration = driver.configuration(self.solver)
        parts: list[bytes | str] = [library_digest(configuration)]
        executable = Path(configuration["extraInfo"].get("executable", ""))
        if executable.is_file():
            parts += [executable.read_bytes(), *_own_code(executable)]
        solver = f"{configuration['id']}@{configuration['version']}"
        return EntrantRecord(self.label, self.command, solver, digest(parts))


def library_digest(configuration: dict[str, Any]) -> str:
    folder = configuration["extraInfo"].get("mznlib")
    if folder is None:  # None at all, or one of MiniZinc's own such as -Glinear.
        return digest([configuration.get("mznlib", "")])
    return digest(contents(Path(folder), "*.mzn"))


def contents(folder: Path, pattern: str) -> Iterator[bytes | str]:
    for path in sorted(filter(Path.is_file, folder.rglob(pattern))):
        yield path.relative_to(folder).as_posix()
        yield path.read_bytes()


def _own_code(executable: Path) -> Iterator[bytes | str]:
    """Our executable is a launcher that never changes, so read the package that it starts."""
    if executable.name != COMMAND_FILE:
        return
    launcher = executable.read_bytes()
    interpreter = _SHEBANG.search(launcher)
    beside = executable.with_name(f"python{system.EXECUTABLE_SUFFIX}")
    python = os.fsdecode(interpreter[1] or interpreter[2]) if interpreter else str(beside)
    if not os.path.isfile(python):
        return
    done = subprocess.run(
        [python, "-c", _FIND_PACKAGE],
        capture_output=True,
        text=True,
        cwd=executable.parent,
        check=False,
    )
    if done.returncode == 0:
        package = Path(done.stdout.strip()).parent
        yield from contents(package, f"*{system.EXTENSION_SUFFIX}")
        for path in sorted(package.rglob("*.py")):
            if path.relative_to(package).parts[0] != "bench":
                yield path.read_bytes()
