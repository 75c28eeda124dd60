// What the strength of each global costs, and what conflict analysis gets from it. While the ledger
// is open, a wrapper around the global's type counts its work and signs its inferences, and some
// conflicts are traced to their first unique implication point. An inference that no conflict
// rests on has taught the search nothing.
#include <stdlib.h>

#include "adaptive/consistency/enforcer.h"
#include "engine/core/engine.h"
#include "engine/core/wrapped_types.h"
#include "engine/search/search.h"

enum { TICKS_BETWEEN_TRACES = 8 }; // per tick that a trace takes
enum { CREEPING_CHANGES = 16 };    // per integer; a trace through more could take quadratic time

typedef struct {
    Account account;
    const PropagatorType *real; // null if it is not wrapped
    u64 last_trace;             // that it was part of
    u8 strength;                // to go back to
} Page;

// About a trail position.
typedef struct {
    i64 needed; // of its bound, by the last trace that reached it
    u64 last_trace;
    Reason reason; // unless this still matches, the author is that of an entry that was undone
    u32 author;
} Note;

struct Ledger {
    VEC(Page) pages; // by id; none while it is closed
    VEC(Note) notes;
    WrappedType *wrappers;
    Account total;
    u64 tick_limit;
    u64 traces, next_trace; // their number, and the tick at which another is due
    u32 failed;             // the author of the conflict at this node, or NONE
};

static bool is_full(const Ledger *ledger) {
    return ledger->total.ticks >= ledger->tick_limit;
}

static void cover_trail(Engine *e, Ledger *ledger) {
    while (ledger->notes.size < e->trail_size)
        VEC_PUSH(e, ledger->notes, (Note){.author = NONE});
}

static bool run_as(Engine *e, Propagator *self, u32 author) {
    Ledger *ledger = e->enforcer->ledger;
    u32 size = e->trail_size;
    bool consistent = ledger->pages.items[self->id].real->propagate(e, self);
    cover_trail(e, ledger);
    for (u32 position = size; position < e->trail_size; position++) {
        ledger->notes.items[position].author = author;
        ledger->notes.items[position].reason = entry_at(e, position).reason;
    }
    ledger->failed = consistent ? NONE : author;
    return consistent;
}

// The weakest strength runs first, so that only what the present one adds is booked.
static bool propagate_on_account(Engine *e, Propagator *self) {
    Ledger *ledger = e->enforcer->ledger;
    Page *page = &ledger->pages.items[self->id];
    if (is_full(ledger)) {
        self->strength = page->strength;
        return page->real->propagate(e, self);
    }
    u64 start = e->stats.ticks;
    u32 size = e->trail_size;
    u8 strength = self->strength;
    u8 weakest = page->real->strengths >> STRENGTH_VALUE & 1 ? STRENGTH_VALUE : STRENGTH_BOUNDS;
    self->strength = weakest;
    bool consistent = run_as(e, self, NONE);
    self->strength = strength;
    if (!consistent || strength == weakest)
        return consistent;
    if (e->trail_size != size) {
        schedule(e, self);
        return true;
    }
    u64 weak_ticks = e->stats.ticks - start;
    consistent = run_as(e, self, self->id);
    // The stronger run does the weaker one's work over again.
    page->account.ticks += (u64)max64((i64)(e->stats.ticks - start) - 2 * (i64)weak_ticks, 1);
    return consistent;
}

static u32 author_of(const Engine *e, const Ledger *ledger, u32 position) {
    Reason reason = entry_at(e, position).reason;
    Note note = ledger->notes.items[position];
    bool is_same = reason.kind == note.reason.kind && reason.owner == note.reason.owner &&
                   reason.data == note.reason.data;
    return is_same ? note.author : NONE;
}

