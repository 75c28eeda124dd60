"""From a model with floats to the model of integers that is solved in its place."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from fzn_adaptive.flatzinc.floats.definitions import Definitions, blaming
from fzn_adaptive.flatzinc.floats.expressions import Expressions, Ratio
from fzn_adaptive.flatzinc.floats.forms import ZERO, Form, Unsupported
from fzn_adaptive.flatzinc.floats.grid import place_on_grid, substituted
from fzn_adaptive.flatzinc.floats.program import ProgramBuilder
from fzn_adaptive.flatzinc.floats.solutions import OBJECTIVE_LIMIT, Floats, Objective
from fzn_adaptive.flatzinc.floats.sums import COMFORTABLE, as_integer, exact_span
from fzn_adaptive.flatzinc.floats.writer import WIDEST, Writer, name, names
from fzn_adaptive.flatzinc.model import OUTPUT, REAL, Annotation, Argument, Model

_STEP = 2.0**-21  # of a continuous objective: half of what its optimum may be off by
_FINE_ENOUGH = 1e-8

Resume = Callable[[Model, str, Sequence[int]], Model]


def without_floats(model: Model, resume: Resume) -> Model:
    """`resume` reads more text after a model; see csrc/flatzinc/flatzinc.h."""
    w = Writer(model)
    definitions = Definitions(w)
    definitions.translate()
    expressions = definitions.expressions
    rows, sign = expressions.continuous.rows, -1 if model.goal == "maximize" else 1
    term, cost, step, objectives = model.objective, None, 1.0, []
    with blaming(w, model.solve_line, "the solve item"):
        if term is None:
            for output in np.flatnonzero((model.kind == REAL) & (model.flags & OUTPUT != 0)):
                _tell_apart(w, expressions, int(output))
        else:
            cost = (expressions.form if model.kind[term] == REAL else w.form)(term).times(sign)
        expressions.continuous.cap_maxima(cost)
        grid = place_on_grid(w, rows, cost) if w.column_bounds else []
        w.line = model.solve_line
        if term is not None and cost and model.kind[term] == REAL:
            if grid is None and cost.is_continuous:
                objective = _continuous_objective(w, term, ProgramBuilder(w, rows, cost), cost)
                step = float(objective.unit)
            else:
                objective = _discrete_objective(w, term, substituted(cost, grid or []).times(sign))
                cost = w.form(objective.term).times(sign)
            term, objectives = objective.term, [objective]
        is_exact = not any(each.resolution for each in objectives)
        annotations = tuple(
            _with_integer_goals(w, expressions, each, objectives if is_exact else None)
            for each in model.annotations
        )

    goal = "satisfy" if term is None else f"{model.goal} {name(term)}"
    result = resume(model, f"{w.text()}solve {goal};", w.lines)
    result.solve_line, result.annotations = model.solve_line, annotations
    layout = ProgramBuilder(w, rows, cost).build(result) if grid is None else None
    if layout and term is not None:
        layout.program.set_objective(term, sign * step)
    result.floats = Floats(model, definitions, objectives, grid or [], layout)
    return result


def _tell_apart(w: Writer, expressions: Expressions, term: int) -> None:
    """Solutions differ if an output does, so a float's has an integer stand in for it."""
    value = expressions.known[term]
    if any(form.is_continuous for form in (value if isinstance(value, Ratio) else [value])):
        return
    form = expressions.form(term)
    # Rounding could hide a difference. Then each of its integers counts as an output.
    for x in [as_integer(w, form)[0]] if exact_span(w, form) <= WIDEST else form.terms:
        shown = w.integer(w.lower[x], w.upper[x], "::is_defined_var::output_var")
        w.post("int_eq", name(x), name(shown))


def _with_integer_goals(
    w: Writer, expressions: Expressions, annotation: Annotation, objectives: list[Objective] | None
) -> Annotation:
    """A later goal only decides among ties, so all must be exact: None says that one is not."""
    if annotation.name != "goal_hierarchy":
        return annotation
    inexact = Unsupported("the goals of a goal_hierarchy cannot be continuous or rounded floats")
    if objectives is None:
        raise inexact

    def replaced(argument: Argument) -> Argument:
        if isinstance(argument, Annotation):
            return Annotation(argument.name, tuple(map(replaced, argument.args)))
        if isinstance(argument, list):
            return list(map(replaced, argument))
        if not (isinstance(argument, np.ndarray) and w.model.kind[argument].tolist() == [REAL]):
            return argument
        form = expressions.form(term := int(argument[0]))
        if form.is_continuous or (goal := _discrete_objective(w, term, form)).resolution:
            raise inexact
        objectives.append(goal)
        return np.array([goal.term], np.int32)

    return Annotation(annotation.name, tuple(map(replaced, annotation.args)))


def _discrete_objective(w: Writer, source: int, form: Form) -> Objective:
    varying, most = Form(form.terms), WIDEST >> 1
    is_rounded = form.error or exact_span(w, varying) > most
    if is_rounded and w.magnitude(varying) < _FINE_ENOUGH * COMFORTABLE:
        most = COMFORTABLE
    term, unit, rounding = as_integer(w, varying, most)
    if term in form.terms:  # that could be another objective, in another unit
        original, term = term, w.integer(w.lower[term], w.upper[term])
        w.post("int_lin_eq", [1, -1], names([original, term]), 0)
    return Objective(source, term, unit, form.constant, rounding + 2 * form.error)


def _continuous_objective(w: Writer, source: int, builder: ProgramBuilder, cost: Form) -> Objective:
    """An integer that counts small steps. The linear program keeps it above the true cost."""
    step = _STEP * min(2.0 ** math.frexp(max(map(abs, cost.terms.values())))[1], 1)
    if w.magnitude(cost) > step * OBJECTIVE_LIMIT:
        estimate = builder.build_relaxation().settle([])
        if estimate.status == "optimal" and abs(estimate.bound) > 2**20:
            step = _STEP * 2.0 ** (math.frexp(estimate.bound)[1] - 20)
    term = w.integer(-OBJECTIVE_LIMIT, OBJECTIVE_LIMIT)
    return Objective(source, term, Fraction(step), ZERO, step + 2 * cost.error)
