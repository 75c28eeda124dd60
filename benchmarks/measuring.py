"""What the benchmarks share: finding solvers, flattening, timing a process, printing a table."""

import argparse
import hashlib
import json
import os
import re
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fzn_adaptive.bench.instances import find_instances, matches

ROOT = Path(__file__).resolve().parent.parent
SUITE = ROOT / "benchmarks" / "suite"
FAMILIES = ROOT / "benchmarks" / "families"
MINIZINC = os.environ.get("MINIZINC", "minizinc")
OURS = str(Path(sysconfig.get_path("scripts"), "fzn-adaptive"))


class Failure(SystemExit):
    """Ends the benchmark with its message, unless it is caught."""


class Run(NamedTuple):
    output: str
    seconds: float
    cpu_seconds: float  # with the processes that it waited for; other load hardly changes it
    megabytes: float  # the peak resident size

    def statistic(self, name: str) -> float | None:
        values = re.findall(rf"^%%%mzn-stat: {name}=(\S+)", self.output, re.MULTILINE)
        return float(values[-1]) if values else None

    @property
    def search_seconds(self) -> float:
        """The solver's own solveTime, less the share in which it waited for a processor."""
        return (self.statistic("solveTime") or 0) * min(self.cpu_seconds / self.seconds, 1)


def measure(*command: object) -> Run:
    """Runs a command to its end."""
    words = list(map(str, command))
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise Failure(f"{' '.join(words)} failed:\n{errors.read()}")
        return Run(output.read(), seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def peer(name: str) -> str | None:
    """The FlatZinc executable of a solver that MiniZinc knows by the last part of its id."""
    for solver in json.loads(measure(MINIZINC, "--solvers-json").output):
        executable = solver.get("extraInfo", {}).get("executable")
        if solver["id"].rpartition(".")[2] == name and executable:
            return executable
    print(f"MiniZinc has no {name}, so it is left out.\n")
    return None


@cache
def _version() -> str:
    return measure(MINIZINC, "--version").output


def flatten(*files: Path, data: str = "", with_std: bool = True) -> Path:
    """By default with the standard library alone, so that every solver gets the same constraints.

    Large models take minutes, so the result is kept in build/.
    """
    library = [] if with_std else sorted((ROOT / "mznlib").glob("*.mzn"))
    inputs = [_version(), data, *(path.read_bytes() for path in (*files, *library))]
    digest = hashlib.sha256(repr(inputs).encode()).hexdigest()[:16]
    target = ROOT / "build" / "flatzinc" / f"{files[0].stem}-{digest}.fzn"
    if not target.exists():
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = target.with_suffix(".partial")
        flags = ["-c", "--solver", ROOT / "solver.msc", "--no-output-ozn"]
        flags += ["-G", "std"] if with_std else []
        measure(MINIZINC, *flags, "--fzn", partial, *files, *(["-D", data] if data else []))
        partial.rename(target)
    return target


def flatten_data(model: Path, data: dict[str, object]) -> Path:
    """With our library."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.json")
        path.write_text(json.dumps(data), encoding="utf-8")
        return flatten(model, path, with_std=False)


def largest_instances() -> dict[str, Path]:
    """The FlatZinc of the last instance of each problem in the suite."""
    models = sorted(SUITE.glob("*/*.mzn"))
    return {model.stem: flatten(model, max(model.parent.glob("*.json"))) for model in models}


def models(
    source: Path, patterns: list[str], *, with_std: bool = True
) -> Iterator[tuple[str, Path]]:
    """The FlatZinc files in a folder, or else its instances, flattened."""
    ready = sorted(source.glob("*.fzn"))
    if ready:
        yield from ((path.stem, path) for path in ready if matches(path.stem, patterns))
        return
    for instance in find_instances(source):
        if matches(instance.name, patterns):
            yield instance.name, flatten(instance.model, *instance.data, with_std=with_std)


def header(model: Path, key: str, *, optional: bool = False) -> list[str]:
    """The words of a model's comment `% key: ...`."""
    line = re.search(rf"^% {key}:(.*)", model.read_text(), re.MULTILINE)
    if not (line or optional):
        raise Failure(f"{model}: the comment '% {key}: ...' is missing")
    return line[1].split() if line else []


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    return argparse.ArgumentParser(description=description, formatter_class=layout)


def print_row(cells: Iterable[object]) -> None:
    """One row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(columns: Sequence[str]) -> None:
    print_row(columns)
    print_row(["---", *["---:"] * (len(columns) - 1)])
