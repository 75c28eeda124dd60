"""Random calls of the FlatZinc builtins, drawn from their signatures."""

from fzn_adaptive.flatzinc.model import BOOL, INT
from fzn_adaptive.flatzinc.signatures import SIGNATURES

BUILTINS = sorted(name for name in SIGNATURES if not name.startswith(("adaptive_", "fzn_")))


def post_builtin(case, predicate, integer=None):
    """`integer()` draws the integer variables."""
    length = case.number(0, 2 if "var_set" in predicate else 4)

    def draw(parameter):
        if parameter.kind == INT and parameter.is_variable:
            return integer() if integer else case.int(size=4 if parameter.is_array else 7)
        if parameter.kind == INT:
            return case.number()
        if parameter.kind == BOOL:
            return case.bool() if parameter.is_variable else case.chance(0.5)
        return case.set() if parameter.is_variable else case.constant_set()

    arguments = [
        [
            draw(parameter)
            for _ in range(length if parameter.length_class else case.number(0, length))
        ]
        if parameter.is_array
        else draw(parameter)
        for parameter in SIGNATURES[predicate]
    ]
    if predicate.endswith("_element") and case.chance(0.7):
        arguments[0] = case.int(0, 5)
    if predicate == "array_set_element" and case.chance(0.5):
        arguments[2] = case.new("set", range(-2, 4))
    case.post(predicate, *arguments)
