"""One explanation, from the files to the correction. It has an answer at every moment."""

import math
import re
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fzn_adaptive.errors import InputError, printable
from fzn_adaptive.explanation.compiler import Compiler
from fzn_adaptive.explanation.conflicts import Conflict, relevant
from fzn_adaptive.explanation.corrections import Corrector
from fzn_adaptive.explanation.halt import Halt, Halted
from fzn_adaptive.explanation.oracle import FLAT_NAME, Oracle, Verdict
from fzn_adaptive.explanation.program import Program
from fzn_adaptive.explanation.result import Explanation, parts_of
from fzn_adaptive.explanation.variants import Units, Variants
from fzn_adaptive.registration import library_folder
from fzn_adaptive.toolchain import standard_library

_LEAST_TICKS = 120_000_000  # per question, at first: somewhat under a second
_POLL_SECONDS = 0.1


class State(NamedTuple):
    """Replaced whole, so that another thread can read it."""

    stage: str = "solving the model"
    verdict: Verdict = Verdict.OPEN
    variants: Variants | None = None
    conflict: Units = frozenset()
    is_minimal: bool = False
    is_conflict_final: bool = False
    correction: Units | None = None
    is_smallest: bool = False

    def explanation(self) -> Explanation:
        if self.verdict is not Verdict.UNSOLVABLE:
            return Explanation("satisfiable" if self.verdict is Verdict.SOLVABLE else "unknown")
        assert self.variants
        conflict = parts_of(relevant(self.conflict, self.variants, self.is_minimal), self.variants)
        correction = None if self.correction is None else parts_of(self.correction, self.variants)
        return Explanation("unsatisfiable", conflict, self.is_minimal, correction, self.is_smallest)


class Explainer:
    def __init__(self, files: Sequence[Path], better_than: float | None, minizinc: str) -> None:
        is_number = isinstance(better_than, int | float) and not isinstance(better_than, bool)
        if better_than is not None and not (is_number and abs(better_than) < 2**63):
            raise InputError(f"the value to beat must be a number within 64 bits: {better_than!r}")
        self.state = State()
        self.is_finished = False
        self._files = files
        self._better_than = better_than
        self._minizinc = minizinc
        self._halt = Halt()
        self._error: BaseException | None = None

    def run(
        self,
        seconds: float = math.inf,
        watch: Callable[[State], object] = lambda _: None,
        patience: float | None = None,
    ) -> None:
        """The work is on a thread of its own, so that Ctrl-C and the time limit reach into C.

        Presolve cannot be stopped; `patience` is how many seconds to wait for it then.
        """
        deadline, done = time.monotonic() + seconds, threading.Event()
        with tempfile.TemporaryDirectory(
            prefix="fzn-adaptive-", ignore_cleanup_errors=True
        ) as name:
            worker = threading.Thread(target=self._work, args=(Path(name), done), daemon=True)
            worker.start()
            try:
                while (left := deadline - time.monotonic()) > 0:
                    if done.wait(min(left, _POLL_SECONDS)):
                        break
                    watch(self.state)
            finally:
                self._halt.request()
                worker.join(patience)
        if isinstance(self._error, InputError):
            raise InputError(self._for_user(str(self._error))) from None
        if self._error:
            raise self._error

    def _work(self, folder: Path, done: threading.Event) -> None:
        try:
            self._explain(folder)
            self.is_finished = True
        except Halted:
            pass
        except BaseException as error:
            self._error = error
        finally:
            done.set()

    def _explain(self, folder: Path) -> None:
        libraries = cache(lambda: (library_folder(), standard_library(self._minizinc)))
        program = Program(self._files, lambda name: any((f / name).exists() for f in libraries()))
        compiler = Compiler(self._minizinc, program, folder, self._halt)
        whole = Variants(program, compiler, self._better_than)
        oracle = Oracle(whole, self._halt)
        verdict = oracle.solve(whole.everything)
        self._update(verdict=verdict, variants=whole, conflict=whole.everything)
        if verdict is not Verdict.UNSOLVABLE:
            return
        self._update(stage="listing the constraints")
        ticks = max(_LEAST_TICKS, 8 * oracle.search_ticks)
        # Cutting and selectors rest on how the compiler reifies, so its plain word must agree.
        for variants in (whole.cut(), whole):
            oracle = Oracle(variants, self._halt)
            self._update(
                stage="shrinking the conflict", variants=variants, conflict=variants.everything
            )
            conflict = Conflict(
                oracle, variants.everything, ticks, lambda units: self._update(conflict=units)
            )
            is_minimal = conflict.minimize()
            if variants is whole or oracle.confirms(conflict.units, ticks):
                break
        self._update(
            stage="checking the domains", is_minimal=is_minimal and bool(conflict.constraints)
        )
        is_minimal = conflict.drop_declarations()
        removable = variants.constraints
        if not conflict.constraints:
            self._update(is_minimal=is_minimal)
            removable = frozenset(filter(variants.is_removable, variants.everything))
        self._update(stage="looking for a correction", is_conflict_final=True)
        corrector = Corrector(
            oracle, removable, ticks, lambda units: self._update(correction=units)
        )
        self._update(is_smallest=corrector.run(relevant(conflict.units, variants)))

    def _update(self, **changes: object) -> None:
        self.state = self.state._replace(**changes)  # type: ignore[arg-type]

    def _for_user(self, message: str) -> str:
        message = re.sub(rf"^{FLAT_NAME}(:\d+)?", lambda _: str(self._files[0]), message)
        return printable(re.sub(r"'?X_INTRODUCED_\w*'?", "a variable", message))
