"""Arrays as C sees them. Each result keeps its memory alive."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from fzn_adaptive.engine._native import ffi, lib

if TYPE_CHECKING:
    from numpy.typing import NDArray


@cache
def constant(prefix: str, name: str) -> int:
    return int(getattr(lib, f"{prefix}_{name.upper().replace('-', '_')}"))


def pointer(array: NDArray[Any] | None, item: str, dtype: type[np.generic]) -> Any:
    if array is None:
        return ffi.NULL
    return ffi.from_buffer(f"{item}[]", np.ascontiguousarray(array, dtype))


def c_terms(terms: NDArray[np.int32]) -> Any:
    return pointer(terms, "int32_t", np.int32)


def c_integers(values: NDArray[np.int64] | None) -> Any:
    return pointer(values, "int64_t", np.int64)


def c_bytes(values: NDArray[Any]) -> Any:
    return pointer(values, "uint8_t", np.uint8)
