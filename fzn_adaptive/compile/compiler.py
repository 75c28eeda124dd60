"""Loads a Model into an Engine, a group of constraints at a time."""

import numpy as np

from fzn_adaptive.compile.annotations import SearchAnnotations, apply_annotations
from fzn_adaptive.engine.engine import Engine, RefusedError
from fzn_adaptive.errors import InputError
from fzn_adaptive.flatzinc.model import (
    CONSTANT,
    DEFINED,
    INTRODUCED,
    OUTPUT,
    SET,
    Group,
    Model,
    Terms,
)

# A reified comparison with a constant can lend its literal to the Boolean only while that has none,
# so comparisons go early. Constraints that choose an encoding by domain size go late, once the
# linear ones have narrowed the domains. Whatever is not listed goes between the two.
_EARLY = (
    "set_in",
    "int_eq_reif",
    "int_ne_reif",
    "int_le_reif",
    "int_lt_reif",
    "set_in_reif",
    "int_le",
    "int_lt",
    "int_lin_le",
    "bool_clause",  # an equation looks for at-most-one groups among what came before it
    "int_lin_eq",
)
_LATE = ("int_ne", "int_lin_ne")
# These work value by value only on variables that have value literals by then.
_LAST = ("int_eq_imp", "int_lin_eq_imp")


def compile_model(model: Model, engine: Engine) -> SearchAnnotations:
    """Leaves the engine ready to search, or ended if the model has no solution."""
    try:
        engine.declare(
            model.kind,
            model.lower,
            model.upper,
            model.domain,
            model.members,
            model.set_starts,
            model.ranges,
        )
        _post_constraints(model, engine)
        if model.objective is not None:
            engine.set_objective(model.objective, maximize=model.goal == "maximize")
        else:
            engine.set_outputs(_variables(model, model.flags & OUTPUT != 0))
        annotations = apply_annotations(model, engine)
        engine.set_decisions(decision_variables(model))
        engine.prepare()
        engine.probe()
    except RefusedError as error:
        raise InputError(f"{model.name}: {error}") from None
    return annotations


def decision_variables(model: Model) -> Terms:
    """The modeller's own variables, those that are printed first, and never the objective."""
    is_own = model.flags & (INTRODUCED | DEFINED) == 0
    is_output = (model.flags & (OUTPUT | DEFINED)) == OUTPUT
    terms = np.concatenate([_variables(model, is_output), _variables(model, is_own & ~is_output)])
    if not len(terms):  # the compiler may claim to define them all
        terms = _variables(model, model.flags & OUTPUT != 0)
    return terms if model.objective is None else terms[terms != model.objective]


def _variables(model: Model, wanted: "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]") -> Terms:
    is_scalar_variable = (model.flags & CONSTANT == 0) & (model.kind != SET)
    return np.flatnonzero(wanted & is_scalar_variable).astype(np.int32)


def _turn(predicate: str) -> int:
    if predicate in _EARLY:
        return _EARLY.index(predicate) - len(_EARLY)
    if predicate in _LAST:
        return 2
    return int(predicate in _LATE or predicate.startswith("adaptive_"))


def _post_constraints(model: Model, engine: Engine) -> None:
    for predicate, group in model.groups.items():
        engine.unify(predicate, model.pool, group.args)
    groups = {name: (group.args, group.strength) for name, group in model.groups.items()}
    redundant = engine.simplify(model.pool, groups)
    for predicate in sorted(model.groups, key=_turn):
        group = model.groups[predicate]
        if redundant[predicate].any():
            kept = ~redundant[predicate]
            group = Group(group.args[kept], group.strength[kept], group.lines[kept])
        try:
            engine.post(predicate, model.pool, group.args, group.strength)
        except RefusedError as error:
            where = f"{model.name}:{group.lines[error.row]}"
            raise InputError(f"{where}: {predicate}: {error}") from None
    engine.post_derived()
