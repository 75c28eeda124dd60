// A snapshot is the objective, the value of each shared integer, and a bit per shared Boolean.
#include "adaptive/sharing/sharing.h"
#include "engine/core/phases.h"
#include "engine/search/search.h"

void engine_snapshot(const Engine *e, int64_t *snapshot) {
    const Sharing *sharing = e->sharing;
    *snapshot++ = e->objective.exists ? operand_lb(e, e->objective.operand) : 0;
    for (u32 i = 0; i < sharing->int_count; i++)
        *snapshot++ = var_lb(e, 2 * i);
    u64 *bits = memset(snapshot, 0, (sharing->bool_count + 63) / 64 * sizeof(u64));
    for (u32 i = 0; i < sharing->bool_count; i++)
        bits[i / 64] |= (u64)is_false(e, 2 * i) << (i % 64);
}

// For a literal that was made during the search. It keeps its phase if its meaning says nothing.
static void follow_meaning(Engine *e, Lit literal) {
    if (!has_role(e, literal, ROLE_BOUND | ROLE_EQUALS))
        return;
    Meaning meaning = meaning_of(e, literal);
    i64 best = var_best(e, meaning.var);
    bool holds = has_role(e, literal, ROLE_BOUND) ? best >= meaning.value : best == meaning.value;
    set_best_phase(e, literal ^ !holds);
}

static void adopt(Engine *e, const i64 *snapshot) {
    const Sharing *sharing = e->sharing;
    e->has_solution = true;
    outdo_debug_solution(e, *snapshot);
    e->objective.cap = min64(e->objective.cap, *snapshot++ - 1);
    for (u32 i = 0; i < sharing->int_count; i++)
        set_best_value(e, 2 * i, *snapshot++);
    for (u32 i = 0; i < sharing->bool_count; i++)
        set_best_phase(e, 2 * i + ((u64)snapshot[i / 64] >> (i % 64) & 1));
    for (u32 i = sharing->bool_count; i < e->bool_count; i++)
        follow_meaning(e, 2 * i);
    e->stats.ticks += (e->int_count + e->bool_count) / 4;
}

Outcome engine_adopt(Engine *e, const int64_t *snapshot) {
    ENTER(e);
    return_to_root(e);
    adopt(e, snapshot);
    settle_at_root(e);
    return OUTCOME_OK;
}
