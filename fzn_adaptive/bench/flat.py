"""Flatten an instance once for all the entrants that share a library.

Given FlatZinc, the driver would compile it over again. So the solver is started directly, with the
flags that the driver would pass, and only its output goes through MiniZinc.
"""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fzn_adaptive import system
from fzn_adaptive.bench.entrants import contents, library_digest
from fzn_adaptive.bench.sources import digest

_CACHE_VERSION = "1"
_LIBRARY_FLAGS = {"-G", "--globals-dir", "--mzn-globals-dir", "-I", "--search-dir"}
_COMPILER_SWITCHES = {"--two-pass", "--no-half-reifications", *(f"-O{n}" for n in range(6))}
_PASS_THROUGH = {"--fzn-flags", "--backend-flags"}
_LONG_NAMES = {"--free-search": "-f", "--parallel": "-p", "--seed": "-r", "--random-seed": "-r"}
_SPECIAL_NEEDS = ("needsMznExecutable", "needsStdlibDir", "needsPathsFile", "supportsMzn")


@dataclass(frozen=True)
class DirectSolver:
    """A FlatZinc executable, with an entrant's flags divided between it and the compiler."""

    configuration: dict[str, Any]
    compiler_flags: list[str]
    solver_flags: list[str]

    @classmethod
    def of(cls, configuration: dict[str, Any], flags: list[str]) -> "DirectSolver | None":
        """None if only the driver knows how to run this solver, or what some flag means."""
        if (
            "executable" not in configuration["extraInfo"]
            or configuration.get("inputType", "FZN") != "FZN"
            or not configuration.get("supportsFzn", True)
            or any(configuration.get(need) for need in _SPECIAL_NEEDS)
        ):
            return None
        extra_types = {row[0]: row[2] for row in configuration.get("extraFlags", [])}
        compiler: list[str] = []
        solver: list[str] = []
        words = iter(flags)
        for word in words:
            flag = _LONG_NAMES.get(word, word)
            if flag in _LIBRARY_FLAGS:
                compiler += [flag, next(words)]
            elif flag in _COMPILER_SWITCHES:
                compiler.append(flag)
            elif flag in _PASS_THROUGH:
                solver += system.split_command(next(words))
            elif flag in ("-f", "-p", "-r"):
                given = [flag] if flag == "-f" else [flag, next(words)]
                solver += given if flag in configuration.get("stdFlags", []) else []
            elif flag in extra_types:
                solver += [flag] if extra_types[flag] == "bool" else [flag, next(words)]
            else:
                return None
        return cls(configuration, compiler, solver)

    def cache_key(self, instance_digest: str, minizinc_version: str) -> str:
        parts: list[bytes | str] = [_CACHE_VERSION, instance_digest, minizinc_version]
        parts.append(library_digest(self.configuration))
        for word in self.compiler_flags:
            parts += [word, *contents(Path(word), "*.mzn")]
        return digest(parts)

    def command(self, flatzinc: Path, *, optimise: bool, seconds: float) -> list[str]:
        supported = self.configuration.get("stdFlags", [])
        declared = self.configuration["executable"]
        command = [self.configuration["extraInfo"]["executable"]]
        command += declared[1:] if isinstance(declared, list) else []
        command += self.solver_flags
        if optimise:
            command.append("-a" if "-a" in supported and "-i" not in supported else "-i")
        if "-s" in supported:
            command.append("-s")
        if "-t" in supported:
            command += ["-t", str(max(1, round(seconds * 1000)))]
        return [*command, str(flatzinc)]


@dataclass(frozen=True)
class FlatModel:
    """One entry of the cache. It is complete once its summary exists."""

    folder: Path

    @property
    def flatzinc(self) -> Path:
        return self.folder / "model.fzn"

    @property
    def output_model(self) -> Path:
        return self.folder / "model.ozn"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Entrants that start side by side wait here, off the clock, for the first to flatten."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / "lock").open("wb") as file:
            system.lock(file, wait=True)
            yield

    def summary(self) -> tuple[float, dict[str, Any]] | None:
        """The seconds that flattening took and the compiler's statistics, if it was done."""
        try:
            stored = json.loads((self.folder / "summary.json").read_text())
        except (FileNotFoundError, ValueError):
            return None
        if not (self.flatzinc.is_file() and self.output_model.is_file()):
            return None
        return stored["seconds"], stored["statistics"]

    def store(self, compiled: "FlatModel", seconds: float, statistics: dict[str, Any]) -> None:
        summary = self.folder / "summary.json"
        summary.unlink(missing_ok=True)
        shutil.move(compiled.flatzinc, self.flatzinc)
        shutil.move(compiled.output_model, self.output_model)
        stored = {"version": _CACHE_VERSION, "seconds": seconds, "statistics": statistics}
        summary.write_text(json.dumps(stored))
