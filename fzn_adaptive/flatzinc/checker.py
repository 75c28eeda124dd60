"""The last net: a solution is evaluated against the FlatZinc as it was read."""

from fzn_adaptive.flatzinc.model import REAL, Integers, Model


def check(model: Model, values: Integers) -> str | None:
    """None if `values` is a solution; else one line on a constraint or domain that it breaks."""
    model, values = model.as_read(values)
    fault = model.native.first_fault(values)
    if fault is None:
        return None
    predicate, index = fault
    if predicate is not None:
        return f"{model.name}:{model.groups[predicate].lines[index]}: {predicate} is violated"
    names = (output.name for output in model.outputs if index in output.terms)
    subject = next(names, f"term {index}")
    value = (values.view(float) if model.kind[index] == REAL else values)[index]
    return f"{model.name}: the value {value} is outside the domain of {subject}"
