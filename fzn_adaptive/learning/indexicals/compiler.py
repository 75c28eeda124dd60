"""Runs the MiniZinc compiler, with our library, on models that are put together from items."""

import copy
import json
import math
import re
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from fzn_adaptive import __version__
from fzn_adaptive.errors import InputError
from fzn_adaptive.learning.indexicals.budget import UNLIMITED, Budget, OutOfTime
from fzn_adaptive.registration import configuration, library_folder
from fzn_adaptive.syntax import Item
from fzn_adaptive.toolchain import locate_driver, run_driver, standard_library

_MODEL = "probe.mzn"


class CompileError(InputError):
    @property
    def undefined(self) -> str | None:
        """The identifier that MiniZinc misses, if that is the cause."""
        found = re.search(r"undefined identifier `'?([^']+)'", str(self))
        return found[1] if found else None


class Compiled(NamedTuple):
    flatzinc: str
    traces: str


class Compiler:
    def __init__(self, executable: str) -> None:
        self._executable = locate_driver(executable)
        self.libraries = (library_folder(), standard_library(executable))
        self._budget = UNLIMITED

    def within(self, budget: Budget) -> "Compiler":
        limited = copy.copy(self)
        limited._budget = budget
        return limited

    def compile(self, parts: Sequence[Item | str], data: Mapping[str, object]) -> Compiled:
        texts = [part if isinstance(part, str) else part.text for part in parts]
        # Under a version of its own, or MiniZinc 2.6 would take an installed solver's library.
        solver = configuration("true", str(library_folder()), f"{__version__}-learning")
        files = {"solver.msc": solver, _MODEL: "\n".join(texts)}
        if data:
            files["data.json"] = json.dumps(data, ensure_ascii=False)
        with tempfile.TemporaryDirectory(prefix="fzn-adaptive-") as folder:
            for name, text in files.items():
                Path(folder, name).write_bytes(text.encode(errors="surrogateescape"))
            words = ["--compile", "--no-output-ozn", "--fzn", "probe.fzn", "--solver"]
            words += [f"./{name}" for name in files]
            timeout = self._budget.left if math.isfinite(self._budget.left) else None
            try:
                done = run_driver(self._executable, words, folder=folder, timeout=timeout)
            except subprocess.TimeoutExpired:
                raise OutOfTime("MiniZinc did not finish flattening in time") from None
            if done.returncode:
                raise CompileError(_explain(done.stderr, parts, texts))
            flatzinc = Path(folder, "probe.fzn").read_text(encoding="utf-8", errors="replace")
        return Compiled(flatzinc, done.stderr)


def _explain(errors: str, parts: Sequence[Item | str], texts: Sequence[str]) -> str:
    """MiniZinc's complaint, at the place in the user's files that it is about."""
    complaint = re.search(r"^Error: *(.*)", errors, re.MULTILINE)
    cause = f"MiniZinc: {complaint[1] if complaint else ' '.join(errors.split()) or 'it crashed'}"
    for number in reversed(re.findall(rf"{re.escape(_MODEL)}:(\d+)", errors)):
        line = int(number) - 1
        for part, text in zip(parts, texts, strict=True):
            if isinstance(part, Item) and 0 <= line <= text.count("\n"):
                return f"{part.file}:{part.line + line}: {cause}"
            line -= text.count("\n") + 1
    return cause
