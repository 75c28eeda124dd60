// Which learnt clauses stay.
#ifndef ENGINE_CORE_REDUCE_H
#define ENGINE_CORE_REDUCE_H

#include "engine/core/clause.h"

// Returns the reason for its first literal.
Reason add_learnt_clause(Engine *e, const Lit *literals, u32 count, u32 glue);
void record_clause_use(Engine *e, ClauseRef ref);
// At the root: a learnt clause gives way to some of its literals, which are open.
void replace_clause(Engine *e, ClauseRef ref, const Lit *literals, u32 count);
// At a fixpoint: reduces the learnt clauses, or sweeps out root facts, if either is due.
void tidy_clauses(Engine *e);

// Frees the garbage among the clauses from `first` on, and the bound literals that only it used.
// At the root it also takes out the root facts (engine/core/collect.c).
void collect_garbage(Engine *e, ClauseRef first);

#endif
