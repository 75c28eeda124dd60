"""The binding of csrc/adaptive/sharing/api.h."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.buffers import c_integers, pointer
from fzn_adaptive.engine.engine import Engine, Outcome

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Port:
    """Must be opened right after loading."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        engine.call(lib.engine_start_sharing)

    def export(self) -> tuple[Outcome, NDArray[np.int64]]:
        words, length = ffi.new("int64_t **"), ffi.new("uint32_t *")
        outcome = self._engine.call(lib.engine_export, words, length)
        content = ffi.buffer(words[0], 8 * length[0])[:] if length[0] else b""
        return outcome, np.frombuffer(content, np.int64)

    def receive(self, message: NDArray[np.int64]) -> Outcome:
        return self._engine.call(lib.engine_import, c_integers(message), len(message))


def choose_split(engine: Engine, cube: NDArray[np.int64]) -> tuple[Outcome, tuple[int, int] | None]:
    """For rows of term, lower and upper bound: a term, and its last value in the first half."""
    term, value = ffi.new("int32_t *", -1), ffi.new("int64_t *")
    rows = pointer(cube, "Assumption", np.int64) if len(cube) else ffi.NULL
    outcome = engine.call(lib.engine_choose_split, rows, len(cube), term, value)
    return outcome, (term[0], value[0]) if term[0] >= 0 else None
