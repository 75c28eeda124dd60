"""The binding of csrc/adaptive/metering/api.h."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from fzn_adaptive.engine._native import ffi, lib
from fzn_adaptive.engine.buffers import c_terms
from fzn_adaptive.engine.engine import STRENGTHS, Engine, Outcome

if TYPE_CHECKING:
    from numpy.typing import NDArray

_PROPAGATOR = np.dtype([("name", np.uintp), ("row", np.uint32), ("strength", np.uint32)])


def start_metering(engine: Engine) -> bool:
    """False if the engine has ended."""
    return engine.call(lib.engine_start_metering) == Outcome.OK


def row_costs(engines: Iterable[Engine], rows: int) -> NDArray[np.float64]:
    """The failures of each row, and then the ticks."""
    costs = np.zeros((2, rows))
    for engine in engines:
        lib.engine_add_row_costs(engine.handle, *(ffi.from_buffer("double[]", c) for c in costs))
    return costs


def row_propagators(engine: Engine) -> Iterator[tuple[str, str | None, NDArray[np.uint32]]]:
    """Each name of a propagator, its strength if it has a choice, and the rows that have it."""
    found = np.zeros(lib.engine_row_propagators(engine.handle, ffi.NULL, 0), _PROPAGATOR)
    lib.engine_row_propagators(engine.handle, ffi.from_buffer("RowPropagator[]", found), len(found))
    strengths = {code: name for name, code in STRENGTHS.items()}
    for address in np.unique(found["name"]).tolist():
        name, alike = ffi.string(ffi.cast("char *", address)), found[found["name"] == address]
        for code in np.unique(alike["strength"]).tolist():
            yield name.decode(), strengths.get(code), alike["row"][alike["strength"] == code]


def row_relations(engine: Engine, rows: int) -> NDArray[np.int32]:
    """-1 for a row that is part of none."""
    relations = np.full(rows, -1, np.int32)
    lib.engine_row_relations(engine.handle, c_terms(relations))
    return relations
