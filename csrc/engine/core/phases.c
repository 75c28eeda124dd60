#include "engine/core/phases.h"

#include "engine/core/domain.h"

void prefer_assigned(Engine *e) {
    for (u32 i = 0; i < e->int_count; i++)
        prefer_value(e, 2 * i, var_lb(e, 2 * i));
    for (u32 i = 0; i < e->bool_count; i++)
        if (is_assigned(e, 2 * i))
            prefer_literal(e, 2 * i + is_false(e, 2 * i));
}

void prefer_literals_of_values(Engine *e) {
    e->has_best_values = true;
    for (Lit literal = LIT_FALSE + 1; literal < 2 * e->bool_count; literal++) {
        if (!has_role(e, literal, ROLE_BOUND | ROLE_EQUALS))
            continue;
        Meaning meaning = meaning_of(e, literal);
        i64 best = var_best(e, meaning.var);
        bool fails =
            has_role(e, literal, ROLE_BOUND) ? best < meaning.value : best != meaning.value;
        prefer_literal(e, literal ^ fails);
    }
    prefer_literal(e, LIT_TRUE);
}

void save_best_assignment(Engine *e) {
    e->has_best_values = true;
    for (u32 i = 0; i < e->int_count; i++)
        e->integers[i].best = var_lb(e, 2 * i);
    for (u32 i = 0; i < e->bool_count; i++)
        e->best_phase[i] = is_false(e, 2 * i);
}

void save_target_phases(Engine *e, u32 size) {
    assert(size <= e->trail_size);
    for (u32 position = 1; position < size; position++) {
        Lit literal = e->trail[position].subject;
        if (!e->trail[position].is_bound) {
            e->best_phase[literal >> 1] = literal & 1;
            continue;
        }
        const Change *change = &e->changes[position];
        for (literal = e->sides[literal].strongest; e->meaning[literal].value > change->previous;
             literal = weaker_literal(e, literal))
            if (e->meaning[literal].value <= change->bound)
                e->best_phase[literal >> 1] = literal & 1;
    }
}

void backtrack_keeping_phases(Engine *e, u32 level) {
    VEC_RESERVE(e, e->spare_phases, e->bool_count);
    u8 *phases = e->phase;
    e->phase = e->spare_phases.items;
    backtrack(e, level);
    e->phase = phases;
}

PhaseCopy copy_phases(Engine *e) {
    return (PhaseCopy){memcpy(SCRATCH(e, u8, e->bool_count), e->phase, e->bool_count),
                       e->bool_count};
}

void restore_phases(Engine *e, PhaseCopy copy) {
    assert(copy.count <= e->bool_count);
    memcpy(e->phase, copy.phases, copy.count);
}
