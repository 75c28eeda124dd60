"""The float constraints of a model, each as a linear comparison or as a function."""

from collections.abc import Iterator
from typing import NamedTuple, cast

from fzn_adaptive.flatzinc.floats.sums import ALWAYS, Control, Relation
from fzn_adaptive.flatzinc.floats.writer import FALSE, TRUE
from fzn_adaptive.flatzinc.model import Model
from fzn_adaptive.flatzinc.signatures import FLOAT_SIGNATURES

_OPPOSITES: dict[Relation, Relation] = {"le": "lt", "lt": "le", "eq": "ne", "ne": "eq"}


class Comparison(NamedTuple):
    """Of sum(weights * terms) with zero."""

    predicate: str
    line: int
    weights: list[float]
    terms: list[int]
    relation: Relation
    control: Control


class Function(NamedTuple):
    predicate: str
    line: int
    terms: list[int]  # its inputs; an index comes first
    result: int


def float_calls(model: Model) -> Iterator[Comparison | Function]:
    pool, reals = model.pool.tolist(), model.lower.view(float).tolist()
    for predicate, group in model.groups.items():
        if predicate not in FLOAT_SIGNATURES:
            continue
        for row, line in zip(group.args.tolist(), group.lines.tolist(), strict=True):
            arguments = [[first] if n < 0 else pool[first : first + n] for first, n in row]
            yield _call(predicate, line, arguments, reals)


def _call(
    predicate: str, line: int, arguments: list[list[int]], reals: list[float]
) -> Comparison | Function:
    stem = predicate.removesuffix("_reif").removesuffix("_imp")
    control = (
        Control(arguments.pop()[0], predicate.endswith("_reif")) if stem != predicate else ALWAYS
    )
    terms = [term for argument in arguments for term in argument]
    relation = cast(Relation, stem.rpartition("_")[2])
    if predicate == "float_plus":
        return Comparison(predicate, line, [1.0, 1.0, -1.0], terms, "eq", ALWAYS)
    if predicate in ("array_float_maximum", "array_float_minimum"):
        return Function(predicate, line, terms[1:], terms[0])
    if relation not in _OPPOSITES:
        return Function(predicate, line, terms[:-1], terms[-1])
    weights = [1.0, -1.0]
    if stem.startswith("float_lin_"):
        weights, terms = [*(reals[a] for a in arguments[0]), -1.0], terms[len(arguments[0]) :]
    if control == Control(FALSE, True):
        return Comparison(
            predicate, line, [-a for a in weights], terms, _OPPOSITES[relation], ALWAYS
        )
    return Comparison(
        predicate, line, weights, terms, relation, ALWAYS if control.term == TRUE else control
    )
