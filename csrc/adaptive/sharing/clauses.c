// A message is a series of clauses: size, glue, then a code and a value per literal. Literals that
// were made during the search have other numbers elsewhere, so they travel by their meaning.
//
// A size of 0 is no clause. It says that the rest may exclude the debug solution, because the
// sender knows of one as good, which the receiver may have yet to adopt.
#include <stdlib.h>

#include "adaptive/sharing/sharing.h"
#include "engine/core/analyze.h"
#include "engine/core/clause.h"
#include "engine/core/domain.h"
#include "engine/core/engine.h"
#include "engine/core/propagate.h"
#include "engine/core/reduce.h"
#include "engine/search/search.h"

enum { BY_NUMBER, AS_BOUND, AS_EQUALS, AS_DIFFERS, FORM_COUNT };
enum { MAX_GLUE_SHARED = 3, MAX_SIZE_SHARED = 16, LONGEST_MESSAGE = 1 << 20 };

// What rests on the 64-bit limit proves nothing, and only this engine knows what does.
static bool can_export(Engine *e) {
    Sharing *sharing = e->sharing;
    if (sharing->is_delivered)
        sharing->message.size = sharing->is_delivered = 0;
    return !e->has_open_bounds && !e->limit_reached;
}

static void put(Engine *e, i64 first, i64 second) {
    VEC_PUSH(e, e->sharing->message, first);
    VEC_PUSH(e, e->sharing->message, second);
}

// False if the others have nothing like it.
static bool put_literal(Engine *e, Lit literal) {
    if (literal >> 1 < e->sharing->bool_count) {
        put(e, (i64)literal * FORM_COUNT + BY_NUMBER, 0);
        return true;
    }
    if (!has_role(e, literal, ROLE_BOUND | ROLE_EQUALS | ROLE_DIFFERS))
        return false;
    Meaning meaning = meaning_of(e, literal);
    if (meaning.var >> 1 >= e->sharing->int_count)
        return false;
    i64 form = has_role(e, literal, ROLE_BOUND)    ? AS_BOUND
               : has_role(e, literal, ROLE_EQUALS) ? AS_EQUALS
                                                   : AS_DIFFERS;
    put(e, (i64)meaning.var * FORM_COUNT + form, meaning.value);
    return true;
}

// Offers the clause that was just learnt to the others.
static void export_learnt(Engine *e, u32 glue) {
    const LitVec *clause = last_learnt_clause(e);
    if (glue > MAX_GLUE_SHARED || clause->size > MAX_SIZE_SHARED || !can_export(e) ||
        e->sharing->message.size > LONGEST_MESSAGE)
        return;
    u32 start = e->sharing->message.size;
    put(e, clause->size, glue);
    VEC_EACH (literal, *clause) {
        if (!put_literal(e, *literal)) {
            e->sharing->message.size = start;
            return;
        }
    }
}

static void free_sharing(Engine *e) {
    free(e->sharing->message.items);
}

Outcome engine_start_sharing(Engine *e) {
    ENTER(e);
    assert(!e->sharing && e->level == 0);
    Sharing *sharing = ALLOCATE(e, Sharing, 1);
    *sharing = (Sharing){.int_count = e->int_count,
                         .bool_count = e->bool_count,
                         .sent_bounds = ALLOCATE(e, i64, 2 * (size_t)e->int_count),
                         .sent_booleans = ALLOCATE(e, bool, e->bool_count)};
    for (Var x = 0; x < 2 * e->int_count; x++)
        sharing->sent_bounds[x] = var_lb(e, x);
    for (u32 boolean = 0; boolean < e->bool_count; boolean++)
        sharing->sent_booleans[boolean] = is_assigned(e, 2 * boolean);
    e->sharing = sharing;
    on_free(e, free_sharing);
    e->search->hooks.after_learning = export_learnt;
    return OUTCOME_OK;
}

