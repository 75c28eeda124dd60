#include "model/uses.h"

// The first pass counts, the second fills.
Uses list_uses(const Model *m, Context *context) {
    size_t terms = m->terms.size;
    Uses uses = {SCRATCH_IN(context, u32, terms + 2), NULL,
                 SCRATCH_IN(context, u32, m->constraints.size)};
    // A term's record is large, so each is read once.
    Term *variables = SCRATCH_IN(context, Term, terms);
    for (Term term = 0; term < terms; term++)
        variables[term] = term_is_fixed(m, term) ? NONE : root_of(m, term);
    u32 *last = SCRATCH_IN(context, u32, terms);
    EACH_CONSTRAINT (index, m) {
        EACH_TERM (term, m, constraint_at(m, index)) {
            Term root = variables[term];
            if (root == NONE || last[root] == index + 1)
                continue;
            last[root] = index + 1;
            uses.starts[root + 2]++;
            uses.degrees[index]++;
        }
    }
    for (size_t term = 0; term < terms; term++)
        if (__builtin_add_overflow(uses.starts[term + 2], uses.starts[term + 1],
                                   &uses.starts[term + 2]))
            end_context(context, OUTCOME_OUT_OF_MEMORY, NULL);
    uses.constraints = SCRATCH_IN(context, u32, uses.starts[terms + 1]);
    memset(last, 0, terms * sizeof(u32));
    EACH_CONSTRAINT (index, m) {
        EACH_TERM (term, m, constraint_at(m, index)) {
            Term root = variables[term];
            if (root == NONE || last[root] == index + 1)
                continue;
            last[root] = index + 1;
            uses.constraints[uses.starts[root + 1]++] = index;
        }
    }
    return uses;
}
