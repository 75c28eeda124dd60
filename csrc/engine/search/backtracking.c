// Chronological backtracking. A restart keeps the reduced nogoods of the last branch (Lecoutre,
// Saïs, Tabary and Vidal, 2007), so no subtree is searched twice.
#include "engine/core/clause.h"
#include "engine/search/search.h"

static void go_back(Engine *e, u32 level) {
    Search *search = e->search;
    backtrack(e, level);
    while (search->refutations.size && VEC_LAST(search->refutations).level > level)
        search->refutations.size--;
}

void backtrack_refutations(Engine *e, u32 level) {
    go_back(e, level);
    drop_forks(e, level);
}

bool refute_last_decision(Engine *e) {
    assert(!e->settings.learning && e->level > 0);
    Search *search = e->search;
    Atom decision = decision_at(e, e->level);
    go_back(e, e->level - 1);
    if (e->level || awaits_next_value(e))
        VEC_PUSH(e, search->refutations, (Refutation){decision, e->level});
    if (awaits_next_value(e))
        return keep_fork_open(e);
    set_atom(e, negate_atom(decision), fact_reason());
    return true;
}

void restart_with_nogoods(Engine *e) {
    Search *search = e->search;
    u32 depth = e->level;
    Atom *decisions = SCRATCH(e, Atom, depth);
    for (u32 level = 1; level <= depth; level++)
        decisions[level - 1] = decision_at(e, level);
    backtrack(e, 0);
    drop_forks(e, 0);
    Lit *clause = SCRATCH(e, Lit, (size_t)depth + 1);
    // Unless a conflict has leaned on the guard, which is the first decision, they hold without it.
    u32 known = 0;
    if (e->has_open_bounds && !e->limit_reached)
        clause[known++] = LIT_FALSE;
    VEC_EACH (refutation, search->refutations) {
        assert(refutation->level <= depth);
        for (; known < refutation->level; known++)
            clause[known] = negate(literal_of_atom(e, decisions[known]));
        clause[known] = negate(literal_of_atom(e, refutation->decision));
        add_clause(e, clause, known + 1);
    }
    search->refutations.size = 0;
}
