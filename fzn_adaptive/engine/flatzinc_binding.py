"""The binding of csrc/flatzinc/flatzinc.h."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from fzn_adaptive.engine._native import ffi, lib

if TYPE_CHECKING:
    from numpy.typing import NDArray

    GroupTables = tuple[NDArray[np.int32], NDArray[np.uint8], NDArray[np.uint32]]

Scalar = TypeVar("Scalar", bound=np.generic)
Tree = TypeVar("Tree")

_GOALS = {lib.FZN_SATISFY: "satisfy", lib.FZN_MINIMIZE: "minimize", lib.FZN_MAXIMIZE: "maximize"}
_INT64_ARRAY = ffi.typeof("int64_t[]")


class ReadError(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)
        self.line = line
        self.cause = cause


def read(
    predicates: Iterable[tuple[str, str, Sequence[tuple[int, bool, bool, int]]]],
    chunks: Iterable[bytes],
    *,
    is_json: bool = False,
    resumed: tuple[NativeModel, Sequence[int]] | None = None,
) -> NativeModel:
    """Parses text that is cut anywhere. A predicate is (name, group, parameters).

    `resumed` is a model to go on from, and the lines that the text's constraints stand for.
    """
    reader = lib.fzn_reader_new()
    if not reader:
        raise MemoryError

    def require(result: Any) -> Any:
        if not result:
            cause = _decode(ffi.string(lib.fzn_reader_error(reader)))
            raise ReadError(lib.fzn_reader_error_line(reader), cause)
        return result

    try:
        for name, group, parameters in predicates:
            names = name.encode(), group.encode()
            require(lib.fzn_reader_declare(reader, *names, len(parameters), parameters))
        if is_json:
            lib.fzn_reader_expect_json(reader)
        if resumed:
            model, lines = resumed
            require(lib.fzn_reader_resume(reader, model.handle, lines, len(lines)))
        for chunk in chunks:
            require(lib.fzn_reader_feed(reader, chunk, len(chunk)))
        return NativeModel(ffi.gc(require(lib.fzn_reader_finish(reader)), lib.fzn_model_free))
    finally:
        lib.fzn_reader_free(reader)


def can_check(predicate: str) -> bool:
    return bool(lib.fzn_can_check(predicate.encode()))


class NativeModel:
    """Owns an FznModel. Every view of it keeps it alive."""

    def __init__(self, model: Any) -> None:
        self.handle = model
        self._term_count: int = model.kind.count
        self.goal: str = _GOALS[model.goal]
        self.objective: int | None = None if model.objective < 0 else model.objective
        self.solve_line: int = model.solve_line
        self.has_extreme_bound: bool = model.has_extreme_bound

    def table(self, name: str, dtype: type[Scalar]) -> NDArray[Scalar]:
        return self._view(getattr(self.handle, name), dtype)

    def groups(self) -> Iterator[tuple[str, GroupTables]]:
        """The non-empty groups: (predicate, (arguments, strength, lines))."""
        for group in _items(self.handle.groups):
            if group.lines.count:
                tables = (
                    self._view(group.arguments, np.int32).reshape(-1, group.arity, 2),
                    self._view(group.strength, np.uint8),
                    self._view(group.lines, np.uint32),
                )
                yield self._text(group.name), tables

    def outputs(self) -> Iterator[tuple[str, NDArray[np.int32], tuple[tuple[int, int], ...]]]:
        """(name, terms, index sets) of every output."""
        pool = self.table("pool", np.int32)
        index_sets = [(bounds.low, bounds.high) for bounds in _items(self.handle.index_sets)]
        for output in _items(self.handle.outputs):
            first, length = output.value.first, output.value.length
            terms = np.array([first], np.int32) if length < 0 else pool[first : first + length]
            start = output.first_index_set
            yield (
                self._text(output.name),
                terms,
                tuple(index_sets[start : start + output.dimensions]),
            )

    def annotations(self, call: Callable[[str, tuple[Any, ...]], Tree]) -> tuple[Tree, ...]:
        """The solve item's annotations, with `call(name, arguments)` making each call."""
        pool = self.table("pool", np.int32)
        nodes = _items(self.handle.annotations)

        def build(node: Any) -> Any:
            match node.type:
                case lib.FZN_CALL:
                    children = map(build, islice(nodes, node.children))
                    return call(self._text(node.text), tuple(children))
                case lib.FZN_LIST:
                    return list(map(build, islice(nodes, node.children)))
                case lib.FZN_TERMS:
                    return pool[node.terms.first : node.terms.first + node.terms.length]
                case lib.FZN_STRING:
                    return _unescape(self._text(node.text))
                case lib.FZN_FLOAT:
                    return node.real
                case lib.FZN_BOOLEAN:
                    return bool(node.integer)
            return node.integer

        return tuple(map(build, nodes))

    def labels(self) -> Iterator[tuple[str, int, str]]:
        """(predicate, row, name) of each constraint that has a name."""
        predicates = [self._text(group.name) for group in _items(self.handle.groups)]
        for label in _items(self.handle.labels):
            yield predicates[label.group], label.row, _unescape(self._text(label.name))

    def assumption_names(self) -> dict[int, str]:
        return {each.term: self._text(each.name) for each in _items(self.handle.assumed)}

    def first_fault(self, values: NDArray[np.int64]) -> tuple[str | None, int] | None:
        """(predicate, row) of a violated constraint, or (None, term) of a violated domain."""
        verdict = lib.fzn_check(self.handle, self._solution(values))
        if verdict.outcome == lib.FZN_SATISFIED:
            return None
        if verdict.outcome == lib.FZN_NO_MEMORY:
            raise MemoryError
        if verdict.outcome == lib.FZN_OUTSIDE_DOMAIN:
            return None, verdict.index
        predicate = self._text(self.handle.groups.items[verdict.group].name)
        if verdict.outcome == lib.FZN_NO_RULE:
            raise NotImplementedError(f"the solution checker has no rule for {predicate}")
        return predicate, verdict.index

    def formatter(self) -> Callable[[NDArray[np.int64]], str]:
        """A function from a solution to its text. It has a buffer of its own, for one thread."""
        buffer = ffi.new("char[]", lib.fzn_format_capacity(self.handle))

        def format_solution(values: NDArray[np.int64]) -> str:
            length = lib.fzn_format(self.handle, self._solution(values), buffer)
            return _decode(ffi.unpack(buffer, length))

        return format_solution

    def _solution(self, values: NDArray[np.int64]) -> Any:
        values = np.ascontiguousarray(values, np.int64)
        if values.size < self._term_count:
            raise ValueError(f"a solution has {self._term_count} values, not {values.size}")
        return ffi.from_buffer(_INT64_ARRAY, values)

    def _text(self, text: Any) -> str:
        return _decode(ffi.unpack(self.handle.text.items + text.start, text.length))

    def _view(self, vector: Any, dtype: type[Scalar]) -> NDArray[Scalar]:
        # The array holds the buffer, which holds `items`, whose destructor holds the model.
        items = ffi.gc(vector.items, lambda _, owner=self.handle: None)
        size = vector.count * ffi.sizeof(ffi.typeof(items).item)
        return np.frombuffer(memoryview(ffi.buffer(items, size)).toreadonly(), dtype)


def _items(vector: Any) -> Iterator[Any]:
    return map(vector.items.__getitem__, range(vector.count))


def _decode(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


def _unescape(text: str) -> str:
    return re.sub(r"\\(.)", lambda match: {"n": "\n", "t": "\t"}.get(match[1], match[1]), text)
