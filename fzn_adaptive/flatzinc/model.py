"""A FlatZinc model as flat arrays.

Variables and constants are both *terms*, named by their index in one table. Equal constants are one
term, and so are all names of one variable. A solution is an int64 array with one value per term:
constants hold their value, Booleans 0 or 1, and a set variable's slot is unused because its member
Booleans hold its value.

The arrays are read-only views of the reader's memory, so the checker always sees what was read.
"""

from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from fzn_adaptive.engine.flatzinc_binding import NativeModel
from fzn_adaptive.flatzinc.directives import assumed_terms, fixings, restart_terms

if TYPE_CHECKING:
    from fzn_adaptive.engine.continuous_binding import MixedProgram
    from fzn_adaptive.flatzinc.floats.solutions import Floats, Objective

# Values of Model.kind, bits of Model.flags, and values of Group.strength.
BOOL, INT, SET, REAL = range(4)
CONSTANT, INTRODUCED, DEFINED, OUTPUT = 1, 2, 4, 8
LISTED = 128
ANY_STRENGTH, BOUNDS, DOMAIN, VALUE_PROPAGATION = range(4)

FALSE_TERM, TRUE_TERM = range(2)
INT64_MIN, INT64_MAX = -(2**63), 2**63 - 1

Terms: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.int32]]"
Integers: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.int64]]"
Flags: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]"
Argument: TypeAlias = "Annotation | bool | int | float | str | Terms | list[Argument]"


class Annotation(NamedTuple):
    """A call, or without `args` a bare name.

    An array of variables or of int, bool or set constants is an int32 array of terms, and so is
    `[]`. A lone variable or set is such an array of one. A set of floats is the list of the floats
    that it was written with.
    """

    name: str
    args: tuple[Argument, ...] = ()


class Group(NamedTuple):
    """All constraints of one predicate, a row each."""

    args: Terms  # [rows, arity, 2]: an array is (start in the pool, length), a scalar (term, -1)
    strength: "np.ndarray[tuple[int, ...], np.dtype[np.uint8]]"
    lines: "np.ndarray[tuple[int, ...], np.dtype[np.uint32]]"


class Output(NamedTuple):
    name: str
    terms: Terms
    index_sets: tuple[tuple[int, int], ...]  # inclusive; none for a scalar


class Model:
    """Made by `reader.read_file` or `reader.read_text`.

    Per term:
        kind: BOOL, INT or SET. Only `floats.source` has REAL too, whose numbers are doubles' bits.
        flags: CONSTANT alone, or any of INTRODUCED, DEFINED and OUTPUT. A set's members share its
            flags. A set with a wide universe and few elements is also LISTED.
        lower, upper: INT64_MIN and INT64_MAX where unbounded; lower > upper for an empty domain.
        domain: a set of the set table. For an integer its domain, or -1 if that is an interval; for
            a set constant its value; for a set variable its universe.
        members: for a set variable the first of its consecutive Boolean terms, one per element of
            the universe in ascending order; otherwise -1. A listed set has integers instead: its
            size, and as many places for its elements, in ascending order, as that can be.

    Set k is `ranges[set_starts[k] : set_starts[k + 1]]`: inclusive, sorted and never touching.
    `pool` holds the terms of all arrays; a named array is there once.
    """

    def __init__(self, name: str, native: NativeModel) -> None:
        self.name = name
        self.native = native
        self.kind = native.table("kind", np.uint8)
        self.flags = native.table("flags", np.uint8)
        self.lower = native.table("lower", np.int64)
        self.upper = native.table("upper", np.int64)
        self.domain = native.table("domain", np.int32)
        self.members = native.table("members", np.int32)
        self.set_starts = native.table("set_starts", np.uint32)
        self.ranges = native.table("ranges", np.int64).reshape(-1, 2)
        self.pool = native.table("pool", np.int32)
        self.groups = {predicate: Group(*tables) for predicate, tables in native.groups()}
        self.goal = native.goal  # "satisfy", "minimize" or "maximize"
        self.objective = native.objective  # a term, or None
        self.solve_line = native.solve_line
        self.packed_text = b""  # compressed by zlib, if the reader was asked to keep it
        self.floats: Floats | None = None  # if it stands for a model that has some
        self.annotations = native.annotations(Annotation)  # those of the solve item
        self.confined = fixings(assumed_terms(self), 1)  # rows of term, lower and upper bound
        self.restarts = restart_terms(self)

    def restated(self, objective: int, goal: str, confined: Integers) -> "Model":
        """The same constraints, with just this objective and these further bounds."""
        model = copy(self)
        model.objective, model.goal, model.confined = objective, goal, confined
        model.annotations = tuple(a for a in self.annotations if a.name != "goal_hierarchy")
        return model

    def confined_to(self, rows: Integers) -> "Model":
        """With these further bounds, in place of any that it has."""
        model = copy(self)
        model.confined = rows
        return model

    def without_restarts(self) -> "Model":
        """What on_restart would set is left to the search."""
        model = copy(self)
        model.restarts = None
        return model

    @cached_property
    def outputs(self) -> tuple[Output, ...]:
        """What a solution shows, in the order of the file."""
        return tuple(Output(*fields) for fields in self.native.outputs())

    def as_read(self, values: Integers) -> "tuple[Model, Integers]":
        """The model that the user gave, and a solution in its terms."""
        return (self.floats.source, self.floats.restore(values)) if self.floats else (self, values)

    @property
    def program(self) -> "MixedProgram | None":
        """The constraints on continuous variables, which only an engine can take into account."""
        return self.floats.program if self.floats else None

    @property
    def float_objective(self) -> "Objective | None":
        """What the objective's term stands for, if that is a float."""
        return self.floats.objectives.get(self.objective) if self.floats else None

    def set_ranges(self, index: int) -> Integers:
        """The [low, high] rows of one set of the set table."""
        return self.ranges[self.set_starts[index] : self.set_starts[index + 1]]

    def set_members(self, term: int) -> tuple[Terms, Integers]:
        """A set variable's Booleans, and their elements. Any other term has none."""
        has_booleans = self.members[term] >= 0 and not self.flags[term] & LISTED
        universe = self.set_ranges(self.domain[term]).tolist() if has_booleans else []
        runs = [low + np.arange(high - low + 1) for low, high in universe]
        elements = np.concatenate([np.empty(0, np.int64), *runs])
        return np.arange(len(elements), dtype=np.int32) + self.members[term], elements

    def constraint(self, number: int) -> tuple[str, int] | None:
        """The predicate and the line of a constraint. They are numbered group after group."""
        for predicate, group in self.groups.items():
            if number < len(group.lines):
                return predicate, int(group.lines[number])
            number -= len(group.lines)
        return None

    def place_of(self, number: int) -> str:
        """For a message about a constraint, or about the model if there is no such constraint."""
        found = self.constraint(number)
        return f"{self.name}:{found[1]}: {found[0]}" if found else self.name
