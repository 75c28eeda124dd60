"""How long one thread would hold the interpreter's lock: all the time outside calls to C.

That is a little too much, as numpy also lets go of the lock for work on large arrays.
"""

import pkgutil
from collections.abc import Callable
from importlib import import_module
from time import perf_counter

from fzn_adaptive.engine._native import ffi, lib

from fzn_adaptive import engine
from fzn_adaptive.engine import consistency_binding


class Stopwatch:
    """Stands in for the library, in all the bindings."""

    def __init__(self) -> None:
        self.released = 0.0  # seconds
        for found in pkgutil.iter_modules(engine.__path__, "fzn_adaptive.engine."):
            if getattr(module := import_module(found.name), "lib", None) is lib:
                module.lib = self
        ffi.def_extern(name="choose_level")(self._timed(consistency_binding.choose_level, -1))

    def __getattr__(self, name: str) -> object:
        member = getattr(lib, name)
        is_function = callable(member) and not isinstance(member, ffi.CData)
        setattr(self, name, self._timed(member, 1) if is_function else member)
        return getattr(self, name)

    def _timed(self, function: Callable[..., object], sign: int) -> Callable[..., object]:
        def timed(*arguments: object) -> object:
            start = perf_counter()
            result = function(*arguments)
            elapsed = perf_counter() - start
            self.released += sign * elapsed
            return result

        return timed


STOPWATCH = Stopwatch()
