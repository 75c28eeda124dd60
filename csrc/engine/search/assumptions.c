// Assumptions are the first decisions of a run. One that turns out false ends the run, unless it is
// soft and the run's tolerance is not used up.
#include "engine/core/analyze.h"
#include "engine/search/search.h"

static void assume(Engine *e, Atom atom, u32 source) {
    VEC_PUSH(e, e->search->assumed, (Assumed){.atom = atom, .source = source});
}

void read_assumptions(Engine *e, const Slice *slice) {
    assert(e->level == 0);
    Search *search = e->search;
    search->assumed.size = 0;
    search->next_assumed = 0;
    search->first_soft = slice->assumption_count - slice->soft_count;
    search->tolerance = slice->tolerance;
    for (u32 i = 0; i < slice->assumption_count; i++) {
        Assumption given = slice->assumptions[i];
        Operand x = operand_of(e, (i32)given.term);
        if (given.lower == given.upper && !is_literal(x) && is_fully_encoded(e, x.view.var)) {
            assume(e, literal_atom(eq_literal(e, x.view, given.lower)), i);
            continue;
        }
        if (given.lower > operand_lb(e, x))
            assume(e, ge_atom(x, given.lower), i);
        if (given.upper < operand_ub(e, x))
            assume(e, le_atom(x, max64(given.upper, -INT64_MAX)), i);
    }
    e->stats.ticks += slice->assumption_count;
}

void find_core(Engine *e) {
    Search *search = e->search;
    bool *decided = SCRATCH(e, bool, (size_t)e->level + 2);
    if (e->settings.learning) {
        trace_to_decisions(e);
        for (u32 i = 0; i < traced_count(e); i++)
            decided[entry_at(e, traced_antecedent(e, i).position).level] = true;
    }
    for (u32 i = 0; i < search->assumed.size; i++) {
        Assumed *assumed = &search->assumed.items[i];
        assumed->in_core = i < search->next_assumed && assumed->level &&
                           (decided[assumed->level] || !e->settings.learning);
    }
    search->core_is_proved = !e->has_open_bounds || (e->settings.learning && !decided[1]);
}

static Outcome give_up(Engine *e, u32 index) {
    Search *search = e->search;
    Assumed *assumed = &search->assumed.items[index];
    if (assumed->source < search->first_soft) {
        set_trailed(e, &search->next_assumed, index);
        start_reason(e);
        because_atom(e, negate_atom(assumed->atom));
        find_core(e);
        assumed->in_core = true;
    }
    return OUTCOME_ASSUMPTIONS_FAILED;
}

Outcome make_assumption(Engine *e) {
    Search *search = e->search;
    for (u32 i = (u32)search->next_assumed; i < search->assumed.size; i++) {
        Assumed *assumed = &search->assumed.items[i];
        assumed->level = 0;
        if (atom_is_true(e, assumed->atom))
            continue;
        if (!atom_is_true(e, negate_atom(assumed->atom))) {
            set_trailed(e, &search->next_assumed, i);
            decide(e, assumed->atom);
            set_trailed(e, &search->next_assumed, i + 1);
            assumed->level = e->level;
            return OUTCOME_OK;
        }
        if (assumed->source < search->first_soft || search->tolerance == 0)
            return give_up(e, i);
        set_trailed(e, &search->tolerance, search->tolerance - 1);
    }
    if (search->next_assumed != search->assumed.size)
        set_trailed(e, &search->next_assumed, search->assumed.size);
    return OUTCOME_SOLUTION;
}

bool awaits_assumptions(const Engine *e) {
    return e->search->next_assumed < e->search->assumed.size;
}

bool is_hard_level(const Engine *e) {
    const Search *search = e->search;
    for (u32 i = (u32)search->next_assumed; i--;) {
        const Assumed *assumed = &search->assumed.items[i];
        if (assumed->level)
            return e->level <= assumed->level && assumed->source < search->first_soft;
    }
    return false;
}

bool engine_core(const Engine *e, uint8_t *in_core) {
    VEC_EACH (assumed, e->search->assumed)
        in_core[assumed->source] |= assumed->in_core;
    return e->search->core_is_proved && !e->limit_reached;
}
