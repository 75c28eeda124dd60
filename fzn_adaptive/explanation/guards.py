"""Which constraints lose nothing behind a selector. A name that is not known here says no."""

import re
from itertools import pairwise

from fzn_adaptive.explanation.program import Program, names_in
from fzn_adaptive.explanation.sites import Site

# Keywords that a bracket may follow, and the functions that are reified without a decomposition.
_LIGHT = re.compile(
    r"""not|in|if|then|else|elseif|where|div|mod|xor|union|intersect|diff|symdiff|subset|superset
    |constraint|var|of|default|forall|exists|xorall|iffall|clause|sum|product|min|max|abs|pow|card
    |bool2int|int2float|floor|ceil|round|sqrt|ln|log|log2|log10|exp|length|index_set(_\dof\d)?
    |array\dd|arrayXd|row|col|reverse|set2array|array2set|array_union|array_intersect
    |enum_next|enum_prev|to_enum|occurs|absent|deopt|lb|ub|dom|lb_array|ub_array|dom_array|fix
    |is_fixed|assert|trace|show|redundant_constraint|symmetry_breaking_constraint""",
    re.VERBOSE,
)
# Globals whose decompositions are small, and prune nearly as well.
_DECOMPOSED = re.compile(
    r"""count(_\w+)?|among|at_least|at_most|exactly|element|member|minimum|maximum|all_equal
    |(strictly_)?(in|de)creasing|lex_(less|greater)(eq)?|sliding_sum|table|regular""",
    re.VERBOSE,
)


def is_guardable(site: Site, program: Program, *, decomposes: bool) -> bool:
    reached = program.reach(names_in(site.tokens), lambda item: item.kind == "function")
    functions = [i for name in reached for i in program.definers(name) if i.kind == "function"]
    # The compiler posts the body of a total function whether or not its call is switched on.
    if "promise_total" in reached or not all(item.has_value for item in functions):
        return False
    own = {item.name for item in functions} | {t.name for e in program.enums for t in e.calls}
    calls = {call.name for item in functions for call in item.calls}
    calls |= {a.name for a, b in pairwise(site.tokens) if a.is_name and b.text in ("(", "`")}
    patterns = (_LIGHT, _DECOMPOSED) if decomposes else (_LIGHT,)
    return all(any(pattern.fullmatch(name) for pattern in patterns) for name in calls - own)
