#include "engine/core/reason.h"

#include "engine/core/channel.h"
#include "engine/core/clause.h"
#include "engine/core/domain.h"
#include "engine/core/edges.h"
#include "engine/core/propagator.h"

void because_stored(Engine *e, Reason stored) {
    assert(stored.kind == REASON_STORED && stored.data + stored.owner <= e->antecedents.size);
    VEC_RESERVE(e, e->antecedents, (size_t)e->antecedents.size + stored.owner);
    for (u32 i = 0; i < stored.owner; i++)
        e->antecedents.items[e->antecedents.size++] = e->antecedents.items[stored.data + i];
}

static void explain_by_clause(Engine *e, const Clause *clause) {
    for (u32 i = 0; i < clause->size; i++)
        if (is_false(e, clause->literals[i]))
            because(e, negate(clause->literals[i]));
}

void explain(Engine *e, Reason reason, Goal goal) {
    switch ((ReasonKind)reason.kind) {
    case REASON_DECISION:
    case REASON_FACT:
        break;
    case REASON_DECISIONS:
        for (u32 level = 1; level <= e->trail[goal.position].level; level++)
            because_atom(e, decision_at(e, level));
        break;
    case REASON_LITERAL:
    case REASON_OTHER_VALUE:
        because(e, reason.data);
        break;
    case REASON_CLAUSE:
        explain_by_clause(e, clause_at(e, reason.data));
        break;
    case REASON_EDGE:
    case REASON_EDGE_DISABLED:
        explain_edge(e, reason, goal);
        break;
    case REASON_LAZY:
    case REASON_LAZY_LITERAL: {
        Propagator *propagator = e->propagators.items[reason.owner];
        assert(propagator->type->explain);
        propagator->type->explain(e, propagator, reason.data, goal);
        break;
    }
    case REASON_STORED:
        because_stored(e, reason);
        break;
    case REASON_PAST_BOUND:
    case REASON_FIXED:
    case REASON_HOLES:
        explain_channel(e, reason, goal);
        break;
    }
}

static bool all_precede(const Engine *e, u32 start, u32 position) {
    for (u32 i = start; i < e->antecedents.size; i++)
        if (e->antecedents.items[i].position >= position)
            return false;
    return true;
}

void explain_entry(Engine *e, u32 position, i64 bound) {
    assert(0 < position && position < e->trail_size);
    Entry entry = e->trail[position];
    Atom atom = literal_atom(entry.subject);
    if (entry.reason.kind == REASON_LAZY_LITERAL) {
        atom = literal_atom(e->changes[position].literal);
    } else if (entry.is_bound) {
        // The reason need not know that the bound went on to skip a hole.
        if (UNLIKELY(e->sides[entry.subject].has_holes))
            bound = weakest_equivalent_bound(e, entry.subject, bound);
        atom = bound_atom(entry.subject, bound);
    }
    u32 start = e->antecedents.size;
    explain(e, entry.reason, (Goal){atom, position});
    assert_costly(all_precede(e, start, position));
    bool is_lazy = entry.reason.kind == REASON_LAZY || entry.reason.kind == REASON_LAZY_LITERAL;
    if (has_debug_solution(e) && (is_lazy || entry.reason.kind == REASON_STORED))
        check_debug_reason(e, start, atom,
                           is_lazy ? e->propagators.items[entry.reason.owner] : NULL);
}
