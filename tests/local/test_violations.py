"""Every kind's violation, against one computed from scratch and against the naive predicate."""

from functools import partial

import numpy as np
import pytest

from fzn_adaptive.compile.compiler import Compiled
from fzn_adaptive.engine.engine import Outcome
from fzn_adaptive.engine.local_binding import LocalSearch, LocalSlice
from fzn_adaptive.flatzinc.reader import read_text
from support.automata import automaton
from support.builtins import BUILTINS, post_builtin
from support.cases import Case
from support.driver import as_row, flat_terms, seeds
from support.graphs import GRAPH_KINDS, graph_arguments

NOTHING = np.empty(0, np.int32), np.empty(0, np.int64)


def tasks(case, count):
    return case.ints(count, 0, 5, 3), case.ints(count, 0, 3, 2)


def table(case):
    return case.ints(3, 0, 2), case.numbers(3 * case.number(1, 9), 0, 2)


def regular(case):
    return case.ints(4, 0, 2), 2, case.numbers(6, 0, 3), 1, case.constant_set(1, 3)


GLOBALS = {
    **{name: partial(graph_arguments, name=name) for name in GRAPH_KINDS},
    "all_different": lambda c: ([*c.ints(3), c.far_int()], c.constant_set(0, 0)),
    "inverse": lambda c: (c.ints(3, 0, 3), 1, c.ints(3, 1, 3), 0),
    "circuit": lambda c: ([c.new("int", range(1, 6)) for _ in range(4)] + [c.int(0, 5)], 1),
    "subcircuit": lambda c: ([c.new("int", range(5)) for _ in range(4)] + [c.int(0, 5)], 0),
    "global_cardinality": lambda c: (c.ints(4, 0, 3), c.numbers(2, 0, 3), c.ints(2, 0, 3)),
    "count": lambda c: (c.ints(3, 0, 3), c.int(0, 3), c.int(0, 3)),
    "nvalue": lambda c: ([*c.ints(3), c.far_int()], c.int(0, 4)),
    "bin_packing": lambda c: (c.ints(2, 0, 6), 1, c.ints(3, 0, 2), c.numbers(3, 0, 3)),
    "element_2d": lambda c: (c.int(0, 2), c.int(1, 3), 2, c.ints(4, size=2), c.int()),
    "table": table,
    "regular": regular,
    "automaton": lambda c: automaton(c, costs=False),
    "cost_automaton": lambda c: automaton(c, costs=True),
    "lex": lambda c: (c.ints(c.number(1, 3), 0, 2), c.ints(2, 0, 2), c.chance(0.5)),
    "value_precede_chain": lambda c: (c.random.sample(range(4), 3), c.ints(4, 0, 3)),
    "seq_precede_chain": lambda c: (c.ints(4, 0, 3),),
    "arg_max": lambda c: (c.ints(3), 1, c.int(0, 4)),
    "arg_min": lambda c: (c.ints(3), 1, c.int(0, 4)),
    "cumulative": lambda c: (
        *tasks(c, 3),
        c.ints(3, 0, 3, 2),
        [True, True, c.bool()],
        c.int(1, 4, 2),
    ),
    "disjunctive": lambda c: (*tasks(c, 3), [True, *c.bools(2)], c.chance(0.5)),
    "diffn": lambda c: (c.ints(3, 0, 3, 2), *tasks(c, 3), c.numbers(3, 0, 2), c.chance(0.5)),
}


def check_search(case, seed):
    """Returns whether it found a solution. It must if the case has one."""
    text = case.flatzinc()
    compiled = Compiled(read_text(text), simplify=seed % 2 == 1)
    expected = {as_row(case.variables, solution) for solution in case.solutions()}
    search = LocalSearch(compiled.problem, seed)
    if search.load() != Outcome.OK:
        assert not expected, text
        return False
    search.start(*NOTHING, scatters=True)
    assert search.audit(40) == Outcome.OK, text
    for _ in range(20 if expected else 1):
        if search.search(LocalSlice(30_000)) == Outcome.SOLUTION:
            values = search.solution()
            compiled.problem.postsolve(values)
            assert tuple(values[flat_terms(compiled.model, case.variables)]) in expected, text
            return True
        search.start(*NOTHING, scatters=True)
    assert not expected, text
    return False


@pytest.mark.parametrize("name", GLOBALS)
def test_globals(name):
    solved = 0
    for seed in seeds(14):
        case = Case(seed)
        case.post(f"adaptive_{name}", *GLOBALS[name](case))
        solved += check_search(case, seed)
    assert solved


def test_builtins():
    solved = 0
    for seed in seeds(4 * len(BUILTINS)):
        case = Case(seed)
        post_builtin(case, BUILTINS[seed // 4 % len(BUILTINS)])
        solved += check_search(case, seed)
    assert solved > len(BUILTINS)


def test_half_reified_literals_follow_their_constraints():
    for seed in seeds(40):
        case = Case(seed)
        xs, flags = case.ints(3), [case.new("bool", (False, True)) for _ in range(2)]
        case.introduced |= set(flags)
        for flag in [*flags, flags[0]]:
            case.post("int_lin_le_imp", case.numbers(3), xs, case.number(), flag)
        case.post("bool_clause", flags, [])
        check_search(case, 2 * seed)