// Takes the reason just built off the stack. Returns how many new entries lie at or after `start`.
static u32 book_reason(Engine *e, Ledger *ledger, u32 author, u32 start) {
    u32 opened = 0;
    for (u32 i = e->reason_start; i < antecedent_count(e); i++) {
        Antecedent antecedent = antecedent_at(e, i);
        Note *note = &ledger->notes.items[antecedent.position];
        bool is_new = note->last_trace != ledger->traces;
        note->needed = is_new ? antecedent.bound : max64(note->needed, antecedent.bound);
        note->last_trace = ledger->traces;
        opened += is_new && antecedent.position >= start;
    }
    e->stats.ticks += 1 + antecedent_count(e) - e->reason_start;
    truncate_antecedents(e, e->reason_start);
    if (author != NONE) {
        Page *page = &ledger->pages.items[author];
        page->account.conflicts += page->last_trace != ledger->traces;
        page->last_trace = ledger->traces;
    }
    return opened;
}

static void trace_conflict(Engine *e, Ledger *ledger) {
    u32 position = 0;
    for (u32 i = e->reason_start; i < antecedent_count(e); i++)
        if (antecedent_at(e, i).position > position)
            position = antecedent_at(e, i).position;
    if (!entry_at(e, position).level)
        return;
    u64 ticks = e->stats.ticks;
    u32 start = level_start(e, entry_at(e, position).level);
    cover_trail(e, ledger);
    ledger->traces++;
    ledger->total.conflicts++;
    Reason conflict = stored_reason(e);
    because_stored(e, conflict);
    for (u32 open = book_reason(e, ledger, ledger->failed, start); open > 1; position--) {
        assert(position > start);
        Note note = ledger->notes.items[position];
        if (note.last_trace != ledger->traces)
            continue;
        explain_entry(e, position, note.needed);
        open += book_reason(e, ledger, author_of(e, ledger, position), start) - 1;
    }
    because_stored(e, conflict);
    ledger->next_trace = e->stats.ticks + TICKS_BETWEEN_TRACES * (e->stats.ticks - ticks);
}

// Explaining the 64-bit limit has effects of its own, so such models are left alone.
static bool can_trace(const Engine *e) {
    return e->level && !e->has_open_bounds && !e->propagation_limit.reached &&
           e->trail_size <= e->bool_count + (u64)CREEPING_CHANGES * e->int_count;
}

void book_node(Engine *e, bool consistent, u64 ticks) {
    Ledger *ledger = e->enforcer->ledger;
    if (!ledger->pages.size || is_full(ledger))
        return;
    ledger->total.ticks += ticks;
    if (!consistent && e->stats.ticks >= ledger->next_trace && can_trace(e))
        trace_conflict(e, ledger);
    ledger->failed = NONE;
}

static void free_ledger(Engine *e) {
    free(e->enforcer->ledger->pages.items);
    free(e->enforcer->ledger->notes.items);
}

Outcome engine_open_ledger(Engine *e, uint64_t ticks) {
    ENTER(e);
    assert(e->settings.learning);
    settle_at_root(e);
    Enforcer *enforcer = enforcer_of(e);
    if (!enforcer->ledger) {
        enforcer->ledger = ALLOCATE(e, Ledger, 1);
        on_free(e, free_ledger);
    }
    Ledger *ledger = enforcer->ledger;
    assert(!ledger->pages.size);
    ledger->total = (Account){0};
    ledger->tick_limit = ticks;
    ledger->failed = NONE;
    VEC_EACH (item, *all_propagators(e)) {
        Propagator *propagator = *item;
        const PropagatorType *real = has_strengths(propagator) ? propagator->type : NULL;
        VEC_PUSH(e, ledger->pages, (Page){.real = real, .strength = propagator->strength});
        if (real)
            propagator->type = wrap_type(e, &ledger->wrappers, real, propagate_on_account);
    }
    return OUTCOME_OK;
}

Account engine_ledger_total(const Engine *e) {
    return e->enforcer->ledger->total;
}

void engine_close_ledger(Engine *e, Account *accounts) {
    Ledger *ledger = e->enforcer->ledger;
    for (u32 id = 0; id < ledger->pages.size; id++) {
        const Page *page = &ledger->pages.items[id];
        Propagator *propagator = all_propagators(e)->items[id];
        if (!page->real)
            continue;
        propagator->type = page->real;
        propagator->strength = page->strength;
        if (has_strengths(propagator))
            *accounts++ = page->account;
    }
    ledger->pages.size = ledger->notes.size = 0;
}