static void export_facts(Engine *e) {
    assert(e->level == 0);
    Sharing *sharing = e->sharing;
    for (Var x = 0; x < 2 * sharing->int_count; x++) {
        if (sharing->sent_bounds[x] == var_lb(e, x))
            continue;
        put(e, 1, 1);
        put(e, (i64)x * FORM_COUNT + AS_BOUND, sharing->sent_bounds[x] = var_lb(e, x));
    }
    for (u32 boolean = 0; boolean < sharing->bool_count; boolean++) {
        if (sharing->sent_booleans[boolean] || !is_assigned(e, 2 * boolean))
            continue;
        sharing->sent_booleans[boolean] = true;
        put(e, 1, 1);
        put_literal(e, 2 * boolean + is_false(e, 2 * boolean));
    }
    e->stats.ticks += (sharing->int_count + sharing->bool_count) / 8;
}

Outcome engine_export(Engine *e, const int64_t **message, uint32_t *length) {
    ENTER(e);
    assert(e->sharing);
    settle_at_root(e);
    if (can_export(e))
        export_facts(e);
    if (has_retired_debug_solution(e) && e->sharing->message.size)
        put(e, 0, 0);
    e->sharing->is_delivered = true;
    *message = e->sharing->message.items;
    *length = e->sharing->message.size;
    return OUTCOME_OK;
}

static Lit read_literal(Engine *e, const i64 *words) {
    u32 subject = (u32)(words[0] / FORM_COUNT);
    assert(subject >> 1 <
           (words[0] % FORM_COUNT == BY_NUMBER ? e->sharing->bool_count : e->sharing->int_count));
    switch (words[0] % FORM_COUNT) {
    case BY_NUMBER:
        return subject;
    case AS_BOUND:
        return transient_ge_literal(e, subject, words[1]);
    default:
        return var_eq_literal(e, subject, words[1]) ^ (words[0] % FORM_COUNT == AS_DIFFERS);
    }
}

// The others have had this fact from its finder, so it is not passed on again.
static void note_as_sent(Sharing *sharing, const i64 *words) {
    u32 subject = (u32)(words[0] / FORM_COUNT);
    if (words[0] % FORM_COUNT == BY_NUMBER)
        sharing->sent_booleans[subject >> 1] = true;
    else if (words[0] % FORM_COUNT == AS_BOUND)
        sharing->sent_bounds[subject] = max64(sharing->sent_bounds[subject], words[1]);
}

static void import_clause(Engine *e, const i64 *words, u32 size, u32 glue) {
    require(e, size <= MAX_SIZE_SHARED);
    assert(e->level == 0);
    e->stats.ticks += 2 * (u64)size;
    if (size == 1)
        note_as_sent(e->sharing, words);
    if (size == 1 && words[0] % FORM_COUNT == AS_BOUND) { // it needs no literal
        if (!var_set_lb(e, (Var)(words[0] / FORM_COUNT), words[1], fact_reason()))
            exhaust(e);
        settle(e);
        return;
    }
    Lit literals[MAX_SIZE_SHARED];
    for (u32 i = 0; i < size; i++)
        literals[i] = read_literal(e, words + 2 * (size_t)i);
    if (has_debug_solution(e))
        check_debug_clause(e, literals, size, "a clause");
    if (!reduce_at_root(e, literals, &size))
        return;
    if (size <= 1)
        add_fact(e, size ? literals[0] : LIT_FALSE);
    else
        add_learnt_clause(e, literals, size, glue);
}

Outcome engine_import(Engine *e, const int64_t *message, uint32_t length) {
    ENTER(e);
    assert(e->sharing);
    settle_at_root(e);
    if (e->has_open_bounds)
        return OUTCOME_OK;
    name_debug_step(e, "an import");
    const i64 *end = message + length;
    for (const i64 *at = message; has_debug_solution(e) && at < end; at += 2 + 2 * at[0])
        if (!at[0])
            retire_debug_solution(e);
    for (const i64 *at = message; at < end; at += 2 + 2 * at[0])
        if (at[0])
            import_clause(e, at + 2, (u32)at[0], (u32)at[1]);
    propagate_root(e);
    return OUTCOME_OK;
}
