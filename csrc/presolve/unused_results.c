// Removes the definitions of variables that nothing else reads, and then those that only they read.
#include "model/postsolve.h"
#include "presolve/implied_bounds.h"

typedef struct {
    u32 count; // a constraint that has the variable twice counts twice
    u32 last;  // the xor of their indices
} Occurrences;

void remove_unused_results(Presolver *p) {
    Model *m = p->model;
    Occurrences *occurrences = SCRATCH(m, Occurrences, m->terms.size);
    Term *defined = SCRATCH(m, Term, m->constraints.size);
    EACH_CONSTRAINT (index, m) {
        defined[index] = defined_root(m, constraint_at(m, index));
        EACH_TERM (term, m, constraint_at(m, index)) {
            Occurrences *own = &occurrences[root_of(m, term)];
            *own = (Occurrences){own->count + 1, own->last ^ index};
            m->ticks += 2;
        }
    }
    TermVec singletons = {0};
    for (Term root = 0; root < m->terms.size; root++)
        if (occurrences[root].count == 1)
            SCRATCH_PUSH(m, singletons, root);
    while (singletons.size && !is_out_of_ticks(p)) {
        Term root = singletons.items[--singletons.size];
        u32 index = occurrences[root].last;
        if (occurrences[root].count != 1 || defined[index] != root || !may_eliminate(m, root) ||
            implied_bounds(m, constraint_at(m, index), root) != BOTH_IMPLIED)
            continue;
        eliminate_defined(m, index, root);
        record(p, UNUSED_RESULT);
        EACH_TERM (term, m, constraint_at(m, index)) {
            Occurrences *own = &occurrences[root_of(m, term)];
            *own = (Occurrences){own->count - 1, own->last ^ index};
            if (own->count == 1)
                SCRATCH_PUSH(m, singletons, root_of(m, term));
        }
    }
}
