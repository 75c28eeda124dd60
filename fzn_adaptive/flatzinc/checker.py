"""The last net: a solution is evaluated against the FlatZinc as it was read."""

from fzn_adaptive.flatzinc.model import Integers, Model


def check(model: Model, values: Integers) -> str | None:
    """None if `values` is a solution; else one line on a constraint or domain that it breaks."""
    fault = model.native.first_fault(values)
    if fault is None:
        return None
    predicate, index = fault
    if predicate is not None:
        return f"{model.name}:{model.groups[predicate].lines[index]}: {predicate} is violated"
    names = (output.name for output in model.outputs if index in output.terms)
    subject = next(names, f"term {index}")
    return f"{model.name}: the value {values[index]} is outside the domain of {subject}"
