"""The solve item's annotations, as search steps of the engine and a restart schedule."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from fzn_adaptive.engine.engine import SearchStep, SetMembers
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.model import SET, Annotation, Argument, Integers, Model, Terms

# The engine's names for them; None where it is the same.
_VARIABLE_CHOICES = dict.fromkeys(
    [
        "input_order",
        "first_fail",
        "anti_first_fail",
        "smallest",
        "largest",
        "occurrence",
        "most_constrained",
        "max_regret",
        "dom_w_deg",
        "impact",
        "random",
    ]
) | {"random_order": "random"}
_VALUE_CHOICES = {"min", "max", "middle", "median", "random", "interval"}
_VALUE_CHOICES |= {"split", "reverse_split", "split_random"}
_NEED_DEGREES = {"occurrence", "most_constrained", "dom_w_deg"}
_RESTARTS = {"none": 0, "constant": 1, "linear": 1, "luby": 1, "geometric": 2}  # with arity
# How many of an annotation's first arguments are arrays of variables or values.
_ARRAY_ARGUMENTS = {"int_search": 1, "bool_search": 1, "set_search": 1, "warm_start": 2}


class SearchAnnotations:
    """What the model asks of the search."""

    def __init__(self) -> None:
        self.steps: list[SearchStep] = []
        self.searched: list[Terms] = []  # the variables of each search annotation
        self.restart: tuple[str, float, int] | None = None  # kind, base and scale
        self.relax: tuple[Terms, int] | None = None  # variables, and the percentage that is kept
        self.warnings: list[str] = []


def read_annotations(model: Model) -> SearchAnnotations:
    translator = _Translator(model)
    # The compiler reorders the top level, and a warm start is of no use after the search.
    ordered = sorted(model.annotations, key=lambda a: not a.name.startswith("warm_start"))
    translator.apply(ordered)
    return translator.result


class _Translator:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.result = SearchAnnotations()

    def apply(self, annotations: Iterable[Argument]) -> None:
        for annotation in annotations:
            match annotation:
                case Annotation("seq_search" | "warm_start_array", (list() as parts,)):
                    self.apply(parts)
                case Annotation("seq_search" | "warm_start_array", (np.ndarray(size=0),)):
                    pass
                case Annotation(
                    "int_search" | "bool_search" | "set_search",
                    (np.ndarray() as terms, Annotation(variable), Annotation(value), *_),
                ):
                    self._search(terms, variable, value)
                case Annotation("goal_hierarchy" | "on_restart"):
                    pass  # read by goals.py; turned into constraints by the compiler
                case Annotation("warm_start", (np.ndarray() as terms, np.ndarray() as values)):
                    self._warm_start(terms, values)
                case Annotation(
                    "relax_and_reconstruct", (np.ndarray() as terms, int(percent), *rest)
                ):
                    self.result.relax = terms, percent
                    if rest and isinstance(rest[0], np.ndarray):
                        self._warm_start(terms, rest[0])
                case Annotation("seq_search" | "warm_start_array", (Annotation(name, ()),)):
                    self._refuse_names([Annotation(name)])
                case Annotation(name, args) if not self._restart(name, args):
                    self._refuse_names(args[: _ARRAY_ARGUMENTS.get(name, 0)])
                    self._warn(f"the annotation {name} is ignored")

    def _refuse_names(self, arrays: Iterable[Argument]) -> None:
        """The reader takes every undeclared name for an annotation, which these cannot hold."""
        for array in arrays:
            if isinstance(array, list):
                self._refuse_names(array)
            elif isinstance(array, Annotation) and not array.args:
                where = f"{self.model.name}:{self.model.solve_line}"
                raise InputError(f"{where}: unknown identifier '{array.name}'")

    def _warn(self, message: str) -> None:
        line = f"{self.model.name}:{self.model.solve_line}: warning: {message}"
        if line not in self.result.warnings:
            self.result.warnings.append(line)

    def _search(self, terms: Terms, variable: str, value: str) -> None:
        if variable not in _VARIABLE_CHOICES:
            self._warn(f"input_order stands in for the variable choice {variable}")
            variable = "input_order"
        side, _, choice = value.partition("_")
        if side not in ("indomain", "outdomain") or choice not in _VALUE_CHOICES:
            if value != "indomain":
                self._warn(f"indomain_min stands in for the value choice {value}")
            side, choice = "indomain", "min"
        step = SearchStep(
            terms,
            _VARIABLE_CHOICES[variable] or variable,
            choice,
            exclude=side == "outdomain",
            degrees=self._degrees[terms] if variable in _NEED_DEGREES else None,
            sets=self._members(terms) if len(terms) and self.model.kind[terms[0]] == SET else None,
        )
        self.result.steps.append(step)
        if len(terms):
            self.result.searched.append(terms)

    def _warm_start(self, terms: Terms, values: Terms) -> None:
        model = self.model
        terms, values = terms[: len(values)], values[: len(terms)]
        is_set, is_set_value = model.kind[terms] == SET, model.kind[values] == SET
        plain = ~is_set & ~is_set_value
        of_sets = (model.members[terms] >= 0) & is_set_value
        parts = [(terms[plain], model.lower[values[plain]])]
        parts += map(self._member_hints, terms[of_sets], values[of_sets])
        hinted, hints = (np.concatenate(column) for column in zip(*parts, strict=True))
        if len(hinted):
            self.result.steps.append(SearchStep(hinted, "input_order", "hint", hints=hints))

    def _members(self, sets: Terms) -> SetMembers:
        members, elements = zip(*map(self.model.set_members, sets.tolist()), strict=True)
        starts = np.cumsum([0, *map(len, members)], dtype=np.uint32)
        return SetMembers(starts, np.concatenate(members), np.concatenate(elements))

    def _member_hints(self, variable: int, value: int) -> tuple[Terms, Integers]:
        model = self.model
        members, elements = model.set_members(variable)
        # An element is wanted if more of the value's ranges have begun than have ended.
        lows, highs = model.set_ranges(model.domain[value]).T
        wanted = np.searchsorted(lows, elements, "right") - np.searchsorted(highs, elements)
        return members, wanted

    def _restart(self, name: str, args: tuple[Argument, ...]) -> bool:
        kind = name.removeprefix("restart_")
        numbers = [argument for argument in args if isinstance(argument, int | float)]
        if kind == name or not _RESTARTS.get(kind) == len(args) == len(numbers):
            return False
        base, scale = [1, 1, *numbers][-2:]
        if not (1 <= base < 2**64 and 1 <= scale < 2**64):
            return False
        self.result.restart = kind, float(base), int(scale)
        return True

    @cached_property
    def _degrees(self) -> Integers:
        """How often each term occurs in the constraints."""
        model = self.model
        degrees = np.zeros(len(model.kind), np.int64)
        # Arrays are shared, so their uses are summed over the pool instead of being spelt out.
        uses = np.zeros(len(model.pool) + 1, np.int64)
        for group in model.groups.values():
            first, length = group.args.reshape(-1, 2).T
            degrees += np.bincount(first[length < 0], minlength=len(degrees))
            uses += np.bincount(first[length > 0], minlength=len(uses))
            uses -= np.bincount((first + length)[length > 0], minlength=len(uses))
        in_arrays = np.bincount(model.pool, np.cumsum(uses)[:-1], minlength=len(degrees))
        return degrees + in_arrays.astype(np.int64)
