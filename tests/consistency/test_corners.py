"""Singleton probes visit branches that the search never would."""

import pytest

import fzn_adaptive
from support.command import PATIENCE
from support.loops import ignore_creep

WIDE = 10**15

# If `a` holds, x and y creep upwards one value at a time. Only a probe ever tries it. If it does
# not, x is large at once, so both branches raise x.
CREEPS_IF_TRUE = f"""
var bool: a :: output_var; var 0..1: i; var 1..{WIDE}: x; var 1..{WIDE}: y;
var 1..4: p :: output_var; var 1..4: q :: output_var;
constraint int_lin_le_imp([{WIDE}, {1 - WIDE}], [x, y], 0, a);
constraint int_le_imp(y, x, a);
constraint int_lin_le([-1, {-WIDE // 2}], [x, i], {-WIDE // 2});
constraint bool2int(a, i);
constraint int_lt(p, q);
solve :: int_search([p, i, q, x, y], input_order, indomain_min, complete) satisfy;
"""


@pytest.mark.filterwarnings("ignore:.*too many values")
@pytest.mark.parametrize("learning", [[], ["--no-learning"]], ids=str)
@pytest.mark.parametrize("level", ["bsac", "sac", "poac"])
def test_a_singleton_probe_that_creeps_is_broken_off(level, learning, monkeypatch):
    ignore_creep(monkeypatch)
    flags = ["--consistency", level, "--no-simplify", *learning]
    result = fzn_adaptive.solve(CREEPS_IF_TRUE, flags, time_limit=PATIENCE)
    assert result.solutions == [{"a": False, "p": 1, "q": 2}]
