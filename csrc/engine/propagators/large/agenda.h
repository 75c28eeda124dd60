// A propagator that revises only the items that have changed. A subscription's tag is its item.
#ifndef ENGINE_PROPAGATORS_LARGE_AGENDA_H
#define ENGINE_PROPAGATORS_LARGE_AGENDA_H

#include "engine/core/screening.h"

// The first member of the propagator's own struct.
typedef struct {
    Propagator base;
    u32 *pending;
    bool *is_pending;
    u32 pending_count;
} Agenda;

// Like new_propagator. All the items are pending.
void *new_agenda(Engine *e, const PropagatorType *type, size_t size, u32 count);
// For `notice` and `cancel`.
bool add_to_agenda(Engine *e, Propagator *self, u32 item);
void clear_agenda(Propagator *self);
// For `propagate`.
bool work_through(Engine *e, Propagator *self, bool (*revise)(Engine *, Propagator *, u32 item));

static inline bool was_fixed(const Engine *e, View x, u32 position) {
    return is_fixed(e, x) && latest_change(e, x.var) < position &&
           latest_change(e, negate(x.var)) < position;
}

static inline const View *lasting_views(Engine *e, const View *views, u32 count) {
    return memcpy(ALLOCATE(e, View, count), views, count * sizeof(View));
}

// Makes room for one more item in an array that lives as long as the engine.
void *grow_lasting(Engine *e, void *items, size_t size, size_t *capacity, size_t item_size);

#endif
